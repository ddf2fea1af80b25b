// The one way in which the tests wait: for a condition, never for a time.

import { setTimeout as pause } from "node:timers/promises";

/** Only a failing test waits this long, so it can allow for a very busy machine. */
export const PATIENCE_MS = Number(process.env.CUTAWAY_PATIENCE_MS ?? 45_000);
const POLL_MS = 50;

/** Repeats the attempt until it stops throwing, and gives its result. Past the deadline, its last error stands. */
export async function eventually(attempt, patience = PATIENCE_MS) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(POLL_MS);
    }
  }
}
