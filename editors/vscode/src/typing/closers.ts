// Finds the closing brackets that are there twice, once from the editor and once from the keyboard.
//
// VS Code lets a typed bracket take the place of the one that it added, but only until the pair spans two lines:
//
//     (define (f x)
//       x))           typing this one `)` would leave two

import { type Edit, followCharacter } from "../edits";

const PAIRS = ["()", "[]", "{}"];

/** The offsets of two characters. */
interface Ends {
  first: number;
  last: number;
}

export class Closers {
  /** What should be deleted: the editor's closers, each with the white space before it. */
  doubled: Ends[] = [];
  /** The pairs that the editor closed and in which the user is typing, the innermost last. */
  private pairs: Ends[] = [];

  /** `read` gives a part of the text after the edit. */
  apply(edit: Edit, read: (start: number, end: number) => string): void {
    const { rangeOffset, text } = edit;
    const replacesCloser = this.pairs.some(({ last }) => followCharacter(last, edit) === undefined);
    if (text.trim() !== "") {
      this.pairs = this.pairs.filter(({ first, last }) => first < rangeOffset && rangeOffset <= last);
    }
    this.pairs = followAll(this.pairs, edit);
    this.doubled = followAll(this.doubled, edit);
    if (replacesCloser) {
      return;
    }
    if (PAIRS.includes(text)) {
      this.pairs.push({ first: rangeOffset, last: rangeOffset + 1 });
      return;
    }
    // A closer that starts a line comes with the new indentation that the editor gives that line.
    const closer = this.pairs.at(-1)?.last;
    if (closer === undefined || read(closer, closer + 1) !== text.trimStart()) {
      return;
    }
    const next = this.skipDoubled(rangeOffset + text.length);
    if (read(next, closer).trim() === "") {
      this.doubled.push({ first: next, last: closer });
      this.pairs.pop();
    }
  }

  private skipDoubled(offset: number): number {
    const here = this.doubled.find(({ first }) => first === offset);
    return here ? this.skipDoubled(here.last + 1) : offset;
  }
}

function followAll(all: Ends[], edit: Edit): Ends[] {
  return all.flatMap((ends) => {
    const first = followCharacter(ends.first, edit);
    const last = followCharacter(ends.last, edit);
    return first === undefined || last === undefined ? [] : [{ first, last }];
  });
}
