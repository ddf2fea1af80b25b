// Remembers the line that the user last moved with Backspace or Tab, which on-type formatting then leaves alone.
//
// Such a column says what was meant, as when a step is moved into a branch, and the diagnostics read it. A typed space
// says nothing, since many people type a line's spaces on top of those that the editor has put there.

import { type Edit, followCharacter } from "../edits";

export class HandIndentation {
  /** The offset of the line end before that line. */
  private lineEnd: number | undefined;

  /** `before` is the text of the edit's line up to the edit. It is left out for an edit that is not the user's. */
  apply(edit: Edit, before?: string): void {
    this.lineEnd = this.lineEnd === undefined ? undefined : followCharacter(this.lineEnd, edit);
    const isSpaceBar = edit.text === " " && edit.rangeLength === 0;
    if (before !== undefined && /^[ \t]*$/.test(before + edit.text) && !isSpaceBar) {
      this.lineEnd = edit.rangeOffset - before.length - 1;
    }
  }

  holds(lineStart: number): boolean {
    return this.lineEnd === lineStart - 1;
  }
}
