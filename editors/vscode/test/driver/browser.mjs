// Starts the Chromium on PATH, and gives pages that reach nothing but the loopback address.

import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

export function launchBrowser() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = candidates.find(existsSync);
  if (!executablePath) {
    throw new Error("chromium is not on PATH; scripts/test installs it");
  }
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return chromium.launch({ executablePath, args });
}

/** The address of each request that is refused is added to `refused`. */
export async function newLocalPage(browser, options, refused = []) {
  const page = await browser.newPage({ serviceWorkers: "block", ...options });
  await page.route(
    (url) => url.hostname !== "127.0.0.1",
    (route) => {
      refused.push(route.request().url());
      return route.abort();
    },
  );
  return page;
}
