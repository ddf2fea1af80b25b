// In real VS Code: views of the compiler's stages, and how they keep up with their source.

import assert from "node:assert/strict";
import { eventually } from "./driver/eventually.mjs";
import { scenariosIn } from "./driver/scenarios.mjs";

const SOURCE = `let double x = x + x

let rec fact n =
  if n = 0 then 1 else n * fact (n - 1)

let adder step = let twice = step + step in fun x -> x + twice
`;

const scenario = scenariosIn({ files: { "views.fl": SOURCE } });

const ASSEMBLY_OF_FACT = /^fact ?:[^]*jmp/m;

async function openAssemblyOfFact(workbench) {
  const source = await workbench.openFile("views.fl");
  await source.clickLens("Assembly", "let rec fact");
  const view = workbench.view("Assembly");
  await view.shows(ASSEMBLY_OF_FACT);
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
