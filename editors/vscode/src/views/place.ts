// Keeps a view's scroll position and cursor on the same code while its text is replaced, even by an error message.

import * as vscode from "vscode";
import { followLine } from "./followLine";
import { type Link, lineRuns, linksFromSource, type Stretch } from "./links";

interface Saved {
  text: string;
  visible: vscode.Range;
  selection: vscode.Selection;
}

export class Place {
  /** By the editor's column, since an editor is made anew whenever its tab comes to the front. */
  private readonly saved = new Map<vscode.ViewColumn | undefined, Saved>();
  private target: Stretch | undefined;
  private restorations = 0;

  /** Forgets the place. The next code opens at the lines for `target` in the source, or else at its top. */
  startAt(target: Stretch | undefined): void {
    this.saved.clear();
    this.target = target;
  }

  sourceEdited(): void {
    this.target = undefined;
  }

  /** Call this before the editor's code is replaced. A place that has not been restored yet stands. */
  save({ document, viewColumn, visibleRanges, selection }: vscode.TextEditor): void {
    const [first, last] = [visibleRanges[0], visibleRanges.at(-1)];
    this.restorations++;
    if (first && last && !this.saved.has(viewColumn)) {
      this.saved.set(viewColumn, { text: document.getText(), visible: first.union(last), selection });
    }
  }

  /** Call this once the editor shows the code that `map` is of. */
  async restore(editor: vscode.TextEditor, map: readonly Link[]): Promise<void> {
    const saved = this.saved.get(editor.viewColumn);
    if (this.target) {
      goToCode(editor, linksFromSource(map, this.target).own);
      this.target = undefined;
    } else if (saved) {
      goBack(editor, saved);
      // Until the window has answered, the editor still reports where the change of text threw it.
      const restoration = this.restorations;
      await vscode.commands.executeCommand("noop");
      if (restoration === this.restorations) {
        this.saved.delete(editor.viewColumn);
      }
    }
  }
}

function goToCode(editor: vscode.TextEditor, links: Link[]): void {
  const line = lineRuns(links)[0]?.first ?? 0;
  editor.selection = new vscode.Selection(line, 0, line, 0);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

function goBack(editor: vscode.TextEditor, { text, visible, selection }: Saved): void {
  const [before, after] = [text.split("\n"), editor.document.getText().split("\n")];
  const follow = (position: vscode.Position) => position.with(followLine(before, after, position.line));
  editor.selection = new vscode.Selection(follow(selection.anchor), follow(selection.active));
  // With the end of the text in sight, the visible lines do not tell the editor's height.
  const height = visible.end.line < before.length - 1 ? visible.end.line - visible.start.line + 1 : Infinity;
  const top = visible.start.line === 0 ? 0 : follow(visible.start).line + marginAbove(editor, height);
  editor.revealRange(new vscode.Range(top, 0, top, 0), vscode.TextEditorRevealType.AtTop);
}

/** How many lines VS Code leaves above one that it is asked to put at the top. */
function marginAbove({ document }: vscode.TextEditor, height: number): number {
  const settings = vscode.workspace.getConfiguration("editor", document);
  const sticky = settings.get("stickyScroll.enabled") ? settings.get("stickyScroll.maxLineCount", 0) : 0;
  const margin = Math.max(sticky, settings.get("cursorSurroundingLines", 0));
  return Math.min(margin, Math.floor(height / 2));
}
