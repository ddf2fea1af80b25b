// What the server adds to the Language Server Protocol.

import { type Position, type Range, RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";

export interface ViewParams {
  textDocument: TextDocumentIdentifier;
  /** Left out for the whole file. */
  position?: Position;
  stage: string;
}

export interface ViewResult {
  text: string;
  language: string;
  map: { source: Range; view: Range }[];
}

export const viewRequest = new RequestType<ViewParams, ViewResult, void>("cutaway/view");

/** The commands in lenses and code actions that the editor carries out better than the server could. */
export interface ServerCommands {
  "cutaway.showView": (uri: string, position: Position | null, stage: string) => Promise<void>;
  "cutaway.run": (uri: string) => Promise<void>;
}
