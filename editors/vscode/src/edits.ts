// Edits and places as plain offsets, for the modules that work without VS Code.

export interface Span {
  start: number;
  end: number;
}

export interface Edit {
  rangeOffset: number;
  rangeLength: number;
  text: string;
}

/** Where the character at this offset is after the edit. Nothing, if the edit removes it. */
export function followCharacter(offset: number, { rangeOffset, rangeLength, text }: Edit): number | undefined {
  if (offset < rangeOffset) {
    return offset;
  }
  return offset < rangeOffset + rangeLength ? undefined : offset + text.length - rangeLength;
}
