import { totalmem } from "node:os";
import { constants, type PerformanceEntry, PerformanceObserver } from "node:perf_hooks";
import { getHeapStatistics, setFlagsFromString } from "node:v8";

const MIB = 2 ** 20;

/** An open world takes 7 to 30 times the length of its save, by what is in it. Each full collection corrects the guess. */
const BYTES_PER_SAVE_BYTE = 16;
const EMPTY_WORLD_BYTES = MIB / 4;

/** The rest of the heap is for garbage, for saving, and for the open worlds to grow. */
const HEAP_PART = 0.7;

/** The heap's part of the machine's or container's memory. The rest is code, buffers, SQLite and the collector's room. */
const MACHINE_PART = 0.6;

/** V8's own limit includes the young generation, which cannot hold long-lived data. */
const OLD_GENERATION_PART = 0.85;

/** Left to itself on a large machine, V8 lets garbage grow to three times what is live before a full collection. */
const HEAP_GROWTH_PERCENT = 30;

/** Call it only in a process that is nothing but a server. A heap growth that Node was started with is kept. */
export function tuneGarbageCollector(flags = process.execArgv, setFlag = setFlagsFromString): void {
  if (!flags.some((flag) => /^--heap[-_]growing[-_]percent/.test(flag)))
    setFlag(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  // Loading a world teaches V8 that shapes are long-lived, so it would allocate each edit of a raft in the old generation.
  // Collecting those would make every world late every few seconds.
  setFlag("--no-allocation-site-pretenuring");
}

/** The memory that a world is expected to take, from the length of its save. */
export const worldBytes = (saveBytes: number): number => EMPTY_WORLD_BYTES + saveBytes * BYTES_PER_SAVE_BYTE;

/** How far the heap can grow, before V8 or the kernel ends the process. */
export function heapLimit(
  flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`,
  containerBytes = process.constrainedMemory(),
): number {
  const given = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
  const heap = given * MIB || getHeapStatistics().heap_size_limit * OLD_GENERATION_PART;
  return Math.min(heap, MACHINE_PART * Math.min(totalmem(), containerBytes || Number.POSITIVE_INFINITY));
}

const heapUsed = (): number => getHeapStatistics().used_heap_size;

/**
 * Says how much memory is left for more worlds. The heap's size alone would not do: it counts garbage, which an idle
 * process keeps for long. So this starts from the last full collection, and adds the worlds opened and closed since.
 */
export class MemoryBudget {
  readonly #budget = heapLimit() * HEAP_PART;
  readonly #observer = new PerformanceObserver((list) => {
    if (list.getEntries().some(isFullCollection)) this.#otherBytes = heapUsed() - this.#openBytes();
  });
  readonly #openBytes: () => number;
  /** What the last full collection left, beyond what the worlds then open were expected to take. */
  #otherBytes = heapUsed();

  /** `openBytes` is what the worlds that have finished opening are expected to take. */
  constructor(openBytes: () => number) {
    this.#openBytes = openBytes;
  }

  /** Follows the garbage collector, until `close`. */
  watch(): void {
    this.#observer.observe({ entryTypes: ["gc"] });
  }

  get freeBytes(): number {
    return this.#budget - Math.min(heapUsed(), this.#otherBytes + this.#openBytes());
  }

  close(): void {
    this.#observer.disconnect();
  }
}

const isFullCollection = (entry: PerformanceEntry): boolean =>
  (entry as { detail?: { kind?: number } }).detail?.kind === constants.NODE_PERFORMANCE_GC_MAJOR;
