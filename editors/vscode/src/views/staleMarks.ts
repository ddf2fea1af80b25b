// Dims and labels the editors whose view no longer matches its source.

import * as vscode from "vscode";
import type { VisibleView } from "./view";

/** Most answers come sooner than this, and dimming for each of them would flicker while the user types. */
const GRACE_MS = 200;

export class StaleMarks implements vscode.Disposable {
  private readonly dimmed = vscode.window.createTextEditorDecorationType({ opacity: "0.4" });
  private readonly labelled = vscode.window.createTextEditorDecorationType({
    after: {
      contentText: "out of date",
      margin: "0 0 0 2em",
      color: new vscode.ThemeColor("editorWarning.foreground"),
    },
  });
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly visibleViews: () => VisibleView[]) {}

  update(): void {
    clearTimeout(this.timer);
    let nextDue = Infinity;
    for (const { editor, view } of this.visibleViews()) {
      const remaining = (view.staleSince ?? Infinity) + GRACE_MS - Date.now();
      const marked = remaining <= 0;
      nextDue = marked ? nextDue : Math.min(nextDue, remaining);
      const top = editor.document.lineAt(editor.visibleRanges[0]?.start.line ?? 0).range;
      editor.setDecorations(this.dimmed, marked ? [new vscode.Range(0, 0, editor.document.lineCount, 0)] : []);
      editor.setDecorations(this.labelled, marked ? [top] : []);
    }
    if (nextDue < Infinity) {
      this.timer = setTimeout(() => this.update(), nextDue);
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.dimmed.dispose();
    this.labelled.dispose();
  }
}
