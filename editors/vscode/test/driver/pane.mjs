// One text editor on the page: reads what it shows, and acts on it with the mouse and the keyboard.

import assert from "node:assert/strict";
import { eventually } from "./eventually.mjs";

/** How long one try at a hover may take. VS Code does not ask again while the mouse rests. */
const HOVER_ATTEMPT_MS = 3_000;

/** The editor draws spaces as no-break spaces. */
export function plain(text) {
  return text.replaceAll("\u00a0", " ");
}

export class Pane {
  constructor(page, selector) {
    this.page = page;
    this.root = page.locator(`.editor-instance .monaco-editor${selector}`);
  }

  /** The lines on screen, inlay hints included. The page holds them in no particular order. */
  async text() {
    const lines = await this.root
      .locator(".view-line")
      .evaluateAll((all) => all.map((line) => ({ top: line.offsetTop, text: line.textContent })));
    lines.sort((a, b) => a.top - b.top);
    return plain(lines.map((line) => line.text).join("\n"));
  }

  /** Waits until the text matches, and gives it. */
  shows(pattern) {
    return eventually(async () => {
      const text = await this.text();
      assert.match(text, pattern);
      return text;
    });
  }

  showsErrors(count) {
    return eventually(async () => assert.equal(await this.root.locator(".squiggly-error").count(), count));
  }

  showsAsStale(expected) {
    return eventually(async () => {
      const opacities = await this.root
        .locator(".view-line span span")
        .evaluateAll((all) => all.map((span) => Number(span.ownerDocument.defaultView.getComputedStyle(span).opacity)));
      assert.equal(Math.min(...opacities) < 1, expected, "whether the text is dimmed");
    });
  }

  refusesEdit() {
    return this.root.getByText("read-only").waitFor();
  }

  hasFocus() {
    return this.root.evaluate((editor) => editor.contains(editor.ownerDocument.activeElement));
  }

  /** Waits for a grammar to be at work. Without one, all the text is of one token class. */
  showsInColour() {
    return eventually(async () => {
      const classes = await this.root.locator(".view-line span span").evaluateAll((all) => all.map((s) => s.className));
      assert.ok(new Set(classes.filter((name) => /^mtk\d+$/.test(name))).size > 2, "the text is highlighted");
    });
  }

  /** The page coordinates of a place on screen, given as its surroundings with a `‸` before the character meant. */
  locate(marked) {
    const [before, after] = marked.split("‸");
    return eventually(async () => {
      const points = await this.root.locator(".view-line").evaluateAll(findPoints, [before, after]);
      assert.equal(points.length, 1, `${marked} should be on one line of:\n${await this.text()}`);
      return points[0];
    });
  }

  /** Moves the cursor by keys. Lenses and hints shift the text as they arrive, so a click could miss. */
  async goTo(line, column = 1) {
    await this.root.locator("textarea.inputarea").focus();
    await this.page.keyboard.press("Control+Home");
    for (const [key, times] of [
      ["ArrowDown", line - 1],
      ["ArrowRight", column - 1],
    ]) {
      for (let pressed = 0; pressed < times; pressed++) {
        await this.page.keyboard.press(key);
      }
    }
  }

  /** Rests the mouse on a marked place until the hover there matches. */
  hoverShows(marked, pattern) {
    return eventually(async () => {
      const { x, y } = await this.locate(marked);
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move(x - 12, y);
      await this.page.mouse.move(x, y, { steps: 4 });
      await eventually(async () => {
        const hovers = await this.page.locator(".monaco-hover:visible").allInnerTexts();
        assert.match(plain(hovers.join("\n")), pattern);
      }, HOVER_ATTEMPT_MS);
    });
  }

  /** Clicks a lens directly above the line that has this text. */
  clickLens(title, text) {
    return eventually(async () => {
      const lens = (await this.root.evaluateHandle(findLens, [title, text])).asElement();
      assert.ok(lens, `a lens "${title}" above ${text}`);
      await lens.click({ timeout: 2_000 });
    });
  }
}

/** Runs in the page, in one step, because each lens that arrives moves the lines below it. */
function findLens(editor, [title, text]) {
  const lines = [...editor.querySelectorAll(".view-line")];
  const line = lines.find((candidate) => candidate.textContent.replaceAll("\u00a0", " ").includes(text));
  return [...editor.querySelectorAll(".codelens-decoration a")].find((lens) => {
    const { bottom, height } = lens.getBoundingClientRect();
    return lens.textContent === title && Math.abs(line?.getBoundingClientRect().top - bottom) < height / 2;
  });
}

/** Runs in the page. */
function findPoints(lines, [before, after]) {
  return lines.flatMap((line) => {
    const start = line.textContent.replaceAll("\u00a0", " ").indexOf(before + after);
    if (start < 0) {
      return [];
    }
    const textNodes = line.ownerDocument.createTreeWalker(line, line.ownerDocument.defaultView.NodeFilter.SHOW_TEXT);
    let offset = start + before.length;
    let node = textNodes.nextNode();
    for (; offset >= node.length; node = textNodes.nextNode()) {
      offset -= node.length;
    }
    const character = line.ownerDocument.createRange();
    character.setStart(node, offset);
    character.setEnd(node, offset + 1);
    const { x, y, width, height } = character.getBoundingClientRect();
    return [{ x: x + width / 2, y: y + height / 2 }];
  });
}
