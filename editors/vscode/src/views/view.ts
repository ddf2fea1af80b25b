// One view: a stage of one function or file, and the latest answer that holds for the source as it is now.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { type DocumentSymbol, DocumentSymbolRequest, LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import type { Edit, Span } from "../edits";
import { isServed, shortName, VIEW_SCHEME } from "../languages";
import { describeError } from "../messages";
import { viewRequest, type ViewResult } from "../server/protocol";
import type { Server } from "../server/server";
import { Anchor } from "./anchor";
import { describeOptions, type ViewOptions } from "./choices";
import { type Definition, follow } from "./follow";
import type { Link, Stretch } from "./links";
import { Place } from "./place";

/** Lets a burst of keys pass, and lets the language client send an edit before we ask about it. */
const REFRESH_DELAY_MS = 40;

/** The function at a position, or without one the whole document. */
export interface Subject {
  document: vscode.TextDocument;
  position: vscode.Position | undefined;
}

export interface VisibleView {
  editor: vscode.TextEditor;
  view: View;
}

/** An answer, or a remark in its place. A remark keeps the language that the view has. */
export type Content = Omit<ViewResult, "language"> & { language?: string };

export function remark(sentence: string): Content {
  return { text: sentence.replace(/^/gm, "// ") + "\n", map: [] };
}

export class View implements vscode.Disposable {
  readonly uri: vscode.Uri;
  readonly place = new Place();
  content = remark("Compiling…");
  /** When the content stopped being that of the source. Nothing, while it is current. */
  staleSince: number | undefined = Date.now();
  /** When the view was last asked for, or given the focus. */
  lastUsed = performance.now();
  private anchor: Anchor | undefined;
  /** The latest code for the present subject. */
  private code: string | undefined;
  private refreshing: vscode.Disposable | undefined;

  constructor(
    public source: vscode.Uri,
    readonly options: ViewOptions,
    private readonly server: Server,
    private readonly onDidRefresh: (view: View) => void,
  ) {
    // The path is the tab's title. The query keeps VS Code from reusing the text of a view that was closed.
    this.uri = vscode.Uri.from({ scheme: VIEW_SCHEME, path: titleOf(source, options), query: randomUUID() });
  }

  /** Whether the tab names these options, and the source as it is called now. */
  hasTitleFor(options: ViewOptions): boolean {
    return this.uri.path === titleOf(this.source, options);
  }

  touch(): void {
    this.lastUsed = performance.now();
  }

  get subject(): Subject | undefined {
    const document = this.sourceDocument;
    const offset = document && this.anchor?.probe(document.getText());
    return document && { document, position: offset === undefined ? undefined : document.positionAt(offset) };
  }

  get sourceDocument(): vscode.TextDocument | undefined {
    return vscode.workspace.textDocuments.find((document) => this.isOf(document));
  }

  isOf(document: vscode.TextDocument): boolean {
    return document.uri.toString() === this.source.toString();
  }

  /** The map, if it holds for the source as it is now and for the text that the view's document has now. */
  mapFor(shown: vscode.TextDocument): readonly Link[] {
    return this.staleSince === undefined && shown.getText() === this.content.text ? this.content.map : [];
  }

  /** Turns to a subject, or to that of another view, and opens at the code for `target`. */
  aimAt(subject: Subject | View, target: Stretch | undefined): void {
    this.anchor =
      subject instanceof View
        ? subject.anchor?.copy()
        : subject.position && new Anchor(subject.document.offsetAt(subject.position));
    this.code = undefined;
    this.place.startAt(target);
    this.touch();
    this.invalidate();
  }

  sourceEdited(edits: readonly Edit[]): void {
    edits.forEach((edit) => this.anchor?.apply(edit));
    this.place.sourceEdited();
    this.invalidate();
  }

  sourceClosed(text: string): void {
    this.anchor?.suspend(text);
    this.invalidate();
  }

  sourceMoved(source: vscode.Uri): void {
    const text = this.sourceDocument?.getText();
    if (text !== undefined) {
      this.anchor?.suspend(text);
    }
    this.source = source;
    this.invalidate();
  }

