// A VS Code window on a scratch folder, with the extension installed. Scenarios use this and know no selectors.

import assert from "node:assert/strict";
import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { launchBrowser, newLocalPage } from "./browser.mjs";
import { addExtension, startCodeServer, writeSettings } from "./codeServer.mjs";
import { eventually, PATIENCE_MS } from "./eventually.mjs";
import { Pane, plain } from "./pane.mjs";

/** Files are saved as on the desktop, and a terminal's text is in the page. The editor keeps all its defaults. */
const SETTINGS = {
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.startupEditor": "none",
};

/** A brisk typist's pause between keys, in which suggestions have time to open. */
const KEY_PAUSE_MS = 20;

const CLOSE_EDITOR = "View: Revert and Close Editor";

const CLIPBOARD = ["clipboard-read", "clipboard-write"];

/** Escapes text as VS Code does in a URI. */
function encode(text) {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

export class Workbench {
  /** What the window has tried to fetch from other hosts. */
  outsideRequests = [];
  #cleanups = [];

  /** `files` maps names to texts. `page` holds the browser's options, such as the viewport. */
  static async open(options) {
    const workbench = new Workbench();
    try {
      await workbench.#start(options);
    } catch (error) {
      await workbench.close();
      throw error;
    }
    return workbench;
  }

  async #start({ files, settings = {}, extensions = [], asksTrust = false, page = {} }) {
    this.scratch = await mkdtemp(path.join(tmpdir(), "cutaway-"));
    this.#cleanups.push(() => rm(this.scratch, { recursive: true, force: true, maxRetries: 5 }));
    this.folder = path.join(this.scratch, "examples");
    this.profile = path.join(this.scratch, "profile");
    await mkdir(this.folder);
    await Promise.all(Object.entries(files).map(([name, text]) => writeFile(path.join(this.folder, name), text)));
    await writeSettings(this.profile, "User", { ...SETTINGS, ...settings });
    await this.configure({});
    await Promise.all(extensions.map((extension) => addExtension(this.profile, extension)));

    // A terminal is outside the editor's process group, and a failed scenario may leave a program running in one.
    this.#cleanups.push(async () => (await this.processes("run")).forEach((id) => process.kill(id, "SIGKILL")));
    const browser = await launchBrowser();
    this.#cleanups.push(() => browser.close());
    const server = await startCodeServer(this.profile, asksTrust);
    this.#cleanups.push(server.stop);

    const pageOptions = { viewport: { width: 1500, height: 1100 }, permissions: CLIPBOARD, ...page };
    this.page = await newLocalPage(browser, pageOptions, this.outsideRequests);
    this.page.setDefaultTimeout(PATIENCE_MS);
    this.keyboard = this.page.keyboard;
    this.address = `${server.address}/?folder=${encodeURIComponent(this.folder)}`;
    await this.#openWindow();
  }

  async #openWindow() {
    await this.page.goto(this.address);
    await this.#explorer.waitFor();
  }

  /** Leaves the page, as closing the browser's tab does, for as long as `meanwhile` takes. */
  async whileClosed(meanwhile) {
    await this.page.goto("about:blank");
    try {
      await meanwhile();
    } finally {
      await this.#openWindow();
    }
  }

  /** Stops the window from answering, as a crash would, for as long as `meanwhile` takes. */
  async whileFrozen(meanwhile) {
    const session = await this.page.context().newCDPSession(this.page);
    await session.send("Debugger.enable");
    await session.send("Debugger.pause");
    try {
      await meanwhile();
    } finally {
      await session.detach();
    }
  }

  async reload() {
    const loaded = this.page.waitForEvent("load");
    await this.command("Developer: Reload Window");
    await loaded;
    await this.#explorer.waitFor();
  }

  get #explorer() {
    return this.page.locator(".explorer-folders-view");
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
    // After a single click, the next file would take this one's tab.
    await this.#explorer.getByRole("treeitem", { name, exact: true }).dblclick();
    return this.#enter(name);
  }

  /** Makes an empty file in the explorer, which opens it. */
  async createFile(name) {
    await this.command("File: New File");
    await this.#nameInExplorer(name);
    return this.#enter(name);
  }

  async renameFile(name, newName) {
    await this.#explorer.getByRole("treeitem", { name, exact: true }).click();
    await this.keyboard.press("F2");
    await this.#nameInExplorer(newName);
    return this.#enter(newName);
  }

  async #nameInExplorer(name) {
    await this.#explorer.locator("input").fill(name);
    await this.keyboard.press("Enter");
  }

  async #enter(name) {
    const pane = this.pane(name);
    await pane.root.waitFor();
    await pane.goTo(1);
    return pane;
  }

  readFile(name) {
    return readFile(path.join(this.folder, name), "utf8");
  }

  /** Saves the active editor until its file is or matches this text, which the page shows only with hints. */
  savesAs(name, expected) {
    const check = expected instanceof RegExp ? assert.match : assert.equal;
    return eventually(async () => {
      await this.keyboard.press("Control+S");
      check(await this.readFile(name), expected);
    });
  }

  /** Selects the next place where the active editor has this text. */
  async find(text) {
    await this.keyboard.press("Control+F");
    await this.keyboard.insertText(text);
    await this.page.locator(".find-widget .matchesCount", { hasText: /\d of \d/ }).waitFor();
    await this.keyboard.press("Escape");
  }

  /** Key by key. */
  type(text, pause = KEY_PAUSE_MS) {
    return this.keyboard.type(text, { delay: pause });
  }

  async paste(text) {
    await this.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    await this.keyboard.press("Control+V");
  }

  /** Waits until the list of suggestions is open, and has this one first. */
  suggestsFirst(label) {
    const first = this.page.locator('.suggest-widget.visible .monaco-list-row[data-index="0"] .label-name');
    return eventually(async () => assert.deepEqual(await first.allInnerTexts(), [label]));
  }

  isSuggesting() {
    return this.page.locator(".suggest-widget.visible").isVisible();
  }

  suggests(label) {
    return this.page.locator(".suggest-widget.visible .label-name").getByText(label, { exact: true }).waitFor();
  }

  async newFile(language) {
    await this.command("File: New Untitled Text File");
    const pane = this.pane("Untitled-1");
    await pane.root.waitFor();
    await this.pickLanguage(language);
    await pane.goTo(1);
    return pane;
  }

  async pickLanguage(language) {
    await this.command("Change Language Mode");
    await this.#quickInput.fill(language);
    await this.pick(language);
    await this.showsLanguage(language);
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
    await eventually(() => this.#findCommand(title));
    await this.pick(title);
  }

  async #findCommand(title) {
    await this.keyboard.press("F1");
    await this.#quickInput.fill(`>${title}`, { timeout: 2_000 });
    await this.#quickItem(title).waitFor({ timeout: 2_000 });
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

  /** Waits for a dialog that matches, and answers it. */
  async answerDialog(pattern, button) {
    const dialog = this.page.locator(".monaco-dialog-box", { hasText: pattern });
    await dialog.getByRole("button", { name: button }).first().click();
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

  /** The ids of this window's processes of `cutaway COMMAND`, which alone run a program from its profile. */
  async processes(wanted) {
    const ids = [];
    for (const id of (await readdir("/proc")).filter((entry) => /^\d+$/.test(entry))) {
      const [program, command] = (await readFile(`/proc/${id}/cmdline`, "utf8").catch(() => "")).split("\0");
      if (program.startsWith(this.profile + path.sep) && command === wanted) {
        ids.push(Number(id));
      }
    }
    return ids;
  }

  serverProcess() {
    return eventually(async () => {
      const ids = await this.processes("lsp");
      assert.equal(ids.length, 1, "the number of servers");
      return ids[0];
    });
  }

  /** Discards every edit and closes every editor and notification. */
  async reset() {
    await this.keyboard.press("Escape");
    const tabs = this.page.locator(".editor-group-container .tab");
    // A tab that closes late takes the focus and closes the palette, so a choice that fails is made again.
    const closeOne = async () => {
      const open = await tabs.count();
      if (open > 0) {
        await this.#findCommand(CLOSE_EDITOR);
        await this.#quickItem(CLOSE_EDITOR).click({ timeout: 5_000 });
        await eventually(async () => assert.ok((await tabs.count()) < open, "an editor closes"), 10_000);
      }
    };
    while ((await tabs.count()) > 0) {
      await eventually(closeOne);
    }
    if ((await this.messages()).length > 0) {
      await this.command("Notifications: Clear All Notifications");
    }
  }
}
