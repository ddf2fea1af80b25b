// In real VS Code: views of the compiler's stages, and how they keep up with their source.

import assert from "node:assert/strict";
import { eventually } from "./driver/eventually.mjs";
import { scenariosIn } from "./driver/scenarios.mjs";

const SOURCE = `let double x = x + x

let rec fact n =
  if n = 0 then 1 else n * fact (n - 1)

let adder step = let twice = step + step in fun x -> x + twice
`;

const PRODUCTS = Array.from({ length: 70 }, (_, i) => `  let x${i} = x${i ? i - 1 : ""} * ${i + 100} in\n`);
/** Its assembly is several screens long. */
const LONG = `let long x =\n${PRODUCTS.join("")}  x69\n`;

const scenario = scenariosIn({
  files: {
    "views.fl": SOURCE,
    "before.fl": SOURCE,
    "calls.fl": "let double x = x + x\n\nlet quadruple x = double (double x)\n",
    "long.fl": LONG,
    "values.fl": "let one = 1\nlet answer = 6 * 7\n",
    "count.pasm": "main:\n  Rn = 1\n  Rn = Rn + Rn\n  halt Rn\n",
  },
});

const ASSEMBLY_OF_FACT = /^fact ?:[^]*jmp/m;

async function openAssemblyOfFact(workbench) {
  const source = await workbench.openFile("views.fl");
  await source.clickLens("Assembly", "let rec fact");
  const view = workbench.view("Assembly");
  await view.shows(ASSEMBLY_OF_FACT);
  // Until the view has its language, it may still put its cursor back.
  await view.showsInColour();
  return { source, view };
}

/** Changes what `fact` calls its parameter. Seeing the new name proves that a view is of the text after the edit. */
async function renameParameter(workbench, source, line, name) {
  await source.goTo(line, "let rec fact ".length + 1);
  await workbench.keyboard.press("Shift+ArrowDown");
  await workbench.keyboard.press("Shift+End");
  await workbench.keyboard.insertText(`${name} =\n  if ${name} = 0 then 1 else ${name} * fact (${name} - 1)`);
}

scenario("the Assembly lens opens that function alone, highlighted, beside the source", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  assert.doesNotMatch(await view.text(), /double|adder/);
  assert.ok((await view.locate("‸fact:")).x > (await source.locate("‸double")).x, "the view is to the right");
  assert.ok(await source.hasFocus(), "the source keeps the focus");
  await view.showsInColour();

  await source.clickLens("Assembly", "let double");
  assert.doesNotMatch(await view.shows(/^double ?:/m), /fact/);
});

scenario("a view is read-only", async (workbench) => {
  const { view } = await openAssemblyOfFact(workbench);
  await view.goTo(1);
  await workbench.keyboard.type("#");
  await view.refusesEdit();
  assert.doesNotMatch(await view.text(), /^#/);
});

scenario("a view updates on an edit", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  await renameParameter(workbench, source, 3, "count");
  await view.shows(/Rcount/);
});

scenario("a view follows its function as lines come and go above it", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  await source.goTo(3);
  await workbench.keyboard.type("let triple x =\n  3 * x\n");
  await source.shows(/^ {2}3 \* x\nlet rec fact/m);
  await renameParameter(workbench, source, 5, "lower");
  assert.doesNotMatch(await view.shows(/Rlower/), /triple/);

  await source.goTo(1);
  for (let line = 0; line < 4; line++) {
    await workbench.keyboard.press("Shift+ArrowDown");
  }
  await workbench.keyboard.press("Delete");
  await renameParameter(workbench, source, 1, "higher");
  assert.match(await view.shows(/Rhigher/), ASSEMBLY_OF_FACT);
});

scenario("a view drops its code while the function has an error", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  await source.goTo(4, "  if n = 0 then 1".length + 1);
  await workbench.keyboard.type(".");
  assert.doesNotMatch(await view.shows(/^\/\/.*error/), /jmp/);
  await workbench.keyboard.press("Backspace");
  await view.shows(ASSEMBLY_OF_FACT);
});

for (const [how, keys] of [
  ["deleted", "Delete"],
  ["commented out", "Control+Shift+A"],
]) {
  scenario(`a view shows no neighbour when its function is ${how}, and finds it after an undo`, async (workbench) => {
    const { source, view } = await openAssemblyOfFact(workbench);
    await source.goTo(3);
    await workbench.keyboard.press("Shift+ArrowDown");
    await workbench.keyboard.press("Shift+End");
    await workbench.keyboard.press(keys);
    assert.doesNotMatch(await view.shows(/no longer in views\.fl/), /jmp/);
    await workbench.keyboard.press("Control+Z");
    await view.shows(ASSEMBLY_OF_FACT);
  });
}

