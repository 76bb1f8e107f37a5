import { setTimeout as sleep } from "node:timers/promises";

const DEADLINE_MS = 30_000;
const POLL_MS = 20;

/** Waits for a condition outside vitest, and names it if it never holds. */
export async function waitFor(what: string, condition: () => unknown): Promise<void> {
  const deadline = performance.now() + DEADLINE_MS;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Waited ${DEADLINE_MS / 1000} s for ${what}`);
    await sleep(POLL_MS);
  }
}
