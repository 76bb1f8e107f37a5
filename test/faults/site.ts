import type { Outside } from "./checker.ts";

/** Starts a fault, and returns the way to end it. */
export type Fault = (writerPid: number) => Promise<() => unknown>;

/** A real database of the run's own, and what can go wrong with it. */
export interface Site extends Outside {
  /** How the writer reaches it. */
  readonly address: { dataDir: string; databaseUrl?: string };
  readonly faults: Record<string, Fault>;
  close(): Promise<void>;
}

/** Small enough that nearly every write to a database's files lies beyond it. */
export const FILE_SIZE_LIMIT_BYTES = 4096;
