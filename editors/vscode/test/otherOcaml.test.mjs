// In real VS Code, beside another extension for OCaml: Cutaway asks once, and then works under that one's language id.

import assert from "node:assert/strict";
import { scenariosIn } from "./driver/scenarios.mjs";

const languages = [{ id: "ocaml", aliases: ["OCaml"], extensions: [".ml"] }];
const WRONG = "let answer () = 42\nlet wrong = answer true\n";

const scenario = scenariosIn({
  extensions: [{ name: "other-ocaml", contributes: { languages } }],
  files: { "first.ml": WRONG, "second.ml": WRONG, "control.fl": WRONG, "hello.ml": "let next n = n + 1\n" },
});

scenario("an explicit setting decides without a question", async (workbench) => {
  const control = await workbench.openFile("control.fl");
  await control.shows(/answer \(\)\s*: int/);
  // The hint goes once the settings have arrived.
  await workbench.configure({ "cutaway.ocamlFiles": false, "cutaway.hints.resultTypes": false });
  await control.shows(/answer \(\) = 42/);
  await workbench.openFile("second.ml");
  await workbench.command("Cutaway: Show Assembly");
  await workbench.showsOneMessage(/leaves \.ml files alone/);
});

scenario("the question is asked once, and a yes is enough", async (workbench) => {
  await (await workbench.openFile("control.fl")).shows(/answer \(\)\s*: int/);
  const first = await workbench.openFile("first.ml");
  await workbench.showsLanguage("OCaml");
  await workbench.showsOneMessage(/Another extension looks after OCaml/);
  await first.showsErrors(0);
  await workbench.clickMessageButton("Yes");
  await first.showsErrors(1);
  await workbench.showsLanguage("OCaml");

  // This hides the yes, which leaves things as a no does.
  await workbench.configure({ "cutaway.ocamlFiles": null });
  await first.showsErrors(0);
  await workbench.reload();
  await (await workbench.openFile("control.fl")).showsErrors(1);
  const second = await workbench.openFile("second.ml");
  await workbench.command("Cutaway: Show Assembly");
  await workbench.showsOneMessage(/leaves \.ml files alone/);

  await workbench.pickLanguage("OCaml (Cutaway)");
  await second.showsErrors(1);
});

scenario("typing, lenses, buttons and commands work under the other id", async (workbench) => {
  await workbench.configure({ "cutaway.ocamlFiles": true });
  const source = await workbench.openFile("hello.ml");
  await workbench.showsLanguage("OCaml");
  await source.shows(/n\s*: int/);
  await source.goTo(2);
  await workbench.type("let () =\nlet ne = 41 in\nprint_int @@ next ");
  // A line that is indented late would close the list of suggestions.
  await workbench.savesAs("hello.ml", /\n {2}let ne = 41 in\n {2}print_int @@ next $/);
  await workbench.type("ne");
  await workbench.suggests("next");
  await workbench.type("\nlet last = 0");
  const typed = "let () =\n  let ne = 41 in\n  print_int @@ next ne\nlet last = 0";
  await workbench.savesAs("hello.ml", `let next n = n + 1\n${typed}`);

  await source.clickLens("Assembly", "let next ");
  await workbench.view("Assembly").shows(/^next ?:/m);
  await source.goTo(1, 6);
  await workbench.clickTitleButton("Show Stage…");
  await workbench.pick("Core");
  await workbench.pick("This function");
  await workbench.view("Core").shows(/next/);
  await workbench.command("Cutaway: Run File");
  await workbench.terminalShows(/^42/m);
  assert.deepEqual(await workbench.messages(), []);
});
