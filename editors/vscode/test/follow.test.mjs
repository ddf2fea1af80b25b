// A view finds its function by name once the place is lost, and never settles on another.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "./driver/typescript.mjs";

const { Anchor } = await importTypeScript("src/views/anchor.ts");
const { follow } = await importTypeScript("src/views/follow.ts");

/** A language with a definition on each line, whose code is that line. One with a `?` has an error. */
function questionsAbout(text) {
  const definitions = [...text.matchAll(/^(\w+).*$/gm)].map(({ 0: line, 1: path, index: start }) => ({
    line,
    path,
    name: { start, end: start + path.length },
    extent: { start, end: start + line.length },
  }));
  return {
    definitions: async () => definitions,
    async codeAt(offset) {
      const here = definitions.find(({ extent }) => extent.start <= offset && offset <= extent.end);
      return !here || here.line.includes("?") ? { code: "error" } : { code: here.line, extent: here.extent };
    },
  };
}

/** Follows the line `f x` through edits, each written [removed, inserted], and checks the code at the end. */
async function check(start, edits, expected) {
  let text = start;
  const anchor = new Anchor(text.indexOf("f x"));
  let code = await follow(anchor, text, questionsAbout(text));
  for (const [removed, inserted] of edits) {
    const rangeOffset = removed === "" ? text.length : text.indexOf(removed);
    anchor.apply({ rangeOffset, rangeLength: removed.length, text: inserted });
    text = text.slice(0, rangeOffset) + inserted + text.slice(rangeOffset + removed.length);
    code = await follow(anchor, text, questionsAbout(text));
  }
  assert.equal(code, expected);
}

const FILE = "a 1\nf x\nz 2\n";

test("a function that is pasted over is found by its name", async () => {
  await check(FILE, [["f x", "f y"]], "f y");
  await check(FILE, [[FILE, "b 0\nc 0\nf y\n"]], "f y");
});

test("it is found under the name that it had last", async () => {
  const renamed = [" x", "oo x"];
  await check(FILE, [renamed, ["foo x\n", ""], ["", "f y\nfoo y\n"]], "foo y");
});

test("a new copy takes over when the old one is deleted", async () => {
  const pasted = ["", "f y\n"];
  await check(FILE, [pasted], "f x");
  await check(FILE, [pasted, ["f x\n", ""]], "f y");
});

test("another name, an older twin, or one of two namesakes is not taken for it", async () => {
  await check(FILE, [["f x", "g y"]], undefined);
  await check("f x\nf y\n", [["f x\n", ""]], undefined);
  await check(FILE, [["f x", "f y\nf z"]], undefined);
});

test("an error in it is told as one, and does not lead to a namesake", async () => {
  await check(FILE, [["f x", "f ?"]], "error");
  const pasted = ["", "f y\n"];
  await check(FILE, [pasted, ["x", "?"]], "error");
});

test("a file that comes back unchanged has its place again, even among twins", () => {
  const text = "f x\nf x\n";
  const anchor = new Anchor(4);
  anchor.settle(text, { start: 4, end: 7 });
  anchor.suspend(text);
  assert.equal(anchor.copy().locate(text), 4);
  assert.equal(anchor.locate(`a 1\n${text}`), undefined);
});
