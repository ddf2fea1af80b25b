// Renders icon/icon.svg as the PNG that a package must have: node tools/icon.mjs

import { readFile } from "node:fs/promises";
import path from "node:path";
import { launchBrowser, newLocalPage } from "../test/driver/browser.mjs";
import { extensionRoot, icon } from "./paths.mjs";

const browser = await launchBrowser();
try {
  const page = await newLocalPage(browser, {});
  await page.setContent(await readFile(path.join(extensionRoot, "icon/icon.svg"), "utf8"));
  await page.locator("svg").screenshot({ path: icon, omitBackground: true });
} finally {
  await browser.close();
}
