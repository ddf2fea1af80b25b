// Runs a file in a terminal. As a task it needs no shell, and its terminal stays open after the program ends.

import * as path from "node:path";
import * as vscode from "vscode";
import { showError } from "./messages";
import type { Server } from "./server/server";

const TASK_TYPE = "cutaway";

export async function runFile(server: Server, document: vscode.TextDocument): Promise<void> {
  const program = await server.requireProgram();
  const file = program && (await save(document));
  if (!program || !file) {
    return;
  }
  // VS Code fills in such variables in a task's arguments and has no escape for them, so another file might run.
  if (/\$\{.*\}/.test(file)) {
    showError(`Cutaway cannot run ${file}, because VS Code takes the \${…} in its path for a variable.`);
    return;
  }

  const execution = new vscode.ProcessExecution(program, ["run", file], { cwd: path.dirname(file) });
  const name = `Run ${path.basename(file)}`;
  const task = new vscode.Task({ type: TASK_TYPE, file }, vscode.TaskScope.Workspace, name, "Cutaway", execution, []);
  task.presentationOptions = { clear: true, echo: false, focus: true, panel: vscode.TaskPanelKind.Dedicated };
  await stopEarlierRun(file);
  await vscode.tasks.executeTask(task);
}

/** The path under which the text is now on disk. Gives nothing if the user cancels or saving fails. */
async function save(document: vscode.TextDocument): Promise<string | undefined> {
  const saved = document.isDirty || document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  return saved?.fsPath;
}

async function stopEarlierRun(file: string): Promise<void> {
  const isOfFile = ({ task }: vscode.TaskExecution) =>
    task.definition.type === TASK_TYPE && task.definition.file === file;
  const earlier = vscode.tasks.taskExecutions.find(isOfFile);
  if (!earlier) {
    return;
  }
  await new Promise<void>((resolve) => {
    const listener = vscode.tasks.onDidEndTask(({ execution }) => {
      if (isOfFile(execution)) {
        listener.dispose();
        resolve();
      }
    });
    earlier.terminate();
  });
}
