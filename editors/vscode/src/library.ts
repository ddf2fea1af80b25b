// Shows the library's modules read-only, under URIs that outlive the server and its temporary folder.
//
// It is a file system, since VS Code does not reopen the documents of a content provider after a reload.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { LIBRARY_SCHEME } from "./languages";
import { librarySourceRequest } from "./server/protocol";
import type { Server } from "./server/server";

/** The server knows a module by this end of a path, in its temporary folder or under any scheme. */
const MODULE_PATH = /\/cutaway-[^/]*\/library\/([^/]+)\.fl$/;

type Places = vscode.Definition | vscode.LocationLink[] | null | undefined;

/** Leads to our copy of a module, in place of the server's temporary file. */
export const libraryNavigation: Middleware = {
  provideDefinition: async (document, position, token, next) =>
    redirect(await next(document, position, token), document),
  provideTypeDefinition: async (document, position, token, next) =>
    redirect(await next(document, position, token), document),
};

async function redirect(places: Places, from: vscode.TextDocument): Promise<Places> {
  for (const place of [places].flat()) {
    if (place instanceof vscode.Location && place.uri.toString() !== from.uri.toString()) {
      place.uri = (await lastingCopy(place.uri)) ?? place.uri;
    }
  }
  return places;
}

async function lastingCopy(file: vscode.Uri): Promise<vscode.Uri | undefined> {
  const module = MODULE_PATH.exec(file.path)?.[1];
  if (module === undefined) {
    return undefined;
  }
  const copy = vscode.Uri.from({ scheme: LIBRARY_SCHEME, path: `/cutaway-ocaml/library/${module}.fl` });
  // An older server cannot give a module's text.
  return vscode.workspace.fs.stat(copy).then(
    () => copy,
    () => undefined,
  );
}

export function provideLibrary(server: Server): vscode.Disposable {
  async function readFile(uri: vscode.Uri): Promise<Uint8Array> {
    const module = MODULE_PATH.exec(uri.path)?.[1];
    if (module === undefined) {
      throw vscode.FileSystemError.FileNotFound(uri);
    }
    const client = await server.requireClient();
    if (!client) {
      throw vscode.FileSystemError.Unavailable("Cutaway's server is not running.");
    }
    const source = await client.sendRequest(librarySourceRequest, { module });
    if (!source) {
      throw vscode.FileSystemError.FileNotFound(uri);
    }
    return Buffer.from(source.text);
  }

  const refuse = (uri: vscode.Uri) => {
    throw vscode.FileSystemError.NoPermissions(uri);
  };
  const nothing = () => new vscode.Disposable(() => undefined);
  const files: vscode.FileSystemProvider = {
    readFile,
    stat: async (uri) => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: (await readFile(uri)).length }),
    readDirectory: () => [],
    onDidChangeFile: nothing,
    watch: nothing,
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
  };
  const options = { isCaseSensitive: true, isReadonly: true };
  return vscode.workspace.registerFileSystemProvider(LIBRARY_SCHEME, files, options);
}
