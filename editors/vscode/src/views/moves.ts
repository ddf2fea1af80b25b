// Notices when the source of a view gets another URI: it or its folder is renamed, or it is saved for the first time.

import * as vscode from "vscode";
import type { View } from "./view";

export function followMoves(views: () => View[], moved: (view: View, source: vscode.Uri) => void): vscode.Disposable {
  function onRename({ files }: vscode.FileRenameEvent): void {
    for (const { oldUri, newUri } of files) {
      for (const view of views().filter(({ source }) => isAtOrUnder(source, oldUri))) {
        moved(view, newUri.with({ path: newUri.path + view.source.path.slice(oldUri.path.length) }));
      }
    }
  }

  // No event says which untitled document a new file came from, but its text does.
  function onSave(saved: vscode.TextDocument): void {
    for (const view of views()) {
      const document = view.sourceDocument;
      if (document?.isUntitled && document.getText().trimEnd() === saved.getText().trimEnd()) {
        moved(view, saved.uri);
      }
    }
  }

  return vscode.Disposable.from(
    vscode.workspace.onDidRenameFiles(onRename),
    vscode.workspace.onDidSaveTextDocument(onSave),
  );
}

function isAtOrUnder(uri: vscode.Uri, place: vscode.Uri): boolean {
  return `${uri.toString()}/`.startsWith(`${place.toString()}/`);
}
