/** What the rooms count as they work. `/metrics` reads it. Bytes are plain fields, since they change with every patch. */
export class Meter {
  bytesSent = 0;
  bytesReceived = 0;
  /** Errors and hangs that a world recovered from, those of them that had changes to take back, and those that cost a rebuild. */
  faults = 0;
  undone = 0;
  rebuilds = 0;
  /** Worlds that stopped on an error. */
  stops = 0;
  /** The backend's commands that were answered, the reports that it took, and the tries at one that failed. */
  commands = 0;
  reportsDelivered = 0;
  reportFailures = 0;
  /** Worlds that are not open and have reports, when that was last looked up. */
  closedWithReports = 0;
  /** The transfers that have left this process's worlds and arrived, and those that have come back. */
  transfers = 0;
  transfersFailed = 0;
  readonly refusals = new Map<string, number>();
  /** Called with how long each tick took, including its patch, and whether it started late or overran. */
  onTick: (ms: number, late: boolean) => void = () => {};

  /** Counts a refused action or join, or a closed connection. `reason` is always one of ours, never a client's text. */
  refused(reason: string): void {
    this.refusals.set(reason, (this.refusals.get(reason) ?? 0) + 1);
  }
}
