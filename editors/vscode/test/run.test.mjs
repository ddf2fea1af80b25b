// In real VS Code: running a file in a terminal.

import assert from "node:assert/strict";
import { eventually } from "./driver/eventually.mjs";
import { scenariosIn } from "./driver/scenarios.mjs";

const AWKWARD_NAME = "it's $HOME; & more.fl";
const HELLO = 'let main = print_endline "hi"\n';

const scenario = scenariosIn({
  asksTrust: true,
  files: {
    "hello.ml": HELLO,
    "fails.ml": 'let () = print_endline (read_line ())\nlet () = failwith "no"\n',
    "endless.fl": 'let rec spin n = spin n\nlet () = print_endline "spinning"\n;; spin 0\n',
    [AWKWARD_NAME]: 'let () = print_endline "Your name?"\nlet () = print_endline ("Hello, " ^ read_line ())\n',
  },
});

function hasRuns(workbench, count) {
  return eventually(async () => assert.equal((await workbench.processes("run")).length, count));
}

// The other scenarios need the trust that this one ends by giving.
scenario("Run asks for trust again after a refusal", async (workbench) => {
  await workbench.openFile("hello.ml");
  await workbench.showsLanguage("OCaml (Cutaway)");
  await workbench.command("Cutaway: Run File");
  await workbench.answerDialog(/trust/, "Cancel");
  await workbench.showsOneMessage(/only in a folder that you trust/);
  await workbench.command("Cutaway: Run File");
  await workbench.answerDialog(/trust/, /^Trust/);
  await workbench.terminalShows(/^hi$/m);
});

scenario("a value that prints has the Run lens", async (workbench) => {
  const source = await workbench.openFile("hello.ml");
  await source.clickLens("Run", "let main");
  await workbench.terminalShows(/^hi\n[^]*status 0/m);
});

scenario("a failure stays in sight, also with input that was not read", async (workbench) => {
  await workbench.openFile("fails.ml");
  await workbench.command("Cutaway: Run File");
  await hasRuns(workbench, 1);
  // Stopped, so that both lines are there before it ends.
  const [program] = await workbench.processes("run");
  process.kill(program, "SIGSTOP");
  await workbench.type("read\nunread\n");
  await workbench.terminalShows(/unread\n/);
  process.kill(program, "SIGCONT");
  await workbench.terminalShows(/Failure[^]*status 3/);
  await workbench.openFile("hello.ml");
  await workbench.terminalShows(/Failure/);
});

scenario("Run saves only its file, passes the path as it is, and lets the program read input", async (workbench) => {
  await workbench.openFile("hello.ml");
  await workbench.type("(* unsaved *)");
  const source = await workbench.openFile(AWKWARD_NAME);
  await source.goTo(3);
  await workbench.keyboard.type(";; 6 * 7");
  await source.shows(/6 \* 7/);
  await source.clickLens("Run", 'print_endline "Your name?"');
  await workbench.terminalShows(/Your name\?/);
  await workbench.keyboard.type("Ada\n");
  await workbench.terminalShows(/Hello, Ada\n42\n[^]*press any key/i);
  assert.match(await workbench.readFile(AWKWARD_NAME), /6 \* 7/);
  assert.equal(await workbench.readFile("hello.ml"), HELLO);
});

scenario("a run gives way to the next one, and Ctrl+C stops it", async (workbench) => {
  const source = await workbench.openFile("endless.fl");
  await source.clickLens("Run", "let rec spin");
  await workbench.terminalShows(/spinning/);

  await source.goTo(2, 'let () = print_endline "'.length + 1);
  await workbench.keyboard.type("still ");
  await source.shows(/still spinning/);
  await workbench.command("Cutaway: Run File");
  await workbench.terminalShows(/still spinning/);
  await hasRuns(workbench, 1);
  await workbench.keyboard.press("Control+C");
  await workbench.terminalShows(/still spinning[^]*press any key/i);
  assert.deepEqual(await workbench.messages(), []);
});

async function startLoop(workbench) {
  const source = await workbench.openFile("endless.fl");
  await source.clickLens("Run", "let rec spin");
  await workbench.terminalShows(/spinning/);
  await hasRuns(workbench, 1);
}

scenario("a loop ends when the window is reloaded", async (workbench) => {
  await startLoop(workbench);
  await workbench.reload();
  await hasRuns(workbench, 0);
});

scenario("a loop ends when the window is closed", async (workbench) => {
  await startLoop(workbench);
  await workbench.whileClosed(() => hasRuns(workbench, 0));
});

scenario("a loop ends when the window falls silent", async (workbench) => {
  await startLoop(workbench);
  await workbench.whileFrozen(() => hasRuns(workbench, 0));
});