scenario("a view follows its function when that is retyped or pasted over", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  await source.goTo(3);
  await workbench.keyboard.press("Shift+ArrowDown");
  await workbench.keyboard.press("Shift+End");
  await workbench.type("let rec fact m = if m < 2 then 1 else m * fact (m - 1)");
  assert.match(await view.shows(/Rm \* /), ASSEMBLY_OF_FACT);

  await workbench.keyboard.press("Control+A");
  await workbench.paste("let other x = x\nlet fact pasted = pasted + 1\nlet last x = x\n");
  assert.doesNotMatch(await view.shows(/^fact ?:[^]*Rpasted/m), /other|last/);
});

scenario("a view follows its file to a new name", async (workbench) => {
  await (await workbench.openFile("before.fl")).clickLens("Assembly", "let rec fact");
  const view = workbench.view("Assembly");
  await view.shows(ASSEMBLY_OF_FACT);
  const source = await workbench.renameFile("before.fl", "after.fl");
  await workbench.showsTabs(["after.fl", "Assembly · shrink (after.fl)"]);
  await renameParameter(workbench, source, 3, "moved");
  assert.doesNotMatch(await view.shows(/Rmoved/), /double/);
});

scenario("a view is marked as out of date while the server is busy", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  const server = await workbench.serverProcess();
  process.kill(server, "SIGSTOP");
  try {
    await renameParameter(workbench, source, 3, "count");
    await view.showsAsStale(true);
  } finally {
    process.kill(server, "SIGCONT");
  }
  await view.shows(/Rcount/);
  await view.showsAsStale(false);
});

scenario("Show CPS shows the function at the cursor", async (workbench) => {
  const source = await workbench.openFile("views.fl");
  await source.goTo(4, 10);
  await workbench.command("Cutaway: Show CPS");
  const view = workbench.view("CPS");
  assert.doesNotMatch(await view.shows(/fact\.k1/), /double|adder/);
  await view.showsInColour();
});

scenario("a code action shows closure conversion", async (workbench) => {
  const source = await workbench.openFile("views.fl");
  await source.goTo(6, 6);
  await workbench.codeAction("Show closure conversion");
  assert.doesNotMatch(await workbench.view("Closure conversion").shows(/adder[^]*closure/), /fact/);
});

scenario("Show Stage… shows the whole file", async (workbench) => {
  await workbench.openFile("views.fl");
  await workbench.command("Cutaway: Show Stage…");
  await workbench.pick("Core");
  await workbench.pick("Whole file");
  await workbench.view("Core").shows(/double[^]*fact[^]*adder/);
});

scenario("from a view, a command shows another stage of the same function", async (workbench) => {
  const { view } = await openAssemblyOfFact(workbench);
  await view.goTo(1);
  await workbench.command("Cutaway: Show CPS");
  assert.doesNotMatch(await workbench.view("CPS").shows(/fact\.k1/), /double/);
});

scenario("a view outlives a restart of the server, and a crash", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  const first = await workbench.serverProcess();
  await workbench.command("Cutaway: Restart Server");
  await eventually(async () => assert.notEqual(await workbench.serverProcess(), first));
  await renameParameter(workbench, source, 3, "restarted");
  await view.shows(/Rrestarted/);

  process.kill(await workbench.serverProcess(), "SIGKILL");
  await renameParameter(workbench, source, 3, "crashed");
  await view.shows(/Rcrashed/);
  assert.deepEqual(await workbench.messages(), []);
});

const SUBTRACTION = ["R1 = 1", "Rt1 = Rn - R1", "Rt1 = wrap Rt1"];
const MINUS_COLUMN = "  if n = 0 then 1 else n * fact (n -".length;

scenario("the cursor in the source highlights its lines in the view, and the other way round", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  await source.goTo(4, MINUS_COLUMN);
  await view.highlights(SUBTRACTION);
  await source.highlights(["n - 1"]);

  await source.goTo(1, 16);
  await view.highlights([]);
  await source.highlights([]);

  await view.click("‸jeq");
  await source.highlights(["n = 0"]);
  await view.click("Rn ‸* R");
  await source.highlights(["n * fact (n - 1)"]);
  await view.highlights(/^Rt2 = Rn \* Rr1\n[^]*return$/);
});

