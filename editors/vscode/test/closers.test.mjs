// A typed closing bracket replaces the one that the editor added, and never one of the user's own.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "./driver/typescript.mjs";

const { Closers } = await importTypeScript("src/typing/closers.ts");

/** Inserts each text at the `‸`, or at a given offset. A pair leaves the cursor inside it, as the editor does. */
function check(marked, insertions, expected) {
  const closers = new Closers();
  let cursor = marked.indexOf("‸");
  let text = marked.replace("‸", "");
  for (const insertion of insertions) {
    const { at, inserted } = typeof insertion === "string" ? { at: cursor, inserted: insertion } : insertion;
    text = text.slice(0, at) + inserted + text.slice(at);
    closers.apply({ rangeOffset: at, rangeLength: 0, text: inserted }, (start, end) => text.slice(start, end));
    if (at <= cursor) {
      cursor += /^(\(\)|\{\})$/.test(inserted) ? 1 : inserted.length;
    }
  }
  for (const { first, last } of closers.doubled.toReversed()) {
    text = text.slice(0, first) + text.slice(last + 1);
  }
  assert.equal(text, expected);
}

test("a closer on a later line takes the place of the editor's", () => {
  check("‸", ["()", "f", "\n", "x", ")"], "(f\nx)");
});

test("so do several, before the first has been removed", () => {
  check("‸", ["()", "f ", "()", "g", "\n", "x", ")", " y", ")", ")"], "(f (g\nx) y))");
});

test("the line on which the editor put its closer goes with it", () => {
  check("t = ‸", ["{}", "a", { at: 6, inserted: "\n" }, { at: 6, inserted: "}" }], "t = {a}");
});

test("indenting a line does not end the pair", () => {
  check("‸", ["()", "f", "\n", "x", { at: 0, inserted: "  " }, ")"], "  (f\nx)");
});

test("the user's own closer stays", () => {
  check("(f\nx‸)", [")"], "(f\nx))");
});

test("the editor's closer stays if text is before it, or the kind differs", () => {
  check("‸", ["()", "f x", { at: 2, inserted: ")" }], "(f) x)");
  check("‸", ["()", "f", "}"], "(f})");
});

test("after typing elsewhere, the editor's closer is the user's own", () => {
  check("a ‸", ["()", "f", "\n", { at: 0, inserted: "b" }, ")"], "ba (f\n))");
});

test("a closer counts when the editor indents its line in the same edit, and not when it is typed over", () => {
  const typed = (text, edit) => {
    const closers = new Closers();
    closers.apply({ rangeOffset: 0, rangeLength: 0, text: "()" }, () => ")");
    closers.apply({ rangeOffset: 1, rangeLength: 0, text: "()" }, () => ")");
    closers.apply({ rangeOffset: 2, rangeLength: 0, text: "\n  " }, () => ")");
    closers.apply(edit, (start, end) => text.slice(start, end));
    return closers.doubled;
  };
  assert.deepEqual(typed("((\n )))", { rangeOffset: 3, rangeLength: 2, text: " )" }), [{ first: 5, last: 5 }]);
  assert.deepEqual(typed("((\n  ))", { rangeOffset: 5, rangeLength: 1, text: ")" }), []);
});
