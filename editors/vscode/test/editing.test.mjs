// In real VS Code: what a student sees in the source itself, and running it.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { scenariosIn } from "./driver/scenarios.mjs";

const AWKWARD_NAME = "it's $HOME; & more.fl";

const scenario = scenariosIn({
  settings: { "cutaway.ocamlFiles": true },
  files: {
    "fact.fl":
      "(** Multiplies 1 to n. *)\nlet rec fact n = if n = 0 then 1 else n * fact (n - 1)\n\nlet six = fact 3\n",
    "library.fl": "let size = List.length [1; 2]\n",
    "endless.fl": 'let rec spin n = spin n\nlet () = print_endline "spinning"\n;; spin 0\n',
    [AWKWARD_NAME]: 'let () = print_endline "Your name?"\nlet () = print_endline ("Hello, " ^ read_line ())\n',
  },
});

scenario("a hover gives the type and the doc comment", async (workbench) => {
  const source = await workbench.openFile("fact.fl");
  await workbench.showsLanguage("FL");
  await source.hoverShows("f‸act 3", /fact : int -> int[^]*Multiplies 1 to n\./);
  await source.showsInColour();
});

scenario("an inlay hint gives an inferred type", async (workbench) => {
  const source = await workbench.openFile("fact.fl");
  await source.shows(/let six\s*: int\s*= fact 3/);
});

scenario("an error is underlined as it is typed, until it is mended", async (workbench) => {
  const source = await workbench.openFile("fact.fl");
  await source.goTo(5);
  await workbench.keyboard.type("let wrong = fact true");
  await source.shows(/fact true/);
  await source.showsErrors(1);
  await source.hoverShows("fact t‸rue", /type-mismatch/);

  await workbench.keyboard.press("Control+Backspace");
  await workbench.keyboard.type("4");
  await source.shows(/let wrong\s*: int\s*= fact 4/);
  await source.showsErrors(0);
});

scenario("a type error offers the fix for a learner's mistake", async (workbench) => {
  const source = await workbench.openFile("fact.fl");
  await source.goTo(5);
  await workbench.keyboard.insertText("let area = 3.5 * 2.5");
  await source.hoverShows("3‸.5", /write \W?\*\.\W? for/);
  await source.goTo(5, "let area = 3".length + 1);
  await workbench.codeAction("Write `*.`");
  await source.shows(/3\.5 \*\. 2\.5/);
  await source.showsErrors(0);
});

scenario("a quick fix straightens curly quotes", async (workbench) => {
  const source = await workbench.openFile("fact.fl");
  await source.goTo(5);
  await workbench.keyboard.insertText("let word = “hello”");
  await source.showsErrors(1);
  await workbench.keyboard.press("ArrowLeft");
  await workbench.codeAction('"');
  await source.shows(/= "hello"/);
  await source.showsErrors(0);
});

scenario("going to a library name opens its source, free of errors", async (workbench) => {
  const source = await workbench.openFile("library.fl");
  await source.shows(/size\s*: int/);
  await source.goTo(1, "let size = List.le".length);
  await workbench.keyboard.press("F12");
  const library = workbench.pane("List.fl");
  await library.shows(/let (rec )?length/);
  await library.showsErrors(0);
});

for (const language of ["FL", "OCaml (Cutaway)"]) {
  scenario(`an untitled document works as ${language}`, async (workbench) => {
    const source = await workbench.newFile(language);
    await workbench.keyboard.type("let truth = 1 < 2");
    await source.shows(/truth\s*: bool/);
  });
}

scenario("Run saves the file, passes its path as it is, and lets the program read input", async (workbench) => {
  const source = await workbench.openFile(AWKWARD_NAME);
  await source.goTo(3);
  await workbench.keyboard.type(";; 6 * 7");
  await source.shows(/6 \* 7/);
  await source.clickLens("Run", 'print_endline "Your name?"');
  await workbench.terminalShows(/Your name\?/);
  await workbench.keyboard.type("Ada\n");
  await workbench.terminalShows(/Hello, Ada\n42\n[^]*press any key/i);
  assert.match(await readFile(path.join(workbench.folder, AWKWARD_NAME), "utf8"), /6 \* 7/);
});

scenario("a run gives way to the next one, and Ctrl+C stops it", async (workbench) => {
  const source = await workbench.openFile("endless.fl");
  await source.clickLens("Run", "let rec spin");
  await workbench.terminalShows(/spinning/);

  await source.goTo(2, 'let () = print_endline "'.length + 1);
  await workbench.keyboard.type("still ");
  await source.shows(/still spinning/);
  await workbench.command("Cutaway: Run File");
  await workbench.terminalShows(/still spinning/);
  await workbench.keyboard.press("Control+C");
  await workbench.terminalShows(/still spinning[^]*press any key/i);
  assert.deepEqual(await workbench.messages(), []);
});
