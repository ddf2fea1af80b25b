// The extension's page, as it is packaged.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { test } from "node:test";
import { stagedExtension } from "../tools/paths.mjs";

const read = (name) => readFile(path.join(stagedExtension, name));

test("the icon is a PNG of the size that VS Code asks for", async () => {
  const icon = await read(JSON.parse(await read("package.json")).icon);
  assert.equal(icon.toString("latin1", 1, 4), "PNG");
  assert.ok(icon.readUInt32BE(16) >= 128, "the width");
});

test("the page has the manual, and no link to a file that it cannot open", async () => {
  const page = String(await read("README.md"));
  assert.match(page, /Show Assembly/);
  assert.doesNotMatch(page, /\]\((?!https:)/);
  assert.doesNotMatch(page, /scripts\/test/);
});
