// The server behind Microsoft's protocol client, which shares no code with it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import * as lsp from "vscode-languageserver-protocol/node";
import { stagedServer } from "../../tools/paths.mjs";
import { eventually } from "./eventually.mjs";

export class ProtocolClient {
  /** Every `publishDiagnostics` so far. */
  published = [];
  #versions = new Map();

  /** The server lives as long as the test. `prepare` may add handlers to the connection. */
  static async start(test, capabilities = {}, prepare = () => {}) {
    const client = new ProtocolClient();
    test.after(() => {
      client.connection.dispose();
      client.process.stdin.end();
      return client.exited;
    });
    prepare(client.connection);
    client.connection.listen();
    const params = { processId: null, rootUri: null, capabilities };
    client.capabilities = (await client.connection.sendRequest(lsp.InitializeRequest.type, params)).capabilities;
    await client.connection.sendNotification(lsp.InitializedNotification.type, {});
    return client;
  }

  constructor() {
    this.process = spawn(stagedServer, ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
    this.exited = once(this.process, "exit");
    this.connection = lsp.createProtocolConnection(this.process.stdout, this.process.stdin);
    this.connection.onNotification(lsp.PublishDiagnosticsNotification.type, (params) => this.published.push(params));
  }

  open(uri, text, languageId = "fl") {
    this.#versions.set(uri, 1);
    const textDocument = { uri, languageId, version: 1, text };
    return this.connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, { textDocument });
  }

  edit(uri, ...contentChanges) {
    const textDocument = { uri, version: this.#versions.get(uri) + 1 };
    this.#versions.set(uri, textDocument.version);
    const { type } = lsp.DidChangeTextDocumentNotification;
    return this.connection.sendNotification(type, { textDocument, contentChanges });
  }

  close(uri) {
    this.#versions.delete(uri);
    return this.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, { textDocument: { uri } });
  }

  /** Those of the latest version, or those sent on closing. */
  diagnostics(uri) {
    return eventually(() => {
      const found = this.published.find((it) => it.uri === uri && it.version === this.#versions.get(uri));
      if (!found) {
        throw new Error(`no diagnostics for ${uri}`);
      }
      return found.diagnostics;
    });
  }

  ask(request, uri, params = {}, ...cancellation) {
    return this.connection.sendRequest(request.method, { textDocument: { uri }, ...params }, ...cancellation);
  }
}
