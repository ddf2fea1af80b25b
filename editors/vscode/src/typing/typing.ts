// Hands what is typed in each source to that document's corrections.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { isServed } from "../languages";
import { Corrections } from "./corrections";

export class Typing implements vscode.Disposable {
  private readonly corrections = new WeakMap<vscode.TextDocument, Corrections>();
  /** The editor's own token is cancelled by the next key. */
  private readonly lifetime = new vscode.CancellationTokenSource();
  private readonly subscription = vscode.workspace.onDidChangeTextDocument((event) => {
    if (isServed(event.document)) {
      this.correctionsOf(event.document).edited(event);
    } else {
      this.corrections.delete(event.document);
    }
  });

  readonly middleware: Middleware = {
    provideOnTypeFormattingEdits: (document, position, character, options, _token, next) => {
      const ask = (at: vscode.Position) => next(document, at, character, options, this.lifetime.token);
      this.correctionsOf(document).typed(position, character, ask);
      return [];
    },
  };

  dispose(): void {
    this.subscription.dispose();
    this.lifetime.cancel();
  }

  private correctionsOf(document: vscode.TextDocument): Corrections {
    const corrections = this.corrections.get(document) ?? new Corrections(document);
    this.corrections.set(document, corrections);
    return corrections;
  }
}
