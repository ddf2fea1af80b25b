// The entry point: makes the extension's parts and connects them.

import * as vscode from "vscode";
import { registerPaletteCommands } from "./commands";
import { libraryNavigation, provideLibrary } from "./library";
import { adoptOcamlFiles } from "./ocamlFiles";
import { endRuns, runFile } from "./run";
import type { ServerCommands } from "./server/protocol";
import { Server } from "./server/server";
import { persistentSuggestions } from "./typing/suggestions";
import { Typing } from "./typing/typing";
import { registerSwitchCommands } from "./views/switching";
import { Views } from "./views/views";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const open = (uri: string) => vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
  const commands: ServerCommands = {
    "cutaway.showView": async (uri, position, stage) => {
      const place = position ? new vscode.Position(position.line, position.character) : undefined;
      await views.show(await open(uri), place, stage);
    },
    "cutaway.run": async (uri) => runFile(server, await open(uri)),
  };
  const typing = new Typing();
  const features = { ...libraryNavigation, ...persistentSuggestions, ...typing.middleware };
  const server = new Server(context.extensionPath, commands, features);
  const views = new Views(server);
  context.subscriptions.push(
    server,
    views,
    typing,
    provideLibrary(server),
    registerPaletteCommands(server, views),
    registerSwitchCommands(server, views),
    adoptOcamlFiles(context.globalState),
  );
  server.startOnDemand();
  running = server;
}

export async function deactivate(): Promise<void> {
  endRuns();
  await running?.stop();
}
