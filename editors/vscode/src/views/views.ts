// Shows views as read-only documents, one for each file and stage, and tells them what happens to their sources.

import * as vscode from "vscode";
import type { Server } from "../server/server";
import { StaleMarks } from "./staleMarks";
import { remark, type Subject, View, VIEW_SCHEME } from "./view";

export class Views implements vscode.TextDocumentContentProvider, vscode.Disposable {
  /** By the view's own URI. */
  private readonly views = new Map<string, View>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly staleMarks = new StaleMarks(() => this.visible());
  private readonly subscriptions: vscode.Disposable;

  readonly onDidChange = this.changed.event;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      this.staleMarks,
      vscode.workspace.registerTextDocumentContentProvider(VIEW_SCHEME, this),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) {
          this.tell(this.viewsOf(document), (view) => view.sourceEdited(contentChanges));
        }
      }),
      vscode.workspace.onDidOpenTextDocument((opened) => this.tell(this.viewsOf(opened), (view) => view.invalidate())),
      vscode.workspace.onDidCloseTextDocument((closed) =>
        this.tell(this.viewsOf(closed), (view) => view.sourceClosed()),
      ),
      server.onDidChange(() => this.tell([...this.views.values()], (view) => view.invalidate())),
      vscode.window.onDidChangeVisibleTextEditors(() => this.refreshVisible()),
      vscode.window.tabGroups.onDidChangeTabs(({ closed }) => closed.forEach((tab) => this.tabClosed(tab))),
    );
  }

  /** Opens a view beside its source and leaves the focus where it is. */
  async show(source: vscode.TextDocument, position: vscode.Position | undefined, stage: string): Promise<void> {
    const view = this.viewsOf(source).find((candidate) => candidate.stage === stage) ?? this.create(source, stage);
    view.aimAt({ document: source, position });
    await vscode.window.showTextDocument(view.uri, {
      viewColumn: this.columnFor(view),
      preserveFocus: true,
      preview: false,
      selection: new vscode.Range(0, 0, 0, 0),
    });
    this.refreshVisible();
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

  dispose(): void {
    this.subscriptions.dispose();
    this.views.forEach((view) => view.dispose());
  }

  private create(source: vscode.TextDocument, stage: string): View {
    const view = new View(source.uri, stage, this.server, (refreshed) => this.present(refreshed));
    this.views.set(view.uri.toString(), view);
    return view;
  }

  private viewsOf(source: vscode.TextDocument): View[] {
    return [...this.views.values()].filter((view) => view.isOf(source));
  }

  private visible(): { editor: vscode.TextEditor; view: View }[] {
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
    this.visible().forEach(({ view }) => view.refreshIfStale());
    this.staleMarks.update();
  }

  private present(view: View): void {
    this.changed.fire(view.uri);
    this.staleMarks.update();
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
