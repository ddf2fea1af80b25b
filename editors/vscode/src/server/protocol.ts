// What the server adds to the Language Server Protocol.

import { type Position, type Range, RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";

export interface ViewParams {
  textDocument: TextDocumentIdentifier;
  /** Left out for the whole file. */
  position?: Position;
  stage: string;
  /** As `--opt` takes them. Left out for the default ones. */
  passes?: string;
  /** The processor of native code. Left out for the server's own. */
  target?: string;
}

export interface ViewResult {
  text: string;
  language: string;
  map: { source: Range; view: Range }[];
  /** Parts of the text to draw the eye to. */
  marks?: Range[];
  /** The function or item whose code this is. */
  range?: Range;
}

export const viewRequest = new RequestType<ViewParams, ViewResult, void>("cutaway/view");

export interface StageChoice {
  name: string;
  title: string;
  summary: string;
  /** A view that is the language's own: no pass changes it. */
  own: boolean;
  /** Whether it cannot show one item alone. */
  wholeFile: boolean;
}

export interface PassChoice {
  name: string;
  summary: string;
  default: boolean;
}

export interface ViewChoices {
  stages: StageChoice[];
  passes: PassChoice[];
  /** The processors of native code, with the default first. An older server sends none. */
  targets?: string[];
}

export const choicesRequest = new RequestType<{ textDocument: TextDocumentIdentifier }, ViewChoices, void>(
  "cutaway/viewChoices",
);

export const librarySourceRequest = new RequestType<{ module: string }, { text: string } | null, void>(
  "cutaway/librarySource",
);

/** The commands in lenses and code actions that the editor carries out better than the server could. */
export interface ServerCommands {
  "cutaway.showView": (uri: string, position: Position | null, stage: string) => Promise<void>;
  "cutaway.run": (uri: string) => Promise<void>;
}
