// A VS Code window on a scratch folder, with the extension installed. Scenarios use this and know no selectors.

import assert from "node:assert/strict";
import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { launchBrowser, newLocalPage } from "./browser.mjs";
import { startCodeServer, writeSettings } from "./codeServer.mjs";
import { eventually, PATIENCE_MS } from "./eventually.mjs";
import { Pane, plain } from "./pane.mjs";

/** Typed text arrives as it is typed, nothing pops up unasked, and a terminal's text is in the page. */
const QUIET_SETTINGS = {
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.autoIndent": "none",
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: "off" },
  "editor.stickyScroll.enabled": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.editor.enablePreview": false,
  "workbench.editor.languageDetection": false,
  "workbench.startupEditor": "none",
};

/** Escapes text as VS Code does in a URI. */
function encode(text) {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

export class Workbench {
  #cleanups = [];

  /** `files` maps names to texts. `page` holds the browser's options, such as the viewport. */
  static async open({ files, settings = {}, page = {} }) {
    const workbench = new Workbench();
    try {
      await workbench.#start(files, settings, page);
    } catch (error) {
      await workbench.close();
      throw error;
    }
    return workbench;
  }

  async #start(files, settings, pageOptions) {
    this.scratch = await mkdtemp(path.join(tmpdir(), "cutaway-"));
    this.#cleanups.push(() => rm(this.scratch, { recursive: true, force: true, maxRetries: 5 }));
    this.folder = path.join(this.scratch, "examples");
    this.profile = path.join(this.scratch, "profile");
    await mkdir(this.folder);
    await Promise.all(Object.entries(files).map(([name, text]) => writeFile(path.join(this.folder, name), text)));
    await writeSettings(this.profile, "User", { ...QUIET_SETTINGS, ...settings });
    await this.configure({});

    const browser = await launchBrowser();
    this.#cleanups.push(() => browser.close());
    const server = await startCodeServer(this.profile);
    this.#cleanups.push(server.stop);

    this.page = await newLocalPage(browser, { viewport: { width: 1500, height: 1100 }, ...pageOptions });
    this.page.setDefaultTimeout(PATIENCE_MS);
    this.keyboard = this.page.keyboard;
    await this.page.goto(`${server.address}/?folder=${encodeURIComponent(this.folder)}`);
    await this.page.locator(".explorer-item").first().waitFor();
  }

  async close() {
    for (const cleanup of this.#cleanups.splice(0).reverse()) {
      await cleanup();
    }
  }

  /** Replaces the settings of the last call, as editing settings.json would. */
  configure(settings) {
    return writeSettings(this.profile, "Machine", settings);
  }

  async openFile(name) {
    await this.page.getByRole("treeitem", { name }).click();
    const pane = this.pane(name);
    await pane.root.waitFor();
    await pane.goTo(1);
    return pane;
  }

  async newFile(language) {
    await this.command("File: New Untitled Text File");
    const pane = this.pane("Untitled-1");
    await pane.root.waitFor();
    await this.command("Change Language Mode");
    await this.#quickInput.fill(language);
    await this.pick(language);
    await this.showsLanguage(language);
    await pane.goTo(1);
    return pane;
  }

  pane(name) {
    return new Pane(this.page, `[data-uri$="${encode(name)}"]:not([data-uri^="cutaway-view:"])`);
  }

  /** The view whose tab's title starts with these words. */
  view(title) {
    return new Pane(this.page, `[data-uri^="cutaway-view:${encode(title)}"]`);
  }

  /** Runs a command from the palette. An extension's commands are listed only once it has been loaded. */
  async command(title) {
    await eventually(async () => {
      await this.keyboard.press("F1");
      await this.#quickInput.fill(`>${title}`, { timeout: 2_000 });
      await this.#quickItem(title).waitFor({ timeout: 2_000 });
    });
    await this.pick(title);
  }

  /** Chooses from the open quick pick. */
  async pick(label) {
    await this.#quickItem(label).click();
  }

  /** Waits until the open quick pick offers these labels, and gives what it says about each. */
  offers(labels) {
    return eventually(async () => {
      const list = this.page.locator(".quick-input-list");
      assert.deepEqual(await list.locator(".label-name").allInnerTexts(), labels);
      return list.locator(".label-description").allInnerTexts();
    });
  }

  /** Ticks or unticks these in the open quick pick, and accepts it. */
  async toggle(...labels) {
    for (const label of labels) {
      await this.pick(label);
    }
    await this.page.locator(".quick-input-widget").getByRole("button", { name: "OK", exact: true }).click();
  }

  async clickTitleButton(title) {
    await this.page.locator(".editor-actions").getByRole("button", { name: title }).click();
  }

  showsTabs(titles) {
    const tabs = this.page.locator(".editor-group-container .tab .label-name");
    return eventually(async () => assert.deepEqual(await tabs.allInnerTexts(), titles));
  }

  get #quickInput() {
    return this.page.locator(".quick-input-box input");
  }

  #quickItem(label) {
    return this.page.locator(".quick-input-list .label-name").getByText(label, { exact: true }).first();
  }

  /** Chooses from the menu of code actions at the cursor. */
  async codeAction(title) {
    const action = this.page.locator(".action-widget .monaco-list-row", { hasText: title });
    await eventually(async () => {
      await this.keyboard.press("Escape");
      await this.keyboard.press("Control+.");
      await action.waitFor({ timeout: 3_000 });
    });
    // The menu ignores the mouse until it has moved.
    await action.hover({ force: true });
    await action.click();
  }

  showsLanguage(name) {
    return eventually(async () =>
      assert.equal((await this.page.locator("#status\\.editor\\.mode").innerText()).trim(), name),
    );
  }

  messages() {
    return this.page.locator(".notification-toast .notification-list-item-message").allInnerTexts();
  }

  /** Waits until the only notification is one that matches. */
  showsOneMessage(pattern) {
    return eventually(async () => {
      const messages = await this.messages();
      assert.equal(messages.length, 1, `one notification, not: ${JSON.stringify(messages)}`);
      assert.match(messages[0], pattern);
    });
  }

  async clickMessageButton(title) {
    await this.page.locator(".notification-toast").getByRole("button", { name: title, exact: true }).click();
  }

  showsSetting(key) {
    return this.page.locator(`.settings-editor .setting-item-contents[data-key="${key}"]`).waitFor();
  }

  terminalShows(pattern) {
    return eventually(async () => {
      const rows = await this.page.locator(".terminal-wrapper.active .xterm-rows > div").allTextContents();
      assert.match(plain(rows.map((row) => row.trimEnd()).join("\n")), pattern);
    });
  }

  /** The id of this window's language server, which is the only process that runs a program from its profile. */
  serverProcess() {
    return eventually(async () => {
      const ids = [];
      for (const id of (await readdir("/proc")).filter((entry) => /^\d+$/.test(entry))) {
        const [program, command] = (await readFile(`/proc/${id}/cmdline`, "utf8").catch(() => "")).split("\0");
        if (program.startsWith(this.profile + path.sep) && command === "lsp") {
          ids.push(Number(id));
        }
      }
      assert.equal(ids.length, 1, "the number of servers");
      return ids[0];
    });
  }

  /** Discards every edit and closes every editor and notification. */
  async reset() {
    await this.keyboard.press("Escape");
    const tabs = this.page.locator(".editor-group-container .tab");
    for (let open = await tabs.count(); open > 0; open--) {
      await this.command("View: Revert and Close Editor");
      await eventually(async () => assert.ok((await tabs.count()) < open, "an editor closes"));
    }
    if ((await this.messages()).length > 0) {
      await this.command("Notifications: Clear All Notifications");
    }
  }
}
