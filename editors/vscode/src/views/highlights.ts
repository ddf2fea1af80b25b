// Highlights, in a source and its views, all that belongs with the cursor in one of them.

import * as vscode from "vscode";
import {
  distinctSources,
  lineRuns,
  type Link,
  linksFromSource,
  linksFromSources,
  sourcesOfLines,
  type Stretch,
} from "./links";
import { asRange, type View, type VisibleView } from "./view";

const STRONG = new vscode.ThemeColor("cutaway.linkBackground");
const FAINT = new vscode.ThemeColor("cutaway.nestedLinkBackground");

export class Highlights implements vscode.Disposable {
  private readonly styles = {
    ownLines: vscode.window.createTextEditorDecorationType({
      isWholeLine: true,
      backgroundColor: STRONG,
      overviewRulerColor: STRONG,
      overviewRulerLane: vscode.OverviewRulerLane.Full,
    }),
    nestedLines: vscode.window.createTextEditorDecorationType({ isWholeLine: true, backgroundColor: FAINT }),
    expression: vscode.window.createTextEditorDecorationType({ backgroundColor: STRONG, borderRadius: "2px" }),
  };
  private readonly subscriptions: vscode.Disposable;
  private lastMoved: vscode.TextEditor | undefined;
  private painted = new Set<vscode.TextEditor>();

  constructor(private readonly visibleViews: () => VisibleView[]) {
    this.subscriptions = vscode.Disposable.from(
      ...Object.values(this.styles),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
        // A click is reported before its editor is the active one.
        if (textEditor === vscode.window.activeTextEditor || kind === vscode.TextEditorSelectionChangeKind.Mouse) {
          this.lastMoved = textEditor;
          this.update({ reveal: true });
        }
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        // A view also becomes active by a click on one of its buttons, which should leave the highlights alone.
        if (editor && !this.visibleViews().some((visible) => visible.editor === editor)) {
          this.lastMoved = editor;
          this.update();
        }
      }),
    );
  }

  /** The place in the view's source that the highlights are about. */
  focusIn(view: View): Stretch | undefined {
    const focus = this.focus();
    return focus && view.isOf(focus.source) ? focus.places[0] : undefined;
  }

  /** Only a move of the cursor may `reveal`, so that nothing scrolls when a view catches up with typing. */
  update({ reveal } = { reveal: false }): void {
    const unpainted = this.painted;
    this.painted = new Set();
    this.paintFocus(reveal);
    for (const editor of vscode.window.visibleTextEditors) {
      if (unpainted.has(editor) && !this.painted.has(editor)) {
        this.paint(editor, {});
      }
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** The editor whose cursor leads, and the places in the source that this cursor stands for. */
  private focus() {
    const editor = vscode.window.visibleTextEditors.find((visible) => visible === this.lastMoved);
    const leader = editor ?? vscode.window.activeTextEditor;
    if (!leader) {
      return undefined;
    }
    const view = this.visibleViews().find((visible) => visible.editor === leader)?.view;
    if (!view) {
      return { leader, source: leader.document, places: [leader.selection] };
    }
    const source = view.sourceDocument;
    return source && { leader, source, places: sourcesOfLines(view.mapFor(leader.document), leader.selection) };
  }

  private paintFocus(reveal: boolean): void {
    const focus = this.focus();
    const views = this.visibleViews().filter(({ view }) => focus && view.isOf(focus.source));
    if (!focus || views.length === 0) {
      return;
    }
    const { leader, source, places } = focus;
    const sourceLeads = leader.document === source;
    const follow = (editor: vscode.TextEditor, ranges: vscode.Range[]) => {
      if (reveal && editor !== leader) {
        revealUnlessSeen(editor, ranges);
      }
    };

    const picked = views.flatMap(({ editor, view }) => {
      const map = view.mapFor(editor.document);
      const { own, nested } = sourceLeads ? linksFromSource(map, leader.selection) : linksFromSources(map, places);
      const ownLines = asLines(own);
      this.paint(editor, { ownLines, nestedLines: asLines(nested) });
      follow(editor, ownLines);
      return own;
    });

    // The user's own selection needs no second mark.
    const expressions = sourceLeads ? distinctSources(leader.selection.isEmpty ? picked : []) : places;
    const expression = outermost(expressions.map(asRange));
    for (const editor of vscode.window.visibleTextEditors.filter(({ document }) => document === source)) {
      this.paint(editor, { expression });
      follow(editor, sourceLeads ? [] : expression.map(({ start }) => new vscode.Range(start, start)));
    }
  }

  private paint(editor: vscode.TextEditor, ranges: Partial<Record<keyof typeof this.styles, vscode.Range[]>>): void {
    this.painted.add(editor);
    for (const [name, style] of Object.entries(this.styles)) {
      editor.setDecorations(style, ranges[name as keyof typeof ranges] ?? []);
    }
  }
}

function asLines(links: Link[]): vscode.Range[] {
  return lineRuns(links).map(({ first, last }) => new vscode.Range(first, 0, last, 0));
}

/** The colour is translucent, so one range inside another would look like a stronger highlight. */
function outermost(ranges: vscode.Range[]): vscode.Range[] {
  const kept: vscode.Range[] = [];
  for (const range of ranges.toSorted((a, b) => a.start.compareTo(b.start) || b.end.compareTo(a.end))) {
    if (!kept.at(-1)?.contains(range)) {
      kept.push(range);
    }
  }
  return kept;
}

function revealUnlessSeen(editor: vscode.TextEditor, ranges: vscode.Range[]): void {
  const isSeen = (range: vscode.Range) => editor.visibleRanges.some((visible) => visible.contains(range));
  if (ranges[0] && !ranges.some(isSeen)) {
    editor.revealRange(ranges[0], vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }
}
