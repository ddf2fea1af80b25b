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

  /** Waits until the text in the strong link colour is this: a piece for each line on screen, from the top. */
  highlights(expected) {
    return eventually(async () => {
      const pieces = (await this.root.evaluate(findHighlighted)).map((piece) => plain(piece).trim());
      if (expected instanceof RegExp) {
        assert.match(pieces.join("\n"), expected);
      } else {
        assert.deepEqual(pieces, expected);
      }
    });
  }

  /** The texts of the first line that is wholly on screen, and of the cursor's line if that is on screen. */
  async place() {
    const [top, cursor] = await this.root.evaluate(findPlace);
    return { top: plain(top).trim(), cursor: cursor && plain(cursor).trim() };
  }

  /** Puts the cursor at a marked place. Only for a text that no lens or hint is about to shift. */
  async click(marked) {
    const { x, y } = await this.locate(marked);
    await this.page.mouse.click(x - 2, y);
  }

  lenses() {
    return this.root.locator(".codelens-decoration a").allInnerTexts();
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

  /** Rests the mouse on a marked place until the hover there matches, and gives its text. */
  hoverShows(marked, pattern) {
    return eventually(async () => {
      const { x, y } = await this.locate(marked);
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move(x - 12, y);
      await this.page.mouse.move(x, y, { steps: 4 });
      return eventually(async () => {
        const hovers = await this.page.locator(".monaco-hover:visible").allInnerTexts();
        const text = plain(hovers.join("\n"));
        assert.match(text, pattern);
        return text;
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

/** Runs in the page. A highlight is a box behind the text, so this reads the characters in front of such boxes. */
function findHighlighted(editor) {
  const page = editor.ownerDocument.defaultView;
  const colour = page.getComputedStyle(editor).getPropertyValue("--vscode-cutaway-linkBackground");
  const boxes = [...editor.querySelectorAll(".view-overlays .cdr")]
    .filter((box) => page.getComputedStyle(box).backgroundColor === colour)
    .map((box) => box.getBoundingClientRect());
  const lines = [...editor.querySelectorAll(".view-line")].sort((a, b) => a.offsetTop - b.offsetTop);
  const pieces = lines.map((line) => {
    const textNodes = editor.ownerDocument.createTreeWalker(line, page.NodeFilter.SHOW_TEXT);
    const character = editor.ownerDocument.createRange();
    let piece = "";
    for (let node = textNodes.nextNode(); node; node = textNodes.nextNode()) {
      for (let offset = 0; offset < node.length; offset++) {
        character.setStart(node, offset);
        character.setEnd(node, offset + 1);
        const { left, right, top, bottom } = character.getBoundingClientRect();
        const [x, y] = [(left + right) / 2, (top + bottom) / 2];
        if (boxes.some((box) => box.left < x && x < box.right && box.top < y && y < box.bottom)) {
          piece += node.data[offset];
        }
      }
    }
    return piece;
  });
  return pieces.filter((piece) => piece !== "");
}

/** Runs in the page. */
function findPlace(editor) {
  const top = (element) => element.getBoundingClientRect().top;
  const lines = [...editor.querySelectorAll(".view-line")].sort((a, b) => top(a) - top(b));
  const cursor = editor.querySelector(".cursors-layer .cursor");
  return [
    lines.find((line) => top(line) > top(editor) - 1)?.textContent,
    lines.find((line) => Math.abs(top(line) - top(cursor)) < 5)?.textContent,
  ];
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
