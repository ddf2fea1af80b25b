// In real VS Code: the Scheme family.

import { scenariosIn } from "./driver/scenarios.mjs";

const scenario = scenariosIn({ files: { "first.schr": "(define first (lambda (x y) x))\n(first 1 #t)\n" } });

scenario("a hover gives a generic type, and a lens opens the definition's assembly", async (workbench) => {
  const source = await workbench.openFile("first.schr");
  await workbench.showsLanguage("SCHEME/R");
  await source.showsInColour();
  await source.hoverShows("(define fi‸rst", /\(generic \(a b\) \(-> \(a b\) a\)\)/);
  await source.clickLens("Assembly", "(define first");
  await workbench.view("Assembly").shows(/^first ?:/m);
});
