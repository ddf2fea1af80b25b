// Keeps track of where a function is while its file is edited. Works on plain offsets, without VS Code.

import type { Edit, Span } from "../edits";

export class Anchor {
  /** What the function is called, if no other was called so, and the first line from which that was learnt. */
  name: { path: string | undefined; firstLine: string } | undefined;
  /** What is left of the function's text. Nothing, once all of it has been deleted. */
  private span: Span | undefined;
  /** The function's first line, if no other line is like it. It finds the function again after a move or an undo. */
  private landmark: { line: string; column: number } | undefined;
  /** The place in a text that was closed, which holds again if the same text comes back. */
  private suspended: { text: string; span: Span } | undefined;
  private settled = false;
  /** Whether the span still starts on the character that the server last showed to be the function's first. */
  private startIntact = false;

  constructor(offset: number) {
    this.span = { start: offset, end: offset };
  }

  copy(): Anchor {
    return Object.assign(new Anchor(0), this);
  }

  /** Where the function starts. Nothing, if it is gone. */
  locate(text: string): number | undefined {
    if (this.suspended?.text === text) {
      this.span = this.suspended.span;
    }
    this.suspended = undefined;
    if (!this.span && this.landmark) {
      const lineStart = findOnlyLine(text, this.landmark.line);
      if (lineStart !== undefined) {
        this.span = { start: lineStart + this.landmark.column, end: lineStart + this.landmark.line.length };
      }
    }
    return this.span?.start;
  }

  /** Where to ask for the function: just inside it, since its very start may also be the end of a neighbour. */
  probe(text: string): number | undefined {
    const start = this.locate(text);
    return start === undefined ? undefined : Math.min(start + 1, this.span?.end ?? start);
  }

  /** Takes on the extent of the function that the server answered for, unless that is some other function. */
  settle(text: string, extent: Span): boolean {
    const overlaps = this.span && this.span.start < extent.end && extent.start < this.span.end;
    if (this.settled && !overlaps) {
      return false;
    }
    // A function that is being typed above may swallow ours for a moment, and must not inherit the view.
    const start = this.startIntact && this.span ? Math.max(this.span.start, extent.start) : extent.start;
    const lineStart = text.lastIndexOf("\n", start) + 1;
    const line = lineAt(text, lineStart);
    this.landmark = findOnlyLine(text, line) === undefined ? undefined : { line, column: start - lineStart };
    this.span = { start, end: extent.end };
    this.settled = true;
    this.startIntact = true;
    return true;
  }

  /** Text that is inserted at either edge stays outside, since it may be the start of another function. */
  apply({ rangeOffset: from, rangeLength, text }: Edit): void {
    if (!this.span) {
      return;
    }
    const { start, end } = this.span;
    const to = from + rangeLength;
    const growth = text.length - rangeLength;
    this.startIntact &&= to <= start || from > start;
    if (to <= start) {
      this.span = { start: start + growth, end: end + growth };
    } else if (from <= start && to >= end) {
      this.span = undefined;
    } else if (from < end) {
      this.span = { start: from <= start ? from + text.length : start, end: to < end ? end + growth : from };
    }
  }

  moveTo(span: Span): void {
    this.span = span;
    this.startIntact = false;
  }

  /** For when the text may change unobserved. */
  suspend(text: string): void {
    if (this.span) {
      this.suspended = { text, span: this.span };
    }
    this.span = undefined;
  }
}

export function lineAt(text: string, start: number): string {
  const end = text.indexOf("\n", start);
  return text.slice(start, end < 0 ? undefined : end).trimEnd();
}

/** Where the line starts, if the text has it exactly once. */
function findOnlyLine(text: string, line: string): number | undefined {
  const starts = [];
  for (let at = text.indexOf(line); line !== "" && at >= 0 && starts.length < 2; at = text.indexOf(line, at + 1)) {
    if ((at === 0 || text[at - 1] === "\n") && lineAt(text, at) === line) {
      starts.push(at);
    }
  }
  return starts.length === 1 ? starts[0] : undefined;
}
