// A line of a view is found again after the view has changed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "./driver/typescript.mjs";

const { followLine } = await importTypeScript("src/views/followLine.ts");

/** Each word is a line, and `‸` marks the one that is followed. */
function check(before, after) {
  const lines = (text) => text.replace("‸", "").split(" ");
  const marked = (text) => text.split(" ").findIndex((line) => line.includes("‸"));
  assert.equal(followLine(lines(before), lines(after), marked(before)), marked(after));
}

test("a line moves with a change above it, and not with one below", () => {
  check("a b ‸c", "a x y b ‸c");
  check("a ‸b c", "a ‸b x y c");
  check("a x b x ‸b", "b x ‸b");
});

test("between two changes, a line is known by its neighbours, whatever its temporaries are called", () => {
  check("a x b c ‸x d e f", "A x x b c ‸x d e F");
  check("a b t1=5 ‸t2=6 t3=7 c d", "A t1=4 b t2=5 ‸t3=6 t4=7 c D");
});

test("a line that is rewritten keeps its number, and one that is gone gives way to what follows", () => {
  check("a ‸b c", "A ‸B C");
  check("a b ‸c d", "a ‸d");
  check("a b ‸c", "‸x");
});
