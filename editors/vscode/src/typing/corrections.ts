// The corrections that one document is owed for what has been typed: doubled brackets, and indentation.
//
// VS Code drops an answer to on-type formatting if another key comes first, and the line would then stay as it is.
// Here a correction waits its turn, and is worked out again until it has been made on the text that it was for.

import { setTimeout as pause } from "node:timers/promises";
import * as vscode from "vscode";
import { type Edit, followCharacter } from "../edits";
import { Closers } from "./closers";
import { HandIndentation } from "./handIndentation";

/** Lets the language client send an edit before we ask about it, and news of a newer edit reach us. */
const PAUSE_MS = 2;
/** An editor that refuses this many edits of one version is read-only, or gone. */
const MAX_REFUSALS = 20;

export type AskFormatting = (position: vscode.Position) => vscode.ProviderResult<vscode.TextEdit[]>;

interface Key {
  /** Of the typed character. Nothing, once that has been deleted. */
  offset: number | undefined;
  character: string;
  ask: AskFormatting;
}

export class Corrections {
  private closers = new Closers();
  private byHand = new HandIndentation();
  private keys: Key[] = [];
  private isCorrecting = false;
  private isWorking = false;
  private refusals = 0;

  constructor(private readonly document: vscode.TextDocument) {}

  edited({ contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    // What an undo or a redo brings back stays as it is.
    if (reason !== undefined) {
      this.forget();
      return;
    }
    this.refusals = 0;
    const isOneKey = contentChanges.length === 1 && !this.isCorrecting;
    for (const edit of contentChanges) {
      const { start, isSingleLine } = edit.range;
      const line = isOneKey && isSingleLine ? this.document.lineAt(start.line).text : undefined;
      this.byHand.apply(edit, line?.slice(0, start.character));
      this.follow(edit);
    }
    void this.work();
  }

  /** `position` is the cursor after a key that the server formats on. */
  typed(position: vscode.Position, character: string, ask: AskFormatting): void {
    const after = character === "\n" ? position.with({ character: 0 }) : position;
    this.keys.push({ offset: this.document.offsetAt(after) - 1, character, ask });
    void this.work();
  }

  private forget(): void {
    this.closers = new Closers();
    this.byHand = new HandIndentation();
    this.keys = [];
  }

  private follow(edit: Edit): void {
    this.closers.apply(edit, (start, end) => this.document.getText(this.rangeOf(start, end)));
    for (const key of this.keys) {
      key.offset = key.offset === undefined ? undefined : followCharacter(key.offset, edit);
    }
  }

  private async work(): Promise<void> {
    if (this.isWorking) {
      return;
    }
    this.isWorking = true;
    try {
      while (this.closers.doubled.length > 0 || this.keys.length > 0) {
        await pause(PAUSE_MS);
        await (this.closers.doubled.length > 0 ? this.removeDoubled() : this.formatFirstKey());
      }
    } catch {
      // The editor has closed, or the server has failed and the language client has logged why.
      this.forget();
    } finally {
      this.isWorking = false;
      this.isCorrecting = false;
    }
  }

  private async removeDoubled(): Promise<void> {
    const doubled = this.closers.doubled.map(({ first, last }) => this.rangeOf(first, last + 1));
    // Something else may have been typed into the white space meanwhile.
    if (doubled.some((range) => this.document.getText(range).trim().length !== 1)) {
      this.closers = new Closers();
      return;
    }
    await this.make(doubled.map((range) => vscode.TextEdit.delete(range)));
  }

  private async formatFirstKey(): Promise<void> {
    const [key] = this.keys;
    if (key?.offset === undefined) {
      this.keys.shift();
      return;
    }
    const { version } = this.document;
    const answer = (await key.ask(this.cursorAfter(key.offset, key.character))) ?? [];
    const edits = answer.filter(({ range }) => !this.isIndentedByHand(range.start.line));
    if (version === this.document.version && (await this.make(edits))) {
      this.keys = this.keys.filter((other) => other !== key);
    }
  }

  private isIndentedByHand(line: number): boolean {
    const start = this.document.offsetAt(new vscode.Position(line, 0));
    return this.byHand.holds(start) && !this.document.lineAt(line).isEmptyOrWhitespace;
  }

  private cursorAfter(offset: number, character: string): vscode.Position {
    const position = this.document.positionAt(offset + 1);
    if (character !== "\n") {
      return position;
    }
    return position.with({ character: this.document.lineAt(position).firstNonWhitespaceCharacterIndex });
  }

  /** The editor refuses if it has a key that we have not yet heard of. */
  private async make(edits: vscode.TextEdit[]): Promise<boolean> {
    if (edits.length === 0) {
      return true;
    }
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document === this.document);
    const build = (builder: vscode.TextEditorEdit) => {
      // Unlike a replacement, an insertion takes the cursor along.
      for (const { range, newText } of edits) {
        builder.delete(range);
        builder.insert(range.end, newText);
      }
    };
    this.isCorrecting = true;
    const isMade = (await editor?.edit(build, { undoStopBefore: false, undoStopAfter: false })) ?? false;
    this.isCorrecting = false;
    if (!isMade && ++this.refusals >= MAX_REFUSALS) {
      this.forget();
    }
    return isMade;
  }

  private rangeOf(start: number, end: number): vscode.Range {
    return new vscode.Range(this.document.positionAt(start), this.document.positionAt(end));
  }
}
