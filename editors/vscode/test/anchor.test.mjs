// An anchor stays with its function through edits, and never passes to another one.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "./driver/typescript.mjs";

const { Anchor } = await importTypeScript("src/views/anchor.ts");

/**
 * Anchors the function between « and », then makes each edit, written [text before it, removed, inserted].
 * `expected` is how the text goes on from the anchor, or undefined if the function is gone.
 */
function check(marked, edits, expected) {
  let text = marked.replace(/[«»]/g, "");
  const extent = { start: marked.indexOf("«"), end: marked.indexOf("»") - 1 };
  const anchor = new Anchor(extent.end);
  assert.ok(anchor.settle(text, extent));
  for (const [before, removed, inserted] of edits) {
    assert.ok(text.includes(before + removed), `the text has ${before}${removed}`);
    const rangeOffset = text.indexOf(before + removed) + before.length;
    anchor.apply({ rangeOffset, rangeLength: removed.length, text: inserted });
    text = text.slice(0, rangeOffset) + inserted + text.slice(rangeOffset + removed.length);
  }
  const offset = anchor.locate(text);
  assert.equal(offset === undefined ? undefined : text.slice(offset).split("\n")[0], expected);
}

const FILE = "let a = 1\n«let f x =\n  x»\nlet z = 2\n";
const F = "let f x =\n  x\n";

test("edits above move it", () => {
  check(FILE, [["", "", "let b = 0\n"]], "let f x =");
  check(FILE, [["", "let a = 1\n", ""]], "let f x =");
});

test("a function typed at either edge is not taken for it", () => {
  check(FILE, [["let a = 1\n", "", "let b = 0\n"]], "let f x =");
  check(
    FILE,
    [
      ["  x", "", "\nlet b = 0"],
      ["", F, ""],
    ],
    undefined,
  );
});

test("it survives a new name", () => {
  check(FILE, [["\nlet ", "f", "g"]], "let g x =");
});

test("it is gone with its text, rather than on the next function", () => {
  check(FILE, [["", F, ""]], undefined);
  check(
    FILE,
    [
      ["", "let f x =\n", ""],
      ["", "  x\n", ""],
    ],
    undefined,
  );
});

test("it finds its function after a move, or when the whole text is replaced", () => {
  check(
    FILE,
    [
      ["", F, ""],
      ["let z = 2\n", "", F],
    ],
    "let f x =",
  );
  check(FILE, [["", `let a = 1\n${F}let z = 2\n`, "(* new *)\r\nlet f x =\r\n  0\r\n"]], "let f x =\r");
});

test("it does not pass to a twin that shadows it", () => {
  check(`«let f x =\n  x»\nlet f x =\n  0\n`, [["", F, ""]], undefined);
});

test("it keeps its place while another function swallows it", () => {
  const anchor = new Anchor(0);
  anchor.settle("f x", { start: 0, end: 3 });
  anchor.apply({ rangeOffset: 0, rangeLength: 0, text: "g = " });
  assert.ok(anchor.settle("g = f x", { start: 0, end: 7 }));
  assert.equal(anchor.locate("g = f x"), 4);
});

test("an answer for some other function is refused", () => {
  const text = FILE.replace(/[«»]/g, "");
  const anchor = new Anchor(12);
  assert.ok(anchor.settle(text, { start: 10, end: 23 }));
  assert.ok(!anchor.settle(text, { start: 24, end: 33 }));
  assert.equal(anchor.locate(text), 10);
});
