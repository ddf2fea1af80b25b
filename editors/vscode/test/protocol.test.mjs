// The server through a protocol client that is not ours, without an editor.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as lsp from "vscode-languageserver-protocol/node";
import { eventually } from "./driver/eventually.mjs";
import { ProtocolClient } from "./driver/protocolClient.mjs";

const URI = "file:///work/a.fl";
const range = lsp.Range.create;
const at = (line, character) => ({ position: { line, character } });
const EVERYWHERE = { range: range(0, 0, 1_000_000, 0) };
/** Takes far longer to check than the next message takes to arrive. */
const LARGE = "let f x = List.map (fun y -> x + y) [1; 2; 3]\n".repeat(10_000);
const WIDTHS = { "utf-16": (text) => text.length, "utf-8": (text) => Buffer.byteLength(text) };

// The limit only keeps a failure from hanging.
const scenario = (name, body) => test(name, { timeout: 120_000 }, body);

async function answers(client, uri) {
  const all = [
    await client.diagnostics(uri),
    await client.ask(lsp.InlayHintRequest, uri, EVERYWHERE),
    await client.ask(lsp.CodeLensRequest, uri),
  ];
  return JSON.parse(JSON.stringify(all).replaceAll(uri, "URI"));
}

async function assertHolds(client, uri, text) {
  const fresh = `untitled:fresh-${client.published.length}`;
  await client.open(fresh, text);
  assert.deepEqual(await answers(client, uri), await answers(client, fresh));
}

for (const [encoding, width] of Object.entries(WIDTHS)) {
  const start = (t) => ProtocolClient.start(t, { general: { positionEncodings: [encoding] } });

  scenario(`astral characters count in ${encoding}`, async (t) => {
    const client = await start(t);
    assert.equal(client.capabilities.positionEncoding, encoding);
    const before = '(* 😀𝔸é *) let s = "😀" let t = ';
    await client.open(URI, `${before}s`);
    const [use, name] = [width(before), width("(* 😀𝔸é *) let ")];
    assert.deepEqual((await client.ask(lsp.HoverRequest, URI, at(0, use))).range, range(0, use, 0, use + 1));
    assert.deepEqual((await client.ask(lsp.DefinitionRequest, URI, at(0, use))).range, range(0, name, 0, name + 1));
    await client.edit(URI, { range: range(0, 3, 0, 3 + width("😀")), text: "" });
    await assertHolds(client, URI, `${before}s`.replace("😀", ""));
  });

  scenario(`a burst of 1,000 edits in ${encoding} ends equal to a fresh open`, async (t) => {
    const pieces = ["\nlet f x = x + 1", "\r\nlet g = f 2", '\rlet s = "😀"', " (* 𝔸é *)", "\r", "\n", " y", "(", ""];
    let seed = 5;
    const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
    let text = "";
    // No position lies inside a character, or between the halves of a CRLF.
    const snap = (offset) => offset - Number(/^(\r\n|.[\udc00-\udfff])$/s.test(text.slice(offset - 1, offset + 1)));
    const position = (offset) => {
      const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
      return { line: lines.length - 1, character: width(lines.at(-1)) };
    };
    const client = await start(t);
    const sent = [client.open(URI, text)];
    for (let count = 0; count < 1_000; count++) {
      const from = snap(below(3) === 0 ? below(text.length + 1) : text.length);
      const to = snap(Math.min(text.length, from + below(4)));
      const piece = pieces[below(pieces.length)];
      sent.push(client.edit(URI, { range: { start: position(from), end: position(to) }, text: piece }));
      text = text.slice(0, from) + piece + text.slice(to);
    }
    await Promise.all(sent);
    await assertHolds(client, URI, text);
    assert.ok((await answers(client, URI)).every((list) => list.length > 10));
    const versions = client.published.filter((it) => it.uri === URI).map((it) => it.version);
    assert.deepEqual(
      versions,
      versions.toSorted((a, b) => a - b),
    );
  });
}

scenario("edits join a CRLF and split it", async (t) => {
  const client = await ProtocolClient.start(t);
  await client.open(URI, "let a = 1\r \nlet b = c");
  for (const [change, line] of [
    [{ range: range(1, 0, 1, 1), text: "" }, 1],
    [{ range: range(0, 10, 0, 10), text: "\r" }, 2],
    [{ range: range(2, 0, 2, 0), text: "\r" }, 3],
    [{ range: range(3, 0, 3, 0), text: "\n" }, 3],
    [{ text: "let a = 1\r\r\n\r \nlet b = c" }, 4],
    [{ range: range(0, 99, 4, 0), text: "\r\n" }, 1],
  ]) {
    await client.edit(URI, change);
    const places = (await client.diagnostics(URI)).map((it) => it.range);
    assert.deepEqual(places, [range(line, 8, line, 9)], JSON.stringify(change));
  }
});

scenario("a library module's source is given by its name, and by nothing else", async (t) => {
  const client = await ProtocolClient.start(t);
  const ask = (module) => client.connection.sendRequest("cutaway/librarySource", { module });
  assert.match((await ask("List")).text, /^let (rec )?map /m);
  assert.match((await ask("Random.State")).text, /^let /m);
  assert.equal(await ask("List.fl"), null);
  await assert.rejects(ask(1), { code: lsp.ErrorCodes.InvalidParams });
});

