// The commands in the palette. Each acts on the active editor's source, or on what the active view shows.

import * as vscode from "vscode";
import { isServed } from "./languages";
import { showError } from "./messages";
import { explainLeavingAlone, isLeftAlone } from "./ocamlFiles";
import { runFile } from "./run";
import type { Server } from "./server/server";
import { askChoices, pickStage } from "./views/choices";
import type { Subject } from "./views/view";
import type { Views } from "./views/views";

export function registerPaletteCommands(server: Server, views: Views): vscode.Disposable {
  const onSubject = (action: (subject: Subject) => Promise<void>) => async () => {
    const subject = activeSubject(views);
    if (subject && (await server.requireProgram())) {
      await action(subject);
    }
  };
  const show = (stage: string) => onSubject(({ document, position }) => views.show(document, position, stage));

  const commands = {
    "cutaway.showAssembly": show("asm"),
    "cutaway.showNativeCode": show("native"),
    "cutaway.showCps": show("cps"),
    "cutaway.showClosureConversion": show("closure"),
    "cutaway.showStage": onSubject((subject) => pickAndShow(server, views, subject)),
    "cutaway.runFile": onSubject(({ document }) => runFile(server, document)),
    "cutaway.restartServer": () => server.restart(),
  };
  return vscode.Disposable.from(
    ...Object.entries(commands).map(([name, action]) => vscode.commands.registerCommand(name, action)),
  );
}

/** Tells the user why, when there is none. */
function activeSubject(views: Views): Subject | undefined {
  const editor = vscode.window.activeTextEditor;
  const subject =
    editor && (views.subjectOf(editor.document) ?? { document: editor.document, position: editor.selection.active });
  if (subject && isServed(subject.document)) {
    return subject;
  }
  if (subject && isLeftAlone(subject.document)) {
    explainLeavingAlone();
  } else {
    showError("This command needs a source file that Cutaway knows, such as a .ml or .fl file.");
  }
  return undefined;
}

async function pickAndShow(server: Server, views: Views, { document, position }: Subject): Promise<void> {
  const choices = await askChoices(server, document.uri);
  const stage = choices && (await pickStage(choices));
  if (!stage) {
    return;
  }
  const wholeFile = { label: "Whole file", position: undefined };
  const hasFunctionView = position && !stage.wholeFile;
  const extent = hasFunctionView
    ? await vscode.window.showQuickPick([{ label: "This function", position }, wholeFile], { placeHolder: "Of what?" })
    : wholeFile;
  if (extent) {
    await views.show(document, extent.position, stage.name);
  }
}
