// In real VS Code: Subscript's stack hints, its quick fix and its steps.

import { scenariosIn } from "./driver/scenarios.mjs";

const scenario = scenariosIn({
  files: {
    "stack.subs": "7 2\n{ - } app\n",
    "self.subs": "type Self = mu X. X :: <> -> <>\n{ /f def f f app }_{ Self :: <> } /self def\n",
  },
});

scenario("each line ends with its stack type", async (workbench) => {
  const source = await workbench.openFile("stack.subs");
  await workbench.showsLanguage("Subscript");
  await source.shows(/7 2\s*: int :: int :: <>\s*\{ - \}_\{ int :: int :: <> \} app\s*: int :: <>/);
  await source.showsInColour();
});

scenario("a quick fix inserts unfold", async (workbench) => {
  const source = await workbench.openFile("self.subs");
  await source.showsErrors(1);
  await source.goTo(2, "{ /f def f f ap".length);
  await workbench.codeAction("unfold");
  await source.shows(/f f unfold app/);
  await source.showsErrors(0);
});

scenario("Show Stage… offers the steps", async (workbench) => {
  await workbench.openFile("stack.subs");
  await workbench.command("Cutaway: Show Stage…");
  await workbench.pick("Steps");
  await workbench.view("Steps").shows(/\[\] : <> \| 7 2/);
});
