type StoreErrorCode =
  /** The database cannot be reached or written now. Trying again may work. */
  | "unavailable"
  | "corrupt_database"
  | "newer_schema"
  /** A URL, world name or save text that the store cannot take. */
  | "invalid"
  | "too_large"
  | "not_found"
  | "held"
  | "lease_lost"
  | SaveFault
  /** Loading threw something that names no fault, so the save itself may be sound. */
  | "load_failed";

/** What a loader can say of a save. Only `damaged` makes an older save stand in for it. */
const SAVE_FAULTS = ["damaged", "newer_format", "missing_plugin", "plugin_refused"] as const;

type SaveFault = (typeof SAVE_FAULTS)[number];

/** Its message is one line, fit to show an operator. */
export class StoreError extends Error {
  override readonly name: string = "StoreError";
  readonly code: StoreErrorCode;

  constructor(code: StoreErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export class WorldHeldError extends StoreError {
  override readonly name: string = "WorldHeldError";
  readonly holder: string;
  /** When the lease ends unless it is renewed. Undefined with SQLite, where it lasts as long as its holder. */
  readonly retryAfterMs: number | undefined;

  constructor(world: string, holder: string, retryAfterMs: number | undefined) {
    const until =
      retryAfterMs === undefined
        ? "until that process closes it or ends"
        : `for another ${(retryAfterMs / 1000).toFixed(1)} s unless the lease is renewed`;
    super("held", `World "${world}" is live: ${holder} holds it ${until}`);
    this.holder = holder;
    this.retryAfterMs = retryAfterMs;
  }
}

/** The last holder deleted the world's row while this process was taking it. A retry makes a new row. */
export const worldVanished = (world: string): WorldHeldError =>
  new WorldHeldError(world, "another process", 0);

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && "code" in error && error.code === code;
}

/** Reads a load error's `fault` by its shape, since the simulation that throws it cannot import the store's classes. */
export function faultOf(error: unknown): SaveFault | undefined {
  const fault = typeof error === "object" && error !== null && "fault" in error ? error.fault : undefined;
  return SAVE_FAULTS.find((known) => known === fault);
}

export function reasonOf(error: unknown): string {
  // A host with several addresses fails with an AggregateError whose own message is empty.
  if (error instanceof AggregateError && !error.message) return error.errors.map(reasonOf).join("; ");
  return (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ").trim();
}
