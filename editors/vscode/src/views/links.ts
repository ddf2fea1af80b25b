// Reads a view's map in both directions. Works on plain positions, without VS Code.

interface Point {
  line: number;
  character: number;
}

export interface Stretch {
  start: Point;
  end: Point;
}

export interface Link {
  source: Stretch;
  view: Stretch;
}

interface Run {
  first: number;
  last: number;
}

/** The links that a place in the source picks out. */
export interface Linked {
  /** The code of the expression itself. */
  own: Link[];
  /** The code of the expressions inside it. */
  nested: Link[];
}

/**
 * A selection picks all that it covers, and a cursor the innermost expression around it. Between the expressions of
 * a line, as on its indentation or a keyword, the cursor picks all that start on that line.
 */
export function linksFromSource(map: readonly Link[], place: Stretch): Linked {
  const covered = isEmpty(place) ? [] : map.filter(({ source }) => contains(place, source));
  if (covered.length > 0) {
    return covered.some(({ source }) => same(source, place)) ? linksOf(map, place) : { own: covered, nested: [] };
  }
  const innermost = innermostAround(map, place);
  const { line } = place.start;
  const onLine = innermost?.start.line === line ? [] : map.filter(({ source }) => source.start.line === line);
  return innermost && onLine.length === 0 ? linksOf(map, innermost) : { own: onLine, nested: [] };
}

/** The different stretches of source that the selected lines of a view came from. */
export function sourcesOfLines(map: readonly Link[], selection: Stretch): Stretch[] {
  const [first, last] = [selection.start.line, lastLine(selection)];
  const selected = map.filter(({ view }) => view.start.line <= last && first <= lastLine(view));
  return distinctSources(selected);
}

/** Finds in one view the code for `sources`, which came from the same view or from another stage. */
export function linksFromSources(map: readonly Link[], sources: readonly Stretch[]): Linked {
  if (sources.length === 1 && sources[0]) {
    return linksFromSource(map, sources[0]);
  }
  const keys = new Set(sources.map(key));
  return { own: map.filter(({ source }) => keys.has(key(source))), nested: [] };
}

export function distinctSources(links: readonly Link[]): Stretch[] {
  return [...new Map(links.map(({ source }) => [key(source), source])).values()];
}

/** The links' lines in the view, as runs of neighbours from top to bottom. */
export function lineRuns(links: readonly Link[]): Run[] {
  const runs: Run[] = [];
  for (const { view } of links.toSorted((a, b) => a.view.start.line - b.view.start.line)) {
    const run = runs.at(-1);
    if (run && view.start.line <= run.last + 1) {
      run.last = Math.max(run.last, lastLine(view));
    } else {
      runs.push({ first: view.start.line, last: lastLine(view) });
    }
  }
  return runs;
}

function linksOf(map: readonly Link[], expression: Stretch): Linked {
  const inside = map.filter(({ source }) => contains(expression, source));
  return {
    own: inside.filter(({ source }) => same(source, expression)),
    nested: inside.filter(({ source }) => !same(source, expression)),
  };
}

/** Of two expressions that meet at the cursor, this is the one that starts there. */
function innermostAround(map: readonly Link[], place: Stretch): Stretch | undefined {
  let innermost: Stretch | undefined;
  for (const { source } of map) {
    if (!contains(source, place)) {
      continue;
    }
    if (!innermost || (compare(source.start, innermost.start) || compare(innermost.end, source.end)) > 0) {
      innermost = source;
    }
  }
  return innermost;
}

/** A stretch that ends at the start of a line has nothing of that line. */
function lastLine({ start, end }: Stretch): number {
  return end.character === 0 && end.line > start.line ? end.line - 1 : end.line;
}

function compare(a: Point, b: Point): number {
  return a.line - b.line || a.character - b.character;
}

function contains(outer: Stretch, inner: Stretch): boolean {
  return compare(outer.start, inner.start) <= 0 && compare(inner.end, outer.end) <= 0;
}

function same(a: Stretch, b: Stretch): boolean {
  return compare(a.start, b.start) === 0 && compare(a.end, b.end) === 0;
}

function isEmpty({ start, end }: Stretch): boolean {
  return compare(start, end) === 0;
}

function key({ start, end }: Stretch): string {
  return [start.line, start.character, end.line, end.character].join();
}
