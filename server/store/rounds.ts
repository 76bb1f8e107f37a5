import { setImmediate as nextTurn } from "node:timers/promises";

/** How long a round runs before ticks get their turn. */
const SLICE_MS = 4;

interface Round {
  members: Set<() => void>;
  timer: NodeJS.Timeout;
  running?: Promise<void> | undefined;
}

/** By their interval. */
const rounds = new Map<number, Round>();

/**
 * Calls `member`, which must not throw, at an interval until the returned function is called. All in the process that
 * have the same interval are called in one round, so that what they write can be committed together.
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
    round.running ??= callAll(round.members).finally(() => (round.running = undefined));
  };
  const round: Round = { members: new Set(), timer: setInterval(begin, intervalMs).unref() };
  rounds.set(intervalMs, round);
  return round;
}

async function callAll(members: Set<() => void>): Promise<void> {
  let pauseAt = performance.now() + SLICE_MS;
  for (const member of members) {
    member();
    if (performance.now() < pauseAt) continue;
    await nextTurn();
    pauseAt = performance.now() + SLICE_MS;
  }
}
