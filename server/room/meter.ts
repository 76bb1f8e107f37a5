/** What the rooms count as they work. `/metrics` reads it. Bytes are plain fields, since they change with every patch. */
export class Meter {
  bytesSent = 0;
  bytesReceived = 0;
  /** Ticks that threw or ran too long, and were undone. */
  undone = 0;
  readonly refusals = new Map<string, number>();
  /** Hears how long each tick took, with its patch, and whether it started more than a tick after it was due. */
  onTick: (ms: number, late: boolean) => void = () => {};

  /** Counts a refused action or join, or a closed connection. `reason` is always one of ours, never a client's text. */
  refused(reason: string): void {
    this.refusals.set(reason, (this.refusals.get(reason) ?? 0) + 1);
  }
}
