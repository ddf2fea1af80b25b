// Starts code-server with a fresh profile that has the packaged extension, and only what a test adds.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { promisify } from "node:util";
import { projectRoot, vsix } from "../../tools/paths.mjs";

const launcher = path.join(projectRoot, "scripts/code-server");

/** The layer "User" is read once. "Machine" overrides it, is watched, and alone takes settings of machine scope. */
export async function writeSettings(profile, layer, settings) {
  const folder = path.join(profile, "data", layer);
  await mkdir(folder, { recursive: true });
  await writeFile(path.join(folder, "settings.json"), JSON.stringify(settings));
}

/** Call this before the start. `code` is that of the extension's entry point. */
export async function addExtension(profile, { code, ...fields }) {
  const folder = path.join(profile, "extensions", `test.${fields.name}-1.0.0`);
  const manifest = { publisher: "test", version: "1.0.0", engines: { vscode: "^1.91.0" }, ...fields };
  await mkdir(folder, { recursive: true });
  if (code) {
    manifest.main = "main.js";
    await writeFile(path.join(folder, manifest.main), code);
  }
  await writeFile(path.join(folder, "package.json"), JSON.stringify(manifest));
}

export async function startCodeServer(profile, asksTrust) {
  await promisify(execFile)(launcher, [profile, "--install-extension", vsix]);

  // A server that is killed leaves its temporary files, so they go where the profile's removal takes them too.
  const env = { ...process.env, TMPDIR: profile, CUTAWAY_ASK_TRUST: asksTrust ? "yes" : "" };
  // In a process group of its own, so that one signal also ends the extension host, the server and the terminals.
  const options = { env, detached: true, stdio: ["ignore", "pipe", "pipe"] };
  const server = spawn(launcher, [profile, "--bind-addr", "127.0.0.1:0", "--auth", "none"], options);
  const exited = once(server, "exit");
  const kill = () => {
    try {
      process.kill(-server.pid, "SIGKILL");
    } catch (error) {
      if (error.code !== "ESRCH") {
        throw error;
      }
    }
  };
  // This editor has no password, so it must not outlive us. The browser library turns signals into an exit.
  process.once("exit", kill);

  let log = "";
  const address = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      log += chunk;
      const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log);
      if (found) {
        resolve(found[1]);
      }
    };
    server.stdout.on("data", read);
    server.stderr.on("data", read);
    exited.then(() => reject(new Error(`code-server ended before it was listening:\n${log}`)), reject);
  });

  async function stop() {
    process.off("exit", kill);
    kill();
    await exited;
  }
  return { address, stop };
}
