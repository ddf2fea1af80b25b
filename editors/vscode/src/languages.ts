// Which documents go to the server. A new language needs its id here, and its grammar in package.json.

import * as vscode from "vscode";
import { ocamlFiles } from "./settings";

const SOURCE_LANGUAGES = ["fl", "subscript", "pasm", "jbc", "lambda", "kat", "scheme-r", "scheme-xsp", "flk"];

/** The server knows this scheme too, and gives a view no diagnostics, lenses or actions. */
export const VIEW_SCHEME = "cutaway-view";

/** The library's modules, read-only. */
export const LIBRARY_SCHEME = "cutaway-library";

/** The id that OCaml extensions use. It exists only while one of them is installed. */
export const USUAL_OCAML = "ocaml";

/** Our own id for OCaml. A grammar under the usual id would replace that of an OCaml extension. */
export const FALLBACK_OCAML = "cutaway-ocaml";

/** Leaves out views, and old revisions in a diff. */
const SCHEMES = ["file", "untitled"];

function servedLanguages(): string[] {
  switch (ocamlFiles.value) {
    case true:
      return [...SOURCE_LANGUAGES, FALLBACK_OCAML, USUAL_OCAML];
    case undefined:
      return [...SOURCE_LANGUAGES, FALLBACK_OCAML];
    case false:
      return SOURCE_LANGUAGES;
  }
}

function servedDocuments(): { language: string; scheme: string }[] {
  const sources = servedLanguages().flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme })));
  return [...sources, { language: "fl", scheme: LIBRARY_SCHEME }];
}

/** The sources, and the views of assembly, in which the server explains instructions and finds labels. */
export function syncedDocuments(): { language: string; scheme: string }[] {
  return [...servedDocuments(), { language: "pasm", scheme: VIEW_SCHEME }];
}

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(servedDocuments(), document) > 0;
}

/** The server's id for a language. */
export function protocolLanguage(languageId: string): string {
  return languageId === FALLBACK_OCAML ? USUAL_OCAML : languageId;
}

export function isMlFile(document: vscode.TextDocument): boolean {
  return document.uri.path.endsWith(".ml");
}

export function shortName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}
