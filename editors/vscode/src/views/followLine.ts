// Finds a line of a view again after the view has changed. Works on plain lines, without VS Code.

/** Code repeats itself, so a line is known by this many neighbours on either side. */
const CONTEXT = 4;

/** The number in `after` of the line that had this number in `before`, or of what has taken its place. */
export function followLine(before: readonly string[], after: readonly string[], line: number): number {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) {
    head++;
  }
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) {
    tail++;
  }
  if (line < head) {
    return line;
  }
  if (line >= before.length - tail) {
    return line + after.length - before.length;
  }

  // Temporaries and labels are numbered in order, so one more of them renames all that follow.
  const shape = (text: string | undefined) => text?.replace(/(?<=[A-Za-z])\d+|\s+/g, "");
  const changed = after.slice(head, after.length - tail).map(shape);
  const context = Array.from({ length: 2 * CONTEXT + 1 }, (_, index) => shape(before[line - CONTEXT + index]));
  let best = { line: Math.min(line, after.length - tail, after.length - 1), likeness: 0 };
  changed.forEach((text, index) => {
    if (text !== context[CONTEXT]) {
      return;
    }
    const candidate = head + index;
    const alike = context.filter((neighbour, at) => neighbour === shape(after[candidate - CONTEXT + at]));
    const isNearer = Math.abs(candidate - line) < Math.abs(best.line - line);
    // A line that matches without its neighbours is some other instruction of the same kind.
    if (alike.length > CONTEXT && (alike.length > best.likeness || (alike.length === best.likeness && isNearer))) {
      best = { line: candidate, likeness: alike.length };
    }
  });
  return best.line;
}