scenario("nothing is highlighted from a map that an edit has outdated", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  await source.goTo(4, MINUS_COLUMN);
  await view.highlights(SUBTRACTION);
  const server = await workbench.serverProcess();
  process.kill(server, "SIGSTOP");
  try {
    await workbench.keyboard.insertText("/ 5 ");
    await view.showsAsStale(true);
    await view.highlights([]);
    await source.highlights([]);
  } finally {
    process.kill(server, "SIGCONT");
  }
  await source.highlights(["n / 5 - 1"]);
  await view.highlights(/^R1 = 1\nRt\d = Rt\d - R1\n[^\n]*wrap[^\n]*$/);
});

async function openAssemblyOfLong(workbench) {
  const source = await workbench.openFile("long.fl");
  await source.clickLens("Assembly", "let long");
  const view = workbench.view("Assembly");
  await view.shows(/^long:/);
  return { source, view };
}

scenario("linked lines are scrolled into sight, in both directions", async (workbench) => {
  const { source, view } = await openAssemblyOfLong(workbench);
  await workbench.keyboard.press("Control+End");
  await workbench.keyboard.press("ArrowUp");
  await workbench.keyboard.press("ArrowUp");
  await view.highlights(/Rx69 = Rx68 \* /);
  assert.doesNotMatch(await source.text(), /x0 = /);
  await view.goTo(4);
  await source.highlights(["x * 100"]);
});

scenario("a view keeps its place through an edit above it, and through an error", async (workbench) => {
  const { source, view } = await openAssemblyOfLong(workbench);
  await source.goTo(2, "  let x0 = x".length + 1);
  await view.goTo(1);
  await workbench.keyboard.press("PageDown");
  await workbench.keyboard.press("PageDown");
  await workbench.keyboard.press("ArrowDown");
  await source.highlights(/^x3\d \* 13\d$/);
  const place = await view.place();
  assert.match(place.cursor, /^R/);

  await workbench.keyboard.press("Control+1");
  await workbench.keyboard.type(" + (");
  await view.shows(/^\/\/ No code to show/);
  await workbench.keyboard.type("x - 1)");
  await source.highlights(/x - 1/);
  await eventually(async () => assert.deepEqual(await view.place(), place));

  await workbench.keyboard.insertText(" * (x - 2)");
  await source.highlights(/x - 2/);
  await eventually(async () => assert.deepEqual(await view.place(), place));
});

scenario("a view switches its stage in its own tab, and stays on the same expression", async (workbench) => {
  const { source, view } = await openAssemblyOfFact(workbench);
  await view.click("Rn ‸- R1");
  await source.highlights(["n - 1"]);
  await workbench.clickTitleButton("Switch Stage…");
  const stages = ["Core", "CPS", "Closure conversion", "Packed", "Hoisting", "Lowered", "SSA", "Assembly"];
  assert.match((await workbench.offers([...stages, "Native code", "Strictness"]))[1], /no call returns/);
  await workbench.pick("CPS");
  await workbench.showsTabs(["views.fl", "CPS · shrink (views.fl)"]);
  await workbench.view("CPS").highlights(["let t1 = n - 1 in"]);
  assert.doesNotMatch(await workbench.view("CPS").text(), /double|adder/);
});

scenario("the lens shows native code with linked lines, for any processor", async (workbench) => {
  const source = await workbench.openFile("views.fl");
  await source.clickLens("Native code", "let rec fact ");
  const view = workbench.view("Native code · x86_64 · shrink");
  assert.doesNotMatch(await view.shows(/call\s+fact/), /double|adder/);
  await view.showsInColour();
  await view.click("im‸ul");
  await source.highlights(["n * fact (n - 1)"]);

  await workbench.clickTitleButton("Switch Processor…");
  await workbench.offers(["x86_64", "aarch64", "riscv64"]);
  await workbench.pick("aarch64");
  await workbench.showsTabs(["views.fl", "Native code · aarch64 · shrink (views.fl)"]);
  await workbench.view("Native code · aarch64").shows(/bl\s+fact/);
});

