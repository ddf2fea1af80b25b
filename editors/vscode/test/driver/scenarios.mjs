// Runs a file's scenarios one after another in one window, each from a clean start.

import path from "node:path";
import { after, before, test } from "node:test";
import { extensionRoot } from "../../tools/paths.mjs";
import { Workbench } from "./workbench.mjs";

const SCENARIO_TIMEOUT_MS = 180_000;

/** Takes the options of `Workbench.open`, and gives the function that declares a scenario. */
export function scenariosIn(options) {
  let workbench;
  before(async () => (workbench = await Workbench.open(options)), { timeout: SCENARIO_TIMEOUT_MS });
  after(() => workbench?.close());

  return (name, body) =>
    test(name, { timeout: SCENARIO_TIMEOUT_MS }, async (context) => {
      try {
        await body(workbench);
      } catch (error) {
        const picture = path.join(extensionRoot, "dist/failures", `${name.replace(/\W+/g, "-")}.png`);
        await workbench.page.screenshot({ path: picture });
        context.diagnostic(`the window at the failure: ${picture}`);
        throw error;
      } finally {
        await workbench.configure({});
        await workbench.reset();
      }
    });
}
