import { TICK_MS } from "../../shared/time.ts";

/** Worlds step in this many turns, evenly spaced over a tick. Each turn wakes the process, and sockets are read between them. */
const TURNS = 4;

/** A turn that is further behind than this gives up the ticks that it has missed. */
export const MAX_CATCH_UP_TICKS = 10;

interface Turn {
  steps: Set<(dueAt: number) => void>;
  /** By `performance.now`, which unlike the wall clock is never set back. */
  dueAt: number;
}

/** The one clock of a process's worlds. It holds a timer only while it has something to step. */
export class Ticker {
  readonly #turns: Turn[] = Array.from({ length: TURNS }, (_, turn) => ({
    steps: new Set(),
    dueAt: (turn * TICK_MS) / TURNS,
  }));
  #cancel: (() => void) | undefined;

  /** How many worlds it steps. */
  get size(): number {
    return this.#turns.reduce((sum, { steps }) => sum + steps.size, 0);
  }

  /** Calls `step`, which must not throw, once a tick in the emptiest turn. Returns the function that stops that. */
  add(step: (dueAt: number) => void): () => void {
    const turn = this.#turns.reduce((best, each) => (each.steps.size < best.steps.size ? each : best));
    if (turn.steps.size === 0) skipTo(turn, performance.now());
    turn.steps.add(step);
    this.#schedule();
    return () => {
      turn.steps.delete(step);
      this.#schedule();
    };
  }

  #schedule(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    let next: Turn | undefined;
    for (const turn of this.#turns)
      if (turn.steps.size > 0 && !(next && next.dueAt <= turn.dueAt)) next = turn;
    if (!next) return;
    const wait = next.dueAt - performance.now();
    const run = this.#run.bind(this, next);
    if (wait > 0) {
      const timer = setTimeout(run, Math.ceil(wait));
      this.#cancel = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(run);
      this.#cancel = () => clearImmediate(immediate);
    }
  }

  #run(turn: Turn): void {
    const now = performance.now();
    const { dueAt } = turn;
    turn.dueAt += TICK_MS;
    if (now - turn.dueAt > MAX_CATCH_UP_TICKS * TICK_MS) skipTo(turn, now);
    for (const step of turn.steps) step(dueAt);
    this.#schedule();
  }
}

/** Makes a turn next due after `now`, at its own place in the tick. */
function skipTo(turn: Turn, now: number): void {
  turn.dueAt += Math.max(0, Math.ceil((now - turn.dueAt) / TICK_MS)) * TICK_MS;
}
