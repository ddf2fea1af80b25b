// Shows views as read-only documents, and tells them what happens to their sources.

import * as vscode from "vscode";
import { shortName, VIEW_SCHEME } from "../languages";
import { showError } from "../messages";
import type { Server } from "../server/server";
import { askChoices, optionsFor, type ViewOptions } from "./choices";
import { explain } from "./glossary";
import { Highlights } from "./highlights";
import { Marks } from "./marks";
import { followMoves } from "./moves";
import { StaleMarks } from "./staleMarks";
import { remark, type Subject, View, type VisibleView } from "./view";

export class Views implements vscode.TextDocumentContentProvider, vscode.HoverProvider, vscode.Disposable {
  /** By the view's own URI. */
  private readonly views = new Map<string, View>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly staleMarks = new StaleMarks(() => this.visible());
  private readonly marks = new Marks();
  private readonly highlights = new Highlights(() => this.visible());
  /** The views whose tabs are giving way to others. */
  private readonly leaving = new Set<View>();
  private readonly subscriptions: vscode.Disposable;

  readonly onDidChange = this.changed.event;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      this.staleMarks,
      this.marks,
      this.highlights,
      vscode.languages.registerHoverProvider({ scheme: VIEW_SCHEME, language: "cutaway-ir" }, this),
      vscode.workspace.registerTextDocumentContentProvider(VIEW_SCHEME, this),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.uri.scheme === VIEW_SCHEME) {
          this.decorate();
        } else if (contentChanges.length > 0) {
          this.tell(this.viewsOf(document), (view) => view.sourceEdited(contentChanges));
        }
      }),
      vscode.workspace.onDidOpenTextDocument((opened) => this.tell(this.viewsOf(opened), (view) => view.invalidate())),
      vscode.workspace.onDidCloseTextDocument((closed) =>
        this.tell(this.viewsOf(closed), (view) => view.sourceClosed(closed.getText())),
      ),
      followMoves(
        () => [...this.views.values()],
        (view, source) => this.tell([view], () => view.sourceMoved(source)),
      ),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.views.get(String(editor?.document.uri))?.touch()),
      server.onDidChange(() => this.tell([...this.views.values()], (view) => view.invalidate())),
      vscode.window.onDidChangeVisibleTextEditors(() => this.refreshVisible()),
      vscode.window.tabGroups.onDidChangeTabs(({ closed }) => closed.forEach((tab) => this.tabClosed(tab))),
    );
  }

  /** Opens a view beside its source and leaves the focus where it is. */
  async show(source: vscode.TextDocument, position: vscode.Position | undefined, stageName: string): Promise<void> {
    const choices = await askChoices(this.server, source.uri);
    if (!choices) {
      return;
    }
    const stage = choices.stages.find(({ name }) => name === stageName);
    if (!stage) {
      const titles = choices.stages.map(({ title }) => title).join(", ");
      showError(`${shortName(source.uri)} has no such view. It has these: ${titles}.`);
      return;
    }
    // A tab of that stage is reused with the passes that it has, and one in sight before any other.
    const candidates = [...this.meantBy(source.uri).map(({ view }) => view), ...this.views.values()];
    const view =
      candidates.find((candidate) => candidate.isOf(source) && candidate.options.stage.name === stageName) ??
      this.create(source.uri, optionsFor(choices, stage));
    view.aimAt({ document: source, position }, this.highlights.focusIn(view));
    await this.open(view, this.columnFor(view), true);
  }

  /** Puts a view of the same subject in the tab's place. It takes a new tab, since a title is part of a URI. */
  async replace({ editor, view: old }: VisibleView, options: ViewOptions): Promise<void> {
    const { viewColumn } = editor;
    const isInColumn = ({ group }: vscode.Tab) => group.viewColumn === viewColumn;
    const isWanted = (view: View) => String(view.source) === String(old.source) && view.hasTitleFor(options);
    if (isWanted(old)) {
      return;
    }
    // A tab behind this one is reused. One in another column may be in sight, and keeps what it shows.
    const behind = [...this.views.values()].find((view) => isWanted(view) && tabsOf(view.uri).every(isInColumn));
    const view = behind ?? this.create(old.source, options);
    view.aimAt(old, this.highlights.focusIn(old));
    this.leaving.add(old);
    try {
      await this.open(view, viewColumn, editor !== vscode.window.activeTextEditor);
      await vscode.window.tabGroups.close(tabsOf(old.uri).filter(isInColumn), true);
    } finally {
      this.leaving.delete(old);
    }
    this.refreshVisible();
  }

  /** The views in sight that have this URI or this source: the one with the focus, then those last used. */
  meantBy(uri: vscode.Uri | undefined): VisibleView[] {
    const visible = this.visible().filter(({ view }) => [view.uri, view.source].map(String).includes(String(uri)));
    const focused = visible.find(({ editor }) => editor === vscode.window.activeTextEditor);
    return focused ? [focused] : visible.sort((a, b) => b.view.lastUsed - a.view.lastUsed);
  }

  /** What the document shows, if it is a view. */
  subjectOf(document: vscode.TextDocument): Subject | undefined {
    return this.views.get(document.uri.toString())?.subject;
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    // VS Code can reopen a closed tab, whose view has not kept up with its source.
    return (this.views.get(uri.toString())?.content ?? remark("This view has ended. Open it again from the source."))
      .text;
  }

  provideHover(document: vscode.TextDocument, { line, character }: vscode.Position): vscode.Hover | undefined {
    const isStage = this.views.get(document.uri.toString())?.options.stage.own === false;
    const entry = isStage ? explain(document.lineAt(line).text, character) : undefined;
    return entry && new vscode.Hover(entry.markdown, new vscode.Range(line, entry.start, line, entry.end));
  }

  dispose(): void {
    this.subscriptions.dispose();
    this.views.forEach((view) => view.dispose());
  }

  private create(source: vscode.Uri, options: ViewOptions): View {
    const view = new View(source, options, this.server, (refreshed) => this.present(refreshed));
    this.views.set(view.uri.toString(), view);
    return view;
  }

  private async open(view: View, viewColumn: vscode.ViewColumn | undefined, preserveFocus: boolean): Promise<void> {
    const selection = new vscode.Range(0, 0, 0, 0);
    await vscode.window.showTextDocument(view.uri, { viewColumn, preserveFocus, preview: false, selection });
    this.refreshVisible();
  }

  private viewsOf(source: vscode.TextDocument): View[] {
    return [...this.views.values()].filter((view) => view.isOf(source));
  }

  private visible(): VisibleView[] {
    return vscode.window.visibleTextEditors.flatMap((editor) => {
      const view = this.views.get(editor.document.uri.toString());
      return view ? [{ editor, view }] : [];
    });
  }

  private tell(views: View[], news: (view: View) => void): void {
    if (views.length > 0) {
      views.forEach(news);
      this.refreshVisible();
    }
  }

  /** A view behind another tab waits until it is seen, so that the server compiles only what someone reads. */
  private refreshVisible(): void {
    for (const shown of this.visible()) {
      const { view } = shown;
      if (view.hasTitleFor(view.options)) {
        view.refreshIfStale();
      } else if (!this.leaving.has(view)) {
        // Its source has a new name.
        void this.replace(shown, view.options);
      }
    }
    this.decorate();
  }

  /** A document gets its new text some time after the answer, so both events lead here. */
  private decorate(): void {
    for (const { editor, view } of this.visible()) {
      const map = view.mapFor(editor.document);
      if (map.length > 0) {
        void view.place.restore(editor, map);
      } else if (view.content.map.length === 0) {
        // A remark is short, and would be out of sight in an editor that was scrolled down.
        editor.revealRange(new vscode.Range(0, 0, 0, 0));
      }
    }
    this.staleMarks.update();
    this.marks.paint(this.visible());
    this.highlights.update();
  }

  private present(view: View): void {
    this.changed.fire(view.uri);
    this.decorate();
    const { language } = view.content;
    const document = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === view.uri.toString());
    if (document && language !== undefined && document.languageId !== language) {
      void vscode.languages.setTextDocumentLanguage(document, language);
    }
  }

  /** Where the view already is, else to the right of its source, but never on top of the source. */
  private columnFor(view: View): vscode.ViewColumn {
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
    const sourceColumn = editors.find((editor) => editor && view.isOf(editor.document))?.viewColumn;
    const ownColumn = tabsOf(view.uri).find(({ group }) => group.viewColumn !== sourceColumn)?.group.viewColumn;
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- VS Code numbers its columns in order
    return ownColumn ?? (sourceColumn === undefined ? vscode.ViewColumn.Beside : sourceColumn + 1);
  }

  private tabClosed({ input }: vscode.Tab): void {
    const view = input instanceof vscode.TabInputText ? this.views.get(input.uri.toString()) : undefined;
    if (view && tabsOf(view.uri).length === 0) {
      view.dispose();
      this.views.delete(view.uri.toString());
      // VS Code keeps the document for a while, and would show its last text if the tab were reopened.
      this.changed.fire(view.uri);
    }
  }
}

function tabsOf(uri: vscode.Uri): vscode.Tab[] {
  return vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString());
}
