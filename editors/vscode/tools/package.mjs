// Bundles the extension and packs it, with a server, into dist/cutaway.vsix: node tools/package.mjs SERVER

import { cp, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { extensionRoot, icon, projectRoot, stagedExtension, stagedServer, vsix } from "./paths.mjs";

/** Returns the files that went into the bundle. */
async function bundle() {
  const { metafile } = await build({
    absWorkingDir: extensionRoot,
    entryPoints: ["src/extension.ts"],
    outfile: path.join(stagedExtension, "extension.js"),
    bundle: true,
    external: ["vscode"],
    platform: "node",
    target: "node20",
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}

/** The licences of the bundled npm packages ask that their text goes with every copy. */
async function notices(bundledFiles) {
  const folders = new Set(bundledFiles.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const sections = [...folders].sort().map(async (folder) => {
    const files = await readdir(path.join(extensionRoot, folder));
    const licence = files.find((name) => /^licen[cs]e/i.test(name));
    return `# ${path.basename(folder)}\n\n${await readFile(path.join(extensionRoot, folder, licence), "utf8")}`;
  });
  return (await Promise.all(sections)).join("\n\n");
}

/** package.json without what only development needs. */
async function manifest() {
  const fields = JSON.parse(await readFile(path.join(extensionRoot, "package.json"), "utf8"));
  return JSON.stringify({ ...fields, scripts: undefined, devDependencies: undefined, files: ["**"] }, null, 2);
}

/** The manual up to its part on installing. The page cannot open other files, so links become their words. */
async function page() {
  const manual = await readFile(path.join(projectRoot, "docs/vscode.md"), "utf8");
  const [forUsers] = manual.split("\n## Installing\n");
  return forUsers.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
}

const [server] = process.argv.slice(2);
if (!server) {
  console.error("usage: node tools/package.mjs SERVER");
  process.exit(2);
}

const staged = (name) => path.join(stagedExtension, name);
await rm(stagedExtension, { recursive: true, force: true });
await mkdir(stagedExtension, { recursive: true });
await writeFile(staged("THIRD-PARTY-NOTICES.txt"), await notices(await bundle()));
await writeFile(staged("package.json"), await manifest());
await cp(server, stagedServer, { dereference: true });
await cp(path.join(extensionRoot, "languages"), staged("languages"), { recursive: true });
await cp(path.join(projectRoot, "LICENSE"), staged("LICENSE"));
await cp(icon, staged("icon.png"));
await writeFile(staged("README.md"), await page());
await createVSIX({
  cwd: stagedExtension,
  packagePath: vsix,
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
