// The notation of the term stages is explained, and names and strings that look like it are not.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "./driver/typescript.mjs";

const { explain } = await importTypeScript("src/views/glossary.ts");

const at = (marked) => explain(marked.replace("‸", ""), marked.indexOf("‸"))?.markdown;

test("notation is explained", () => {
  assert.match(at("  let ‸cont f.k1(r1) ="), /continuation/);
  assert.match(at("  and ‸label f.join2(y) ="), /label/);
  assert.match(at("let ‸join f.join1(value, k) ="), /free variables as parameters/);
  assert.match(at("  ‸join otherwise() ="), /branches share/);
  assert.match(at("  let k1 = ‸closure(f.k1, k) in"), /Allocates a \*\*closure/);
  assert.match(at("  ‸%handler <- outer1;"), /`raise` goes to/);
  assert.match(at("  let t2 = %com‸pare(t1, x) in"), /primitive/);
});

test("names and strings are not", () => {
  for (const line of ["let ‸label = 3 in", "let ‸cont(x, k) =", "‸closure(x, k)", "‸join(a, k)", 'f("‸%d", k)']) {
    assert.equal(at(line), undefined, line);
  }
});