scenario("untitled and Windows URIs come back as they were sent", async (t) => {
  const client = await ProtocolClient.start(t, { textDocument: { publishDiagnostics: { relatedInformation: true } } });
  for (const [uri, languageId] of [
    ["untitled:Untitled-1", "fl"],
    ["file:///c%3A/My%20Files/a.fl", "plaintext"],
    ["file:///C:/My%20Files/a.fl", "plaintext"],
    ["file://server/share/A.FL", "plaintext"],
    ["file:///C:\\work\\a.fl", "plaintext"],
  ]) {
    await client.open(uri, "let f x = x + true", languageId);
    assert.equal((await client.diagnostics(uri))[0].relatedInformation[0].location.uri, uri);
    assert.equal((await client.ask(lsp.DefinitionRequest, uri, at(0, 10))).uri, uri);
    assert.equal((await client.ask(lsp.CodeLensRequest, uri))[0].command.arguments[0], uri);
  }
});

scenario("a request is cancelled by the client or by an edit, and the next is answered", async (t) => {
  const client = await ProtocolClient.start(t);
  await client.open(URI, LARGE);
  const source = new lsp.CancellationTokenSource();
  const cancelled = client.ask(lsp.InlayHintRequest, URI, EVERYWHERE, source.token);
  source.cancel();
  await assert.rejects(cancelled, { code: lsp.LSPErrorCodes.RequestCancelled });
  await Promise.all([
    assert.rejects(client.ask(lsp.InlayHintRequest, URI, EVERYWHERE), { code: lsp.LSPErrorCodes.ContentModified }),
    client.edit(URI, { text: "let small = 1" }),
  ]);
  assert.match((await client.ask(lsp.HoverRequest, URI, at(0, 5))).contents.value, /small : int/);
});

scenario("closing clears the diagnostics, and a closed document has no answers", async (t) => {
  const client = await ProtocolClient.start(t);
  await client.open(URI, "let f x = y");
  assert.equal((await client.diagnostics(URI)).length, 1);
  await client.close(URI);
  assert.deepEqual(await client.diagnostics(URI), []);
  await client.connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, {
    textDocument: { uri: URI, version: 2 },
    contentChanges: [{ text: "let g x = z" }],
  });
  const params = { ...at(0, 4), ...EVERYWHERE, context: { diagnostics: [] } };
  for (const name of ["Hover", "Definition", "InlayHint", "CodeLens", "CodeAction"]) {
    assert.equal(await client.ask(lsp[`${name}Request`], URI, params), null, name);
  }
  const view = client.ask({ method: "cutaway/view" }, URI, { stage: "asm" });
  await assert.rejects(view, { code: lsp.ErrorCodes.InvalidParams, message: `${URI} is not open` });
  assert.equal(client.published.length, 2);
});

scenario("settings are registered for, asked for and applied", async (t) => {
  const workspace = {
    configuration: true,
    didChangeConfiguration: { dynamicRegistration: true },
    codeLens: { refreshSupport: true },
  };
  let settings = {};
  let refreshes = 0;
  const registered = [];
  const client = await ProtocolClient.start(t, { workspace }, (connection) => {
    connection.onRequest(lsp.RegistrationRequest.type, (params) => void registered.push(...params.registrations));
    connection.onRequest(lsp.ConfigurationRequest.type, ({ items }) => items.map((it) => settings[it.section] ?? null));
    connection.onRequest(lsp.CodeLensRefreshRequest.type, () => void refreshes++);
  });
  const titles = async () => (await client.ask(lsp.CodeLensRequest, URI)).map((lens) => lens.command.title);
  await client.open(URI, "let f x = x");
  assert.deepEqual(await titles(), ["Assembly", "CPS", "Native code"]);
  settings = { cutaway: { lenses: { assembly: false } } };
  await client.connection.sendNotification(lsp.DidChangeConfigurationNotification.type, { settings: null });
  await eventually(() => assert.equal(refreshes, 1));
  assert.deepEqual(await titles(), ["CPS", "Native code"]);
  assert.equal(registered[0].method, lsp.DidChangeConfigurationNotification.method);
});

scenario("a long first check is reported, and closing ends the report", async (t) => {
  const steps = [];
  const client = await ProtocolClient.start(t, { window: { workDoneProgress: true } }, (connection) => {
    connection.onRequest(lsp.WorkDoneProgressCreateRequest.type, ({ token }) => {
      connection.onProgress(lsp.WorkDoneProgress.type, token, (step) => steps.push(step.kind));
    });
  });
  await client.open(URI, LARGE);
  await eventually(() => assert.equal(steps[0], "begin"));
  await client.close(URI);
  await eventually(() => assert.deepEqual(steps, ["begin", "end"]));
});

scenario("after a malformed message it still answers, and exits in mid-check with its input open", async (t) => {
  const client = await ProtocolClient.start(t);
  client.process.stdin.write('Content-Length: 6\r\n\r\n{"id":');
  await client.open(URI, "let x = 1");
  assert.match((await client.ask(lsp.HoverRequest, URI, at(0, 4))).contents.value, /x : int/);
  await client.edit(URI, { text: LARGE });
  await client.connection.sendRequest(lsp.ShutdownRequest.type);
  await client.connection.sendNotification(lsp.ExitNotification.type);
  assert.deepEqual(await client.exited, [0, null]);
});
