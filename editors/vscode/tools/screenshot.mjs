// Photographs the packaged extension at work on examples/factorial.fl: node tools/screenshot.mjs PICTURE

import { readFile } from "node:fs/promises";
import path from "node:path";
import { Workbench } from "../test/driver/workbench.mjs";
import { examples } from "./paths.mjs";

const [picture] = process.argv.slice(2);
if (!picture) {
  console.error("usage: node tools/screenshot.mjs PICTURE");
  process.exit(2);
}

const workbench = await Workbench.open({
  files: { "factorial.fl": await readFile(path.join(examples, "factorial.fl"), "utf8") },
  settings: {
    "breadcrumbs.enabled": false,
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.hover.above": false,
    "editor.scrollBeyondLastLine": false,
    "editor.lightbulb.enabled": "off",
    "editor.occurrencesHighlight": "off",
    "workbench.activityBar.location": "hidden",
    "workbench.colorTheme": "Default Dark Modern",
  },
  page: { viewport: { width: 1430, height: 720 }, deviceScaleFactor: 1.5 },
});
try {
  const source = await workbench.openFile("factorial.fl");
  await workbench.command("View: Toggle Primary Side Bar Visibility");
  await source.clickLens("Assembly", "let rec fact ");
  const view = workbench.view("Assembly");
  await view.shows(/^fact ?:/m);
  await view.showsInColour();
  await workbench.command("Decrease Editor Width");
  await view.goTo(1);
  await source.goTo(6, "  if n = 0 then 1 else n * fa".length);
  await view.highlights(/jmp fact/);
  await source.hoverShows(";; (f‸act 5", /int -> int/);
  await workbench.page.screenshot({ path: picture, animations: "disabled" });
} finally {
  await workbench.close();
}
