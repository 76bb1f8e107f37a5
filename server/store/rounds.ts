import { setImmediate as nextTurn } from "node:timers/promises";
import { runSliced } from "../host/scheduling/slices.ts";
import type { Sliced } from "../sim/slices.ts";

interface Round {
  members: Set<() => void>;
  timer: NodeJS.Timeout;
  running?: Promise<void> | undefined;
}

/** The rounds of this process, by their interval. */
const rounds = new Map<number, Round>();

/**
 * Calls `member`, which must not throw, at an interval until the returned function is called. Members with the same
 * interval are called in one round, so that their writes can be committed together.
 */
export function joinRound(intervalMs: number, member: () => void): () => void {
  const round = rounds.get(intervalMs) ?? startRound(intervalMs);
  round.members.add(member);
  return () => {
    if (!round.members.delete(member) || round.members.size > 0) return;
    clearInterval(round.timer);
    rounds.delete(intervalMs);
  };
}

/** Resolves once the rounds in progress have called all their members. */
export async function roundsDone(): Promise<void> {
  await nextTurn();
  for (const { running } of [...rounds.values()]) await running;
}

function startRound(intervalMs: number): Round {
  const begin = (): void => {
    round.running ??= runSliced(calling(round.members)).finally(() => (round.running = undefined));
  };
  const round: Round = { members: new Set(), timer: setInterval(begin, intervalMs).unref() };
  rounds.set(intervalMs, round);
  return round;
}

function* calling(members: Set<() => void>): Sliced<void> {
  for (const member of members) yield member();
}
