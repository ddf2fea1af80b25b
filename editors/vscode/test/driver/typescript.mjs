// Loads one of the extension's modules that does not import VS Code, so that it can be tested alone.

import path from "node:path";
import { build } from "esbuild";
import { extensionRoot } from "../../tools/paths.mjs";

export async function importTypeScript(file) {
  const entryPoints = [path.join(extensionRoot, file)];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
