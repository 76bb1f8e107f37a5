import { spawnSync } from "node:child_process";
import { cpus } from "node:os";

/** Holds all the threads of a process, and the processes that it goes on to start, to some cores. Linux only. */
const pin = (pid: number | undefined, cores: string): boolean =>
  spawnSync("taskset", ["--all-tasks", "--cpu-list", "--pid", cores, String(pid)]).status === 0;

const LAST = cpus().length - 1;

/**
 * A server gets the last core, helper threads and all, and the bots the others. Left alone, Linux at times moves the
 * bots to the core that writes to their sockets, and a tick's time then includes theirs. Says whether it worked.
 */
export const pinBots = (): boolean => LAST > 0 && pin(process.pid, `0-${LAST - 1}`);

export const pinServer = (pid: number | undefined): boolean => LAST > 0 && pin(pid, String(LAST));

/** Lets the bots have the server's core as well, for a scene that times nothing. */
export async function onAllCores<Result>(work: () => Promise<Result>): Promise<Result> {
  pin(process.pid, `0-${LAST}`);
  try {
    return await work();
  } finally {
    pinBots();
  }
}
