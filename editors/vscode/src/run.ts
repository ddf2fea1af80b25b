// Runs a file in a terminal of its own. A task would save every other file too, and would outlive the window.

import * as path from "node:path";
import * as vscode from "vscode";
import { LIBRARY_SCHEME } from "./languages";
import { showError } from "./messages";
import type { Server } from "./server/server";
import { watchWindow } from "./windowWatch";

/**
 * A terminal closes with its process, so this waits for a key after the program, which is in its arguments.
 * The trap lets it outlive Ctrl+C, and `cat` drops the input that the program left unread.
 */
const RUN_AND_WAIT = String.raw`
trap : INT
"$@"
status=$?
stty -icanon -echo -isig min 0 time 0
cat >/dev/null
printf '\n\033[2mEnded with status %d. Press any key to close.\033[0m' "$status"
stty min 1
dd bs=1 count=1 >/dev/null 2>&1
exit 0
`;

interface Run {
  terminal: vscode.Terminal;
  /** The id of the terminal's process, once that has started. */
  shell?: number;
}

/** Each file's latest run. */
const runs = new Map<string, Run>();
let windowWatch: vscode.Disposable | undefined;

export async function runFile(server: Server, document: vscode.TextDocument): Promise<void> {
  if (document.uri.scheme === LIBRARY_SCHEME) {
    showError("This is a module of the library. Run a file that uses it.");
    return;
  }
  const program = await server.requireProgram();
  if (!program || !(await requireTrust())) {
    return;
  }
  const file = await save(document);
  if (!file) {
    return;
  }
  // VS Code fills in such variables in a terminal's arguments and has no escape for them, so another file might run.
  if (/\$\{.*\}/.test(file)) {
    showError(`Cutaway cannot run ${file}, because VS Code takes the \${…} in its path for a variable.`);
    return;
  }

  const terminal = vscode.window.createTerminal({
    ...shellFor(program, file),
    name: `Run ${path.basename(file)}`,
    cwd: path.dirname(file),
    isTransient: true,
    // Some extensions type into each terminal that starts in sight, and the program would read that.
    hideFromUser: true,
  });
  terminal.show();
  runs.get(file)?.terminal.dispose();
  const run: Run = { terminal };
  runs.set(file, run);
  windowWatch ??= watchWindow(endRuns);
  run.shell = await terminal.processId;
}

/** For when the window goes. */
export function endRuns(): void {
  windowWatch?.dispose();
  windowWatch = undefined;
  for (const { terminal, shell } of runs.values()) {
    // A window in a browser reports its terminals as closed, and is gone before it has closed them.
    const isAlive = !terminal.exitStatus || terminal.exitStatus.reason === vscode.TerminalExitReason.Shutdown;
    if (isAlive && shell !== undefined && shell > 0) {
      hangUp(shell);
    }
  }
}

/** The program gets the signal too, as its terminal's shell ends. */
function hangUp(shell: number): void {
  try {
    process.kill(shell, "SIGHUP");
  } catch {
    // It has just ended, or this is Windows, where the window does close its terminals.
  }
}

/** No path is part of a command's text, so none needs quoting. */
function shellFor(program: string, file: string): vscode.TerminalOptions {
  if (process.platform === "win32") {
    return {
      shellPath: "cmd.exe",
      shellArgs: '/d /s /c ""%CUTAWAY_PROGRAM%" run "%CUTAWAY_FILE%" & pause & exit 0"',
      env: { CUTAWAY_PROGRAM: program, CUTAWAY_FILE: file },
    };
  }
  return { shellPath: "/bin/sh", shellArgs: ["-c", RUN_AND_WAIT, "sh", program, "run", file] };
}

async function requireTrust(): Promise<boolean> {
  if (!vscode.workspace.isTrusted) {
    // An extension cannot raise VS Code's question about trust, except by a request that needs the answer.
    await vscode.tasks.fetchTasks({ type: "cutaway" });
  }
  if (!vscode.workspace.isTrusted) {
    showError("Cutaway runs programs only in a folder that you trust.", {
      "Manage Trust": () => vscode.commands.executeCommand("workbench.trust.manage"),
    });
  }
  return vscode.workspace.isTrusted;
}

/** The path under which the text is now on disk. Gives nothing if the user cancels or saving fails. */
async function save(document: vscode.TextDocument): Promise<string | undefined> {
  const saved = document.isDirty || document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  return saved?.fsPath;
}
