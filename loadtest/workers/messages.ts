import type { Party, Plan } from "../plan.ts";
import type { Tally } from "../stats/tally.ts";

/** A worker is given these in this order, and answers each with `done`. A run that ends early skips `measure`. */
export type WorkerCommand =
  /** Bring the parties in. */
  | { type: "start"; plan: Plan; parties: Party[] }
  /** Open the measured window. */
  | { type: "measure" }
  /** Send the last reading, and let arrivals that have begun finish. The bots play on. */
  | { type: "finish" }
  /** Leave the worlds, and exit. */
  | { type: "leave" };

/** What a worker has measured since its last reading. */
export interface Reading {
  type: "reading";
  tally: Tally;
  inWindow: boolean;
  connected: number;
}

export type WorkerMessage = Reading | { type: "done"; order: WorkerCommand["type"] };
