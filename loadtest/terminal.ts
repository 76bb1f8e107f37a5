/** The exit code of a process that Ctrl-C stopped. */
export const INTERRUPTED = 130;

/** Keeps one line of progress on stderr, if that is a terminal. An empty text clears it. */
export function showStatus(text: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(`\r${text.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
}

/** `npm` and `npx` pass on a Ctrl-C that the terminal has already delivered, and that is not a second one. */
const ECHO_MS = 500;

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Runs some work with a signal that the first Ctrl-C aborts. A second one ends the process. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  let firstAt: number | undefined;
  const interrupt = (): void => {
    if (firstAt === undefined) {
      firstAt = performance.now();
      showStatus("");
      console.error("Stopping. Press Ctrl-C again to quit at once.");
      stop.abort();
    } else if (performance.now() - firstAt > ECHO_MS) process.exit(INTERRUPTED);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  try {
    return await work(stop.signal);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
    showStatus("");
  }
}
