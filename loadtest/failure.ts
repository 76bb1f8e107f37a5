/** An error that a report counts under a short reason. */
export class Failure extends Error {
  readonly reason: string;

  constructor(reason: string, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** An error's words with those of its deepest cause, which is where `fetch` keeps the useful part. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  let root = error;
  while (root.cause instanceof Error) root = root.cause;
  const detail = root.message || (root as NodeJS.ErrnoException).code;
  return root === error || !detail ? error.message : `${error.message} (${detail})`;
}
