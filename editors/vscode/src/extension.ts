// The entry point: makes the extension's parts and connects them.

import * as vscode from "vscode";
import { registerPaletteCommands } from "./commands";
import { highlightOcamlFiles } from "./ocamlFiles";
import { runFile } from "./run";
import { Server } from "./server/server";
import { registerSwitchCommands } from "./views/switching";
import { Views } from "./views/views";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const open = (uri: string) => vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
  const server: Server = new Server(context.extensionPath, {
    "cutaway.showView": async (uri, position, stage) => {
      const place = position ? new vscode.Position(position.line, position.character) : undefined;
      await views.show(await open(uri), place, stage);
    },
    "cutaway.run": async (uri) => runFile(server, await open(uri)),
  });
  const views = new Views(server);
  context.subscriptions.push(
    server,
    views,
    registerPaletteCommands(server, views),
    registerSwitchCommands(server, views),
    highlightOcamlFiles(),
  );
  server.startOnDemand();
  running = server;
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
