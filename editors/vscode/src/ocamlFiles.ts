// While `cutaway.ocamlFiles` is on, gives our OCaml grammar to the .ml files that no other extension claims.

import * as vscode from "vscode";
import { FALLBACK_OCAML, isMlFile } from "./languages";
import { ocamlFiles } from "./settings";

export function highlightOcamlFiles(): vscode.Disposable {
  // A change of language reopens a document. Adopting each one once lets the user choose plain text again.
  let adopted = new WeakSet<vscode.TextDocument>();

  function update(document: vscode.TextDocument): void {
    if (!isMlFile(document)) {
      return;
    }
    if (ocamlFiles.value && document.languageId === "plaintext" && !adopted.has(document)) {
      adopted.add(document);
      void vscode.languages.setTextDocumentLanguage(document, FALLBACK_OCAML);
    } else if (!ocamlFiles.value && document.languageId === FALLBACK_OCAML) {
      void vscode.languages.setTextDocumentLanguage(document, "plaintext");
    }
  }

  vscode.workspace.textDocuments.forEach(update);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(update),
    ocamlFiles.onDidChange(() => {
      adopted = new WeakSet();
      vscode.workspace.textDocuments.forEach(update);
    }),
  );
}
