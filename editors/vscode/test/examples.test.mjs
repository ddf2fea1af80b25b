// Every example is free of errors and warnings, and prints what its "Prints:" comment says.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { examples, stagedServer } from "../tools/paths.mjs";

function cutaway(...parameters) {
  const { status, stdout, stderr } = spawnSync(stagedServer, parameters, { encoding: "utf8", timeout: 20_000 });
  return { status, stdout, stderr };
}

for (const name of readdirSync(examples).filter((entry) => !entry.startsWith("."))) {
  test(`examples/${name} is clean and prints what it promises`, () => {
    const file = path.join(examples, name);
    const promised = /Prints: (.*?)(?: \*\))?$/m.exec(readFileSync(file, "utf8"));
    assert.ok(promised, "the example has a Prints: comment");
    assert.deepEqual(cutaway("check", "--format", "json", file), { status: 0, stdout: "", stderr: "" });
    assert.deepEqual(cutaway("run", file), { status: 0, stdout: `${promised[1]}\n`, stderr: "" });
  });
}
