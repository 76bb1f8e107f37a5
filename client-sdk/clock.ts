/** Where a client gets its time, its timers and the jitter of its waits. `keelson/testing` gives it a simulated one. */
export interface Clock {
  /** In ms. It never goes back. */
  now(): number;
  /** Runs `work` once, and returns a function that cancels it. */
  after(ms: number, work: () => void): () => void;
  /** Runs `work` until the function that it returns is called. */
  every(ms: number, work: () => void): () => void;
  /** From 0 up to 1. */
  random(): number;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  after(ms, work) {
    const timer = setTimeout(work, ms);
    return () => clearTimeout(timer);
  },
  every(ms, work) {
    const timer = setInterval(work, ms);
    return () => clearInterval(timer);
  },
  random: () => Math.random(),
};