scenario("native code without passes is not optimised", async (workbench) => {
  const source = await workbench.openFile("calls.fl");
  await source.clickLens("Native code", "let quadruple");
  assert.doesNotMatch(await workbench.view("Native code").shows(/^quadruple:/m), /(call|jmp)\s+double/);
  await workbench.command("Cutaway: Switch Passes…");
  await workbench.toggle("shrink");
  await workbench.showsTabs(["calls.fl", "Native code · x86_64 · no passes (calls.fl)"]);
  await workbench.view("Native code · x86_64 · no passes").shows(/call\s+double/);
});

scenario("of two views, the one that has or last had the focus switches its processor", async (workbench) => {
  const title = (processor) => `Native code · ${processor} · shrink (views.fl)`;
  async function switchTo(processor, titles) {
    await workbench.command("Cutaway: Switch Processor…");
    await workbench.pick(processor);
    await workbench.showsTabs(["views.fl", ...titles.map(title)]);
  }
  const source = await workbench.openFile("views.fl");
  await source.clickLens("Native code", "let rec fact ");
  await workbench.view("Native code").shows(/call\s+fact/);
  await workbench.view("Native code").goTo(1);
  await workbench.command("View: Split Editor Right");
  await workbench.showsTabs(["views.fl", title("x86_64"), title("x86_64")]);
  await switchTo("aarch64", ["x86_64", "aarch64"]);

  await source.goTo(1);
  await switchTo("riscv64", ["x86_64", "riscv64"]);
  await source.clickLens("Native code", "let double");
  await workbench.view("Native code · riscv64").shows(/^double:/m);

  await workbench.view("Native code · x86_64").goTo(1);
  await switchTo("riscv64", ["riscv64", "riscv64"]);
  await eventually(async () => assert.match(await workbench.view("Native code").text(), /^fact:/m));
  assert.match(await workbench.view("Native code").text(), /double:/);
});

scenario("a view switches its passes, and keeps them at another stage", async (workbench) => {
  const source = await workbench.openFile("values.fl");
  await source.goTo(2, 6);
  await workbench.command("Cutaway: Show CPS");
  await workbench.view("CPS · shrink").shows(/answer = 42/);
  await workbench.clickTitleButton("Switch Passes…");
  assert.match((await workbench.offers(["shrink", "lift", "inline"]))[0], /folds constants/);
  await workbench.toggle("shrink");
  await workbench.view("CPS · no passes").shows(/6 \* 7/);
  await workbench.showsTabs(["values.fl", "CPS · no passes (values.fl)"]);

  await workbench.command("Cutaway: Switch Stage…");
  await workbench.pick("Assembly");
  assert.doesNotMatch(await workbench.view("Assembly · no passes").shows(/R6 \* R7/), /one/);
});

scenario("a view stays with a value whose right side is retyped", async (workbench) => {
  const source = await workbench.openFile("values.fl");
  await source.goTo(2, "let answer = ".length + 1);
  await workbench.command("Cutaway: Show CPS");
  const view = workbench.view("CPS");
  await view.shows(/answer = 42/);
  await workbench.keyboard.press("Shift+End");
  await workbench.keyboard.press("Delete");
  await view.shows(/error/);
  await workbench.keyboard.type("5 * 5");
  await view.shows(/answer = 25/);
});

scenario("a view explains its instructions and notation, finds its labels, and has no errors", async (workbench) => {
  const { view } = await openAssemblyOfFact(workbench);
  await view.click("Rcode = fact.‸k1");
  await workbench.keyboard.press("F12");
  await eventually(async () => assert.match((await view.place()).cursor, /^fact\.k1:/));
  await view.hoverShows("j‸eq", /Live before[^]*Rn[^]*conditional jump/);
  await view.showsErrors(0);
  assert.deepEqual(await view.lenses(), []);

  await workbench.command("Cutaway: Show CPS");
  await workbench.view("CPS").hoverShows("let c‸ont", /what remains to be done/);
});

scenario("assembly is a source too, with only the stages that it has", async (workbench) => {
  const source = await workbench.openFile("count.pasm");
  await workbench.showsLanguage("Pseudo-assembly");
  await workbench.clickTitleButton("Show Stage…");
  await workbench.offers(["SSA", "Assembly"]);
  await workbench.pick("SSA");
  await workbench.pick("Whole file");
  await workbench.showsTabs(["count.pasm", "SSA (count.pasm)"]);
  await source.goTo(4, 4);
  await workbench.view("SSA").highlights(/^halt R\S+$/);
  await source.goTo(5);
  await workbench.keyboard.insertText("jmp nowhere");
  await source.showsErrors(1);
});
