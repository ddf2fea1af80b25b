// Where the tools and the tests find the project, and what packaging makes of it.

import path from "node:path";

export const extensionRoot = path.resolve(import.meta.dirname, "..");
export const projectRoot = path.resolve(extensionRoot, "../..");
export const examples = path.join(projectRoot, "examples");
export const icon = path.join(extensionRoot, "icon/icon.png");

export const stagedExtension = path.join(extensionRoot, "dist/extension");
export const stagedServer = path.join(stagedExtension, "server/cutaway");
export const vsix = path.join(extensionRoot, "dist/cutaway.vsix");
