// Asks for the code of an anchor's function: at its place, or by its name once it has been retyped or pasted over.

import type { Span } from "../edits";
import { type Anchor, lineAt } from "./anchor";

export interface Definition {
  /** Its name, after those of the definitions around it. */
  path: string;
  name: Span;
  extent: Span;
}

export interface Questions<Code> {
  /** Without an extent, the code is a remark on why there is none. */
  codeAt(offset: number): Promise<{ code: Code; extent: Span | undefined }>;
  /** Each comes before those inside it. */
  definitions(): Promise<Definition[]>;
}

/** Gives nothing if the function is gone. */
export async function follow<Code>(anchor: Anchor, text: string, ask: Questions<Code>): Promise<Code | undefined> {
  const atPlace = await askAtPlace(anchor, text, ask);
  const path = anchor.name?.path;
  if (atPlace?.extent || path === undefined) {
    return atPlace?.code;
  }
  const namesake = onlyOne(await ask.definitions(), path);
  const place = anchor.probe(text);
  if (!namesake || (atPlace && place !== undefined && holds(namesake.extent, place))) {
    return atPlace?.code;
  }
  // What is left at the place may be the function itself, too broken to have a name. So the move must prove itself.
  const moved = anchor.copy();
  moved.moveTo(namesake.name);
  const atNamesake = await askAtPlace(moved, text, ask);
  if (atNamesake?.extent) {
    anchor.moveTo(namesake.name);
    anchor.settle(text, atNamesake.extent);
    return atNamesake.code;
  }
  return (atPlace ?? atNamesake)?.code;
}

/** Gives nothing if the place is gone, or is now part of some other function. */
async function askAtPlace<Code>(anchor: Anchor, text: string, ask: Questions<Code>) {
  const offset = anchor.probe(text);
  if (offset === undefined) {
    return undefined;
  }
  const answer = await ask.codeAt(offset);
  if (!answer.extent) {
    return answer;
  }
  if (!anchor.settle(text, answer.extent)) {
    return undefined;
  }
  await learnName(anchor, text, answer.extent, ask);
  return answer;
}

async function learnName(anchor: Anchor, text: string, extent: Span, ask: Questions<unknown>): Promise<void> {
  const firstLine = lineAt(text, extent.start);
  if (anchor.name?.firstLine === firstLine) {
    return;
  }
  const definitions = await ask.definitions();
  const own = definitions.find((it) => holds(extent, it.name.start) && it.extent.end >= extent.end);
  // A twin that comes later may be the new copy, pasted before the old one is deleted. An earlier twin is not.
  const isKnown = own && (own.path === anchor.name?.path || onlyOne(definitions, own.path));
  anchor.name = { path: isKnown ? own.path : undefined, firstLine };
}

function onlyOne(definitions: Definition[], path: string): Definition | undefined {
  const named = definitions.filter((definition) => definition.path === path);
  return named.length === 1 ? named[0] : undefined;
}

function holds({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}
