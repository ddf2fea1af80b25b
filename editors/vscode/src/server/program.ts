// Finds the `cutaway` program, and says in plain words why it cannot be run.

import { execFile, type ExecFileException } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import { serverPath } from "../settings";

const VERSION_TIMEOUT_MS = 10_000;

export function locateProgram(extensionPath: string): string {
  const configured = serverPath.value.trim();
  if (configured === "") {
    return path.join(extensionPath, "server", process.platform === "win32" ? "cutaway.exe" : "cutaway");
  }
  // Relative to the home folder, never to the workspace, so that opening a folder cannot run a program in it.
  return isBareName(configured) ? configured : path.resolve(homedir(), configured.replace(/^~[/\\]/, ""));
}

/** Rejects with the cause unless the program runs and is Cutaway. Another might never answer the protocol at all. */
export function checkProgram(program: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const options = { cwd: homedir(), timeout: VERSION_TIMEOUT_MS, killSignal: "SIGKILL" } as const;
    execFile(program, ["--version"], options, (error, stdout, stderr) => {
      if (error) {
        reject(new Error(explain(program, error, stderr)));
      } else if (!stdout.startsWith("cutaway ")) {
        reject(new Error("that program is not Cutaway"));
      } else {
        resolve();
      }
    });
  });
}

function isBareName(program: string): boolean {
  return path.basename(program) === program;
}

function explain(program: string, error: ExecFileException, stderr: string): string {
  if (error.code === "ENOENT") {
    return isBareName(program) ? "there is no such program on PATH" : "there is no such file";
  }
  if (error.code === "EACCES") {
    return "it is not an executable file";
  }
  if (error.killed) {
    return "it does not answer --version";
  }
  const complaint = stderr.trim().split("\n", 1)[0] ?? "";
  return `it fails on --version (${complaint || String(error.signal ?? error.code)})`;
}
