// In real VS Code: what a student sees in the source itself.

import assert from "node:assert/strict";
import { scenariosIn } from "./driver/scenarios.mjs";

const scenario = scenariosIn({
  files: {
    "fact.fl":
      "(** Multiplies 1 to n. *)\nlet rec fact n = if n = 0 then 1 else n * fact (n - 1)\n\nlet six = fact 3\n",
    "library.fl": "let size = List.length [1; 2]\n",
    "hints.ml": `let apply first second third fourth = fourth (first, second, third)
let (quotient, remainder) = (7 / 2, 7.5)
let doubled = List.map (fun n -> 2 * n) [1; 2]
(** Gives [yes] only if {b flag} holds. *)
let pick flag yes = if flag then yes else 2
`,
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

scenario("every hint of a line is shown in full, and a tuple pattern has hints", async (workbench) => {
  const source = await workbench.openFile("hints.ml");
  const text = await source.shows(/fourth\s*: 'a \* 'b \* 'c -> 'd\)\s*: 'd = fourth/);
  assert.doesNotMatch(text, /…/);
  await source.shows(/quotient.*: int.*float/);
});

scenario("a hover renders a doc comment's markup, and leaves out strictness under call by value", async (workbench) => {
  const source = await workbench.openFile("hints.ml");
  await source.shows(/doubled\s*: int list/);
  await source.hoverShows("List.m‸ap", /^map f \[a; b; c\] is \[f a; f b; f c\]\.$/m);
  await source.hoverShows("let p‸ick", /Gives yes only if flag holds\./);
  assert.doesNotMatch(await source.hoverShows("(fl‸ag", /flag : bool/), /strict/i);
});

scenario("a library name leads to its source, which is read-only and comes back after a reload", async (workbench) => {
  const source = await workbench.openFile("library.fl");
  await source.shows(/size\s*: int/);
  await source.goTo(1, "let size = List.le".length);
  await workbench.keyboard.press("F12");
  const library = workbench.pane("List.fl");
  await library.shows(/let (rec )?length/);
  await library.showsErrors(0);
  await workbench.type("#");
  await library.refusesEdit();

  await workbench.reload();
  await library.shows(/let (rec )?length/);
  await library.hoverShows("let l‸ength ", /length : 'a list -> int/);
  await library.showsErrors(0);
  await workbench.find("then invalid_a");
  await workbench.keyboard.press("F12");
  const stdlib = workbench.pane("Stdlib.fl");
  await stdlib.shows(/(let|external) invalid_arg/);
  await workbench.type("#");
  await stdlib.refusesEdit();
});

for (const language of ["FL", "OCaml (Cutaway)"]) {
  scenario(`an untitled document works as ${language}`, async (workbench) => {
    const source = await workbench.newFile(language);
    await workbench.keyboard.type("let truth = 1 < 2");
    await source.shows(/truth\s*: bool/);
  });
}
