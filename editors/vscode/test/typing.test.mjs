// In real VS Code with its default settings: a newcomer types whole programs into new files, key by key.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { scenariosIn } from "./driver/scenarios.mjs";

/** A program in each language, as it should stand once it has been typed. */
const TYPED = path.join(import.meta.dirname, "typed");
const program = (name) => readFileSync(path.join(TYPED, name), "utf8").trimEnd();
const withoutIndentation = (text) => text.replace(/^ +/gm, "");

const telemetryProbe = {
  name: "telemetry-probe",
  contributes: { commands: [{ command: "probe", title: "Probe Telemetry" }] },
  code: `const vscode = require("vscode");
    const tell = () => void vscode.window.showInformationMessage("Telemetry: " + vscode.env.isTelemetryEnabled);
    exports.activate = () => vscode.commands.registerCommand("probe", tell);`,
};

const scenario = scenariosIn({ files: {}, extensions: [telemetryProbe] });

scenario("a new .ml file in an empty folder gets hints, an error, its fix and its assembly", async (workbench) => {
  const source = await workbench.createFile("hw.ml");
  await workbench.type("let area r = 3.14 * r *. r");
  await workbench.showsLanguage("OCaml (Cutaway)");
  await source.showsErrors(1);
  await source.goTo(1, "let area r = 3.".length);
  await workbench.codeAction("Write `*.`");
  await source.shows(/r\s*: float/);
  await source.hoverShows("let a‸rea", /area : float -> float/);
  await source.clickLens("Assembly", "let area");
  await workbench.view("Assembly").shows(/^area ?:/m);
  assert.deepEqual(await workbench.messages(), []);
});

for (const name of readdirSync(TYPED)) {
  scenario(`${name} is indented as it is typed, and nothing else changes`, async (workbench) => {
    const source = await workbench.createFile(name);
    await workbench.type(withoutIndentation(program(name)));
    await workbench.savesAs(name, program(name));
    await source.showsErrors(0);
  });
}

scenario("it makes no difference if a student types the spaces too, or outruns the server", async (workbench) => {
  await workbench.createFile("spaces.fl");
  await workbench.type(program("nested.fl"), 0);
  await workbench.savesAs("spaces.fl", program("nested.fl"));
});

scenario("a bracket that closes on a line of its own is there once, at a human's pace too", async (workbench) => {
  await workbench.createFile("slow.ml");
  const text = "let l = [\n  1\n]\ntype t = {\n  x : int\n}\nlet f = (fun k ->\n  k\n) 1";
  await workbench.type(withoutIndentation(text), 200);
  await workbench.savesAs("slow.ml", /^let l = \[\s+1\s+\]\ntype t = \{\s+x : int\s+\}\nlet f = \(fun k ->\s+k\s+\) 1$/);
});

scenario("a line that is moved by hand stays there, and the slip that it shows is named", async (workbench) => {
  const source = await workbench.createFile("hand.ml");
  const start = "let f x =\n  if x then\n    exit 1;\n  ";
  await typeUpTo(workbench, "hand.ml", withoutIndentation(start), start);
  await workbench.keyboard.press("Tab");
  await workbench.type("exit 2\n");
  await workbench.savesAs("hand.ml", /;\n {4}exit 2\n/);
  await source.hoverShows("ex‸it 2", /outside the `?if/);
});

scenario("pasted text stays as it is, until the selection is formatted", async (workbench) => {
  const source = await workbench.createFile("pasted.ml");
  const pasted = "let one =\n      1\nlet two  =  2\n";
  await workbench.paste(pasted);
  await source.shows(/two\s*: int/);
  await workbench.savesAs("pasted.ml", pasted);
  await source.goTo(3);
  await workbench.keyboard.press("Shift+End");
  await workbench.command("Format Selection");
  await workbench.savesAs("pasted.ml", "let one =\n      1\nlet two = 2\n");
});

/** Types the next part of a file, and waits until it is indented, since that closes an open list of suggestions. */
async function typeUpTo(workbench, name, keys, text = keys) {
  await workbench.type(keys);
  await workbench.savesAs(name, text);
}

/** In each, the next word is a new name, `tot`, which is how a known one starts. */
const BEFORE_PREFIX = {
  "prefix.ml": "let total = 1\nlet sum = ",
  "prefix.fl": "let total = 1\nlet sum = ",
  "prefix.lam": "total = \\s z. z\none = ",
  "prefix.kat": "actions total\ncheck 1 = ",
  "prefix.subs": "1 /total def ",
  "prefix.pasm": "total: jmp ",
  "prefix.jbc": "total: goto ",
  "prefix.schr": "(define total 1) ",
  "prefix.xsp": "(define total int 1) ",
  "prefix.flk": "(define total 1) ",
};

scenario("Enter ends the line while suggestions are open, in each language", async (workbench) => {
  for (const [name, text] of Object.entries(BEFORE_PREFIX)) {
    await workbench.createFile(name);
    await typeUpTo(workbench, name, text);
    await workbench.type("tot");
    await workbench.suggests("total");
    await workbench.keyboard.press("Enter");
    await workbench.savesAs(name, / tot\n *$/);
  }
});

scenario("a finished word ranks first, and an operator opens no list", async (workbench) => {
  const source = await workbench.createFile("words.ml");
  const first = "let f index =\n  let x = 1. ";
  await typeUpTo(workbench, "words.ml", "let f index =\nlet x = 1. ", first);
  await workbench.type("in");
  await workbench.suggestsFirst("in");
  const second = `${first}in\n  if index `;
  await typeUpTo(workbench, "words.ml", "\nif index ", second);
  await workbench.type("then");
  await workbench.suggestsFirst("then");
  await typeUpTo(workbench, "words.ml", "\nx ", `${second}then\n    x `);
  await workbench.type("+.");
  // A list would have come before the answer to this later question.
  await source.hoverShows("x ‸+.", /float/);
  assert.equal(await workbench.isSuggesting(), false);
  await workbench.type("\n1.\nelse x");
  await workbench.savesAs("words.ml", /then\n {4}x \+\.\n +1\.\n {2}else x$/);
});

scenario("Tab takes the first suggestion, and Enter one that was chosen", async (workbench) => {
  const source = await workbench.createFile("accept.ml");
  await workbench.type("let a = 1");
  await source.shows(/a\s*: int/);
  await workbench.type(", List.fold_le", 0);
  await workbench.suggestsFirst("fold_left");
  await workbench.keyboard.press("Tab");
  await workbench.type(", print_endl");
  await workbench.suggestsFirst("print_endline");
  await workbench.keyboard.press("ArrowDown");
  await workbench.keyboard.press("Enter");
  await workbench.savesAs("accept.ml", "let a = 1, List.fold_left, print_endline");
});

scenario("the editor has its telemetry off, and has asked no other host for anything", async (workbench) => {
  await workbench.command("Probe Telemetry");
  await workbench.showsOneMessage(/Telemetry: false/);
  assert.deepEqual(workbench.outsideRequests, []);
});
