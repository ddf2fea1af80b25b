// Underlines what the server marks in a view, such as the redex of each step.

import * as vscode from "vscode";
import { asRange, type VisibleView } from "./view";

export class Marks implements vscode.Disposable {
  private readonly style = vscode.window.createTextEditorDecorationType({
    textDecoration: "underline solid var(--vscode-editorInfo-foreground) 2px; text-underline-offset: 3px",
  });

  paint(views: VisibleView[]): void {
    for (const { editor, view } of views) {
      const marks = editor.document.getText() === view.content.text ? view.content.marks : undefined;
      editor.setDecorations(this.style, (marks ?? []).map(asRange));
    }
  }

  dispose(): void {
    this.style.dispose();
  }
}
