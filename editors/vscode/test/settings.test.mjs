// In real VS Code: the settings apply without a reload, and a server that cannot start is explained once.

import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { stagedServer } from "../tools/paths.mjs";
import { eventually } from "./driver/eventually.mjs";
import { scenariosIn } from "./driver/scenarios.mjs";

const WRONG = "let answer () = 42\nlet wrong = answer true\n";
const scenario = scenariosIn({ files: { "wrong.fl": WRONG, "wrong.ml": WRONG, "next.fl": "let next n = n + 1\n" } });

scenario("a hint and a lens go and come back with their settings, in the same server", async (workbench) => {
  const source = await workbench.openFile("next.fl");
  const showsLenses = (titles) => eventually(async () => assert.deepEqual(await source.lenses(), titles));
  await source.shows(/let next \(n\s*: int\)\s*: int =/);
  await showsLenses(["Assembly", "CPS", "Native code"]);
  const server = await workbench.serverProcess();

  await workbench.configure({ "cutaway.hints.parameterTypes": false, "cutaway.lenses.assembly": false });
  await source.shows(/let next n\s*: int =/);
  await showsLenses(["CPS", "Native code"]);

  await workbench.configure({});
  await source.shows(/let next \(n/);
  await showsLenses(["Assembly", "CPS", "Native code"]);
  assert.equal(await workbench.serverProcess(), server);
});

scenario(".ml files are left alone while the setting is off", async (workbench) => {
  const ocaml = await workbench.openFile("wrong.ml");
  await workbench.showsLanguage("OCaml (Cutaway)");
  await ocaml.showsErrors(1);

  await workbench.configure({ "cutaway.ocamlFiles": false });
  await workbench.showsLanguage("Plain Text");
  await ocaml.showsErrors(0);
  await workbench.command("Cutaway: Show Assembly");
  await workbench.showsOneMessage(/leaves \.ml files alone.*cutaway\.ocamlFiles/);

  await workbench.configure({ "cutaway.ocamlFiles": true });
  await workbench.showsLanguage("OCaml (Cutaway)");
  await ocaml.showsErrors(1);
  await ocaml.hoverShows("= a‸nswer", /answer : unit -> int/);
  await ocaml.showsInColour();
});

scenario("a language that is picked stays, whatever the setting", async (workbench) => {
  const ocaml = await workbench.openFile("wrong.ml");
  await ocaml.showsErrors(1);
  await workbench.pickLanguage("Plain Text");
  await ocaml.showsErrors(0);
  await workbench.showsLanguage("Plain Text");
  await workbench.pickLanguage("OCaml (Cutaway)");
  await ocaml.showsErrors(1);

  await workbench.configure({ "cutaway.ocamlFiles": false });
  await workbench.showsLanguage("Plain Text");
  await workbench.pickLanguage("OCaml (Cutaway)");
  await workbench.showsOneMessage(/leaves \.ml files alone/);
  await ocaml.showsInColour();
  await workbench.showsLanguage("OCaml (Cutaway)");
  await ocaml.showsErrors(0);
});

scenario(
  "a wrong server path gets one message that leads to the setting, and mending it is enough",
  async (workbench) => {
    const source = await workbench.openFile("wrong.fl");
    await source.clickLens("Assembly", "let answer");
    const view = workbench.view("Assembly");
    await view.shows(/^answer/m);

    await workbench.configure({ "cutaway.server.path": "/nowhere/cutaway" });
    await workbench.showsOneMessage(/cannot start its server, \/nowhere\/cutaway: there is no such file/);
    await source.showsErrors(0);
    await view.shows(/^\/\/ The server is not running/);
    await workbench.clickMessageButton("Open Setting");
    await workbench.showsSetting("cutaway.server.path");

    await workbench.configure({ "cutaway.server.path": stagedServer });
    await workbench.openFile("wrong.fl");
    await source.showsErrors(1);
    await view.shows(/^answer/m);
  },
);

const BAD_SERVERS = [
  { name: "not executable", script: "", mode: 0o644, cause: /it is not an executable file/ },
  { name: "another program", script: "echo other 1.0", mode: 0o755, cause: /that program is not Cutaway/ },
  {
    name: "ending at once",
    script: '[ "$1" = --version ] || exit 7; echo cutaway 0.1.0',
    mode: 0o755,
    cause: /it ended with status 7/,
  },
];

for (const { name, script, mode, cause } of BAD_SERVERS) {
  scenario(`the message gives the cause when the server is ${name}`, async (workbench) => {
    const program = path.join(workbench.scratch, name);
    await writeFile(program, `#!/bin/sh\n${script}\n`, { mode });
    const source = await workbench.openFile("wrong.fl");
    await source.showsErrors(1);
    await workbench.configure({ "cutaway.server.path": program });
    await workbench.showsOneMessage(cause);
    await source.showsErrors(0);
  });
}