  /** Drops the request under way, whose answer would be for an earlier state. */
  invalidate(): void {
    this.staleSince ??= Date.now();
    this.dispose();
  }

  refreshIfStale(): void {
    if (this.staleSince === undefined || this.refreshing) {
      return;
    }
    const request = new vscode.CancellationTokenSource();
    const { token } = request;
    const timer = setTimeout(() => void this.refresh(token), REFRESH_DELAY_MS);
    this.refreshing = new vscode.Disposable(() => {
      clearTimeout(timer);
      request.cancel();
    });
  }

  dispose(): void {
    this.refreshing?.dispose();
    this.refreshing = undefined;
  }

  private async refresh(token: vscode.CancellationToken): Promise<void> {
    const content = await this.ask(token).catch((error: unknown) =>
      isOvertaken(error) ? undefined : remark(`The server could not make this view: ${describeError(error)}`),
    );
    if (token.isCancellationRequested) {
      return;
    }
    this.refreshing = undefined;
    if (content) {
      this.savePlace(content);
      this.content = content;
      this.staleSince = undefined;
      this.onDidRefresh(this);
    } else {
      // The edit was to another file, so nothing else will ask again.
      this.refreshIfStale();
    }
  }

  private savePlace(next: Content): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const showsCode = document.uri.toString() === this.uri.toString() && document.getText() === this.code;
      if (showsCode && next.text !== this.code) {
        this.place.save(editor);
      }
    }
    this.code = next.map.length > 0 ? next.text : this.code;
  }

  private async ask(token: vscode.CancellationToken): Promise<Content> {
    const client = await this.server.client();
    const document = this.sourceDocument;
    if (!document) {
      return remark(`${shortName(this.source)} is closed.`);
    }
    if (!isServed(document)) {
      return remark(`Cutaway is turned off for ${shortName(this.source)}.`);
    }
    if (!client) {
      return remark('The server is not running. Try "Cutaway: Restart Server".');
    }
    const { stage, passes, target } = this.options;
    const convert = client.code2ProtocolConverter;
    const textDocument = convert.asTextDocumentIdentifier(document);
    const askAt = async (offset: number | undefined) => {
      const position = offset === undefined ? undefined : convert.asPosition(document.positionAt(offset));
      const params = { textDocument, position, stage: stage.name, passes, target };
      return unlessCancelled(await client.sendRequest(viewRequest, params, token), token);
    };
    if (!this.anchor || stage.wholeFile) {
      return askAt(undefined);
    }
    const answer = await follow(this.anchor, document.getText(), {
      async codeAt(offset) {
        const code = await askAt(offset);
        return { code, extent: code.range && asSpan(document, code.range) };
      },
      async definitions() {
        const symbols = await client.sendRequest(DocumentSymbolRequest.type, { textDocument }, token);
        // VS Code tells the server that it takes a tree.
        return listDefinitions(document, unlessCancelled(symbols ?? [], token) as DocumentSymbol[], "");
      },
    });
    return answer ?? remark(`The code that this view followed is no longer in ${shortName(this.source)}.`);
  }
}

/** It must not end in the source's extension, or the view would get that language. */
function titleOf(source: vscode.Uri, options: ViewOptions): string {
  return `${describeOptions(options)} (${shortName(source)})`;
}

function listDefinitions(document: vscode.TextDocument, symbols: DocumentSymbol[], owner: string): Definition[] {
  return symbols.flatMap(({ name, range, selectionRange, children }) => {
    const path = `${owner}/${name}`;
    const definition = { path, name: asSpan(document, selectionRange), extent: asSpan(document, range) };
    return [definition, ...listDefinitions(document, children ?? [], path)];
  });
}

function asSpan(document: vscode.TextDocument, stretch: Stretch): Span {
  const { start, end } = asRange(stretch);
  return { start: document.offsetAt(start), end: document.offsetAt(end) };
}

/** An answer that comes after a cancellation is about an earlier text. */
function unlessCancelled<Answer>(answer: Answer, token: vscode.CancellationToken): Answer {
  if (token.isCancellationRequested) {
    throw new vscode.CancellationError();
  }
  return answer;
}

function isOvertaken(error: unknown): boolean {
  return error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
}

export function asRange({ start, end }: Stretch): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
