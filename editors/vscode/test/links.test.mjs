// Which lines of a view belong to a place in the source, and the other way round.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "./driver/typescript.mjs";

const { lineRuns, linksFromSource, linksFromSources, sourcesOfLines } = await importTypeScript("src/views/links.ts");

const SOURCE = "let f n =\n  if n = 0 then 1 else n * g (n - 2)\nlet h = a(b)";
/** The source of each line of the view. */
const ORIGINS = [SOURCE.slice(4, SOURCE.lastIndexOf("\n")), "n = 0", "n - 2", "g (n - 2)", "g (n - 2)", "1"];
ORIGINS.push("n * g (n - 2)", "g (n - 2)", "a", "(b)");

function point(offset) {
  const lines = SOURCE.slice(0, offset).split("\n");
  return { line: lines.length - 1, character: lines.at(-1).length };
}
const stretch = (piece) => ({ start: point(SOURCE.indexOf(piece)), end: point(SOURCE.indexOf(piece) + piece.length) });
const lines = (line, last, character = 1) => ({ start: { line, character: 0 }, end: { line: last, character } });
const MAP = ORIGINS.map((piece, line) => ({ source: stretch(piece), view: lines(line, line) }));
const numbers = (links) => links.map(({ view }) => view.start.line);

/** `marked` is a piece of the source with the cursor `‸` in it, or else the selection. */
function check(marked, own, nested = []) {
  const cursor = point(SOURCE.indexOf(marked.replace("‸", "")) + marked.indexOf("‸"));
  const linked = linksFromSource(MAP, marked.includes("‸") ? { start: cursor, end: cursor } : stretch(marked));
  assert.deepEqual([numbers(linked.own), numbers(linked.nested)], [own, nested], marked);
}

test("a cursor picks the innermost expression, with what is nested in it apart", () => {
  check("n ‸- 2", [2]);
  check("- 2‸)", [2]);
  check("‸g (", [3, 4, 7], [2]);
  check("n ‸* g", [6], [2, 3, 4, 7]);
  check("a‸(b)", [9]);
});

test("between expressions, a cursor picks those of its line", () => {
  check("‸  if", [1, 2, 3, 4, 5, 6, 7]);
  check("th‸en", [1, 2, 3, 4, 5, 6, 7]);
  check("l‸et f", [0]);
  assert.deepEqual(linksFromSource(MAP, lines(7, 7, 0)), { own: [], nested: [] });
});

test("a selection picks what it covers, or else the expression around it", () => {
  check("n = 0 then 1", [1, 5]);
  check("- 2", [2]);
});

test("lines of a view lead to their source, and from there to the same code in any view", () => {
  assert.deepEqual(sourcesOfLines(MAP, lines(3, 3, 0)), [stretch("g (n - 2)")]);
  const sources = sourcesOfLines(MAP, lines(3, 6, 0));
  assert.deepEqual(sources, [stretch("g (n - 2)"), stretch("1")]);
  assert.deepEqual(lineRuns(linksFromSources(MAP, sources).own), [
    { first: 3, last: 5 },
    { first: 7, last: 7 },
  ]);
  assert.deepEqual(linksFromSources(MAP, sourcesOfLines(MAP, lines(20, 20))), { own: [], nested: [] });
});
