// Takes on the .ml files that no other extension claims, and asks once about those that one does.
//
// package.json cannot claim `.ml`: of two extensions that do, whichever loads last would get the files.

import * as vscode from "vscode";
import { FALLBACK_OCAML, isMlFile, USUAL_OCAML } from "./languages";
import { showError } from "./messages";
import { ocamlFiles } from "./settings";

const PLAIN_TEXT = "plaintext";
const HAS_ASKED = "hasAskedAboutOcamlFiles";

export function adoptOcamlFiles(memory: vscode.Memento): vscode.Disposable {
  // A change of language reopens a document. Adopting each one once lets the user choose plain text again.
  let adopted = new WeakSet<vscode.TextDocument>();

  function adopt(document: vscode.TextDocument): void {
    const isUnclaimed = isMlFile(document) && document.languageId === PLAIN_TEXT;
    if (isUnclaimed && ocamlFiles.value !== false && !adopted.has(document)) {
      adopted.add(document);
      void vscode.languages.setTextDocumentLanguage(document, FALLBACK_OCAML);
    }
  }

  function onOpen(document: vscode.TextDocument): void {
    adopt(document);
    if (document.languageId === USUAL_OCAML && ocamlFiles.value === undefined) {
      void askOnce(memory);
    } else if (document.languageId === FALLBACK_OCAML && ocamlFiles.value === false) {
      explainLeavingAlone();
    }
  }

  function applySetting(): void {
    if (ocamlFiles.value !== false) {
      vscode.workspace.textDocuments.forEach(adopt);
      return;
    }
    for (const document of vscode.workspace.textDocuments) {
      if (adopted.has(document) && document.languageId === FALLBACK_OCAML) {
        void vscode.languages.setTextDocumentLanguage(document, PLAIN_TEXT);
      }
    }
    adopted = new WeakSet();
  }

  vscode.workspace.textDocuments.forEach(onOpen);
  return vscode.Disposable.from(vscode.workspace.onDidOpenTextDocument(onOpen), ocamlFiles.onDidChange(applySetting));
}

/** Whether the document is OCaml, and only the setting keeps Cutaway from it. */
export function isLeftAlone(document: vscode.TextDocument): boolean {
  if (document.languageId === USUAL_OCAML) {
    return ocamlFiles.value !== true;
  }
  return ocamlFiles.value === false && (isMlFile(document) || document.languageId === FALLBACK_OCAML);
}

export function explainLeavingAlone(): void {
  showError("Cutaway leaves .ml files alone until you turn on cutaway.ocamlFiles.", {
    "Open Setting": () => ocamlFiles.reveal(),
  });
}

/** A no leaves the setting unset, so that Cutaway takes over if the other extension is removed. */
async function askOnce(memory: vscode.Memento): Promise<void> {
  if (memory.get(HAS_ASKED) === true) {
    return;
  }
  void memory.update(HAS_ASKED, true);
  const question = "Another extension looks after OCaml. Use Cutaway on .ml files too? Errors may then show twice.";
  if ((await vscode.window.showInformationMessage(question, "Yes", "No")) === "Yes") {
    await ocamlFiles.set(true);
  }
}
