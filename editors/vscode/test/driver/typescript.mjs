// Loads one of the extension's modules that imports nothing, so that it can be tested without VS Code.

import { readFile } from "node:fs/promises";
import path from "node:path";
import { transform } from "esbuild";
import { extensionRoot } from "../../tools/paths.mjs";

export async function importTypeScript(file) {
  const { code } = await transform(await readFile(path.join(extensionRoot, file), "utf8"), { loader: "ts" });
  return import(`data:text/javascript,${encodeURIComponent(code)}`);
}
