import { setImmediate as nextTurn, setTimeout as pause } from "node:timers/promises";
import type { Logger } from "pino";
import { type Report, readReport, type StoredReport } from "../../sim/kernel/commands/ledger.ts";
import type { Meter } from "../meter.ts";

/** A call of `onReport` that takes longer counts as failed. If it succeeds after all, that counts too. */
const REPORT_TIMEOUT_MS = 10_000;
/** The wait after a failure doubles from the first to the last. */
const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 5000;
const ERROR_LOG_INTERVAL_MS = 30_000;
const MAX_LISTED_REPORTS = 100;

/**
 * Takes one report, once the save that holds it is committed. Play that is not saved yet, a second of it by default, is
 * lost in a crash together with its reports.
 *
 * The world's next report waits until this function has returned, or its promise has resolved. If it throws, rejects or
 * takes over 10 s, it gets the same report again, after a wait that doubles from 0.1 s to 5 s. A report may also come
 * again after a crash, so ignore an `id` that you have dealt with.
 *
 * Each second, the server looks for closed worlds that have undelivered reports, and opens them while it has room under
 * `MAX_WORLDS`. A world stays open until it has delivered them, unless another world needs its room.
 *
 * This function may await a command. If that command reports to the same world, the two can block each other once the
 * world's reports are full. Raise `limits.reports` then, or delete some reports through the admin API.
 */
export type OnReport = (report: Report) => unknown;

/** @internal Hands one world's saved reports to the backend, one at a time. No tick ever waits for it. */
export class ReportSender {
  readonly #world: string;
  readonly #onReport: OnReport | undefined;
  readonly #meter: Meter;
  readonly #log: Logger;
  readonly #onDelivered: (through: number) => void;
  /** The reports that are saved and not yet delivered, oldest first. */
  #waiting: StoredReport[] = [];
  #delivered = 0;
  #state: "idle" | "sending" | "stopped" = "idle";
  /** Set while the backend is failing, or there is none. */
  #loggedAt: number | undefined;

  constructor(
    world: string,
    { onReport, meter }: { onReport: OnReport | undefined; meter: Meter },
    log: Logger,
    onDelivered: (through: number) => void,
  ) {
    this.#world = world;
    this.#onReport = onReport;
    this.#meter = meter;
    this.#log = log;
    this.#onDelivered = onDelivered;
  }

  get isSending(): boolean {
    return this.#state === "sending";
  }

  /** Whether there is a backend, and it has taken all that is saved. */
  get isCaughtUp(): boolean {
    return this.#onReport !== undefined && !this.isSending;
  }

  /** Call with all the reports of each committed save. */
  offer(reports: readonly StoredReport[]): void {
    this.#waiting = reports.filter(({ number }) => number > this.#delivered);
    if (this.#waiting.length === 0 || this.isSending) return;
    if (this.#onReport) void this.#sendAll(this.#onReport);
    else if (this.#loggedAt === undefined) {
      this.#loggedAt = performance.now();
      this.#log.info("The server has no onReport, so this world keeps its reports for the admin API");
    }
  }

  list(): Report[] {
    return this.#waiting.slice(0, MAX_LISTED_REPORTS).map((report) => readReport(this.#world, report));
  }

  /** Counts a report as delivered, with all before it. Returns how many of those were waiting. */
  acknowledge(id: string): number {
    const taken = this.#waiting.splice(0, this.#waiting.findIndex((report) => report.id === id) + 1);
    const last = taken.at(-1);
    if (!last) return 0;
    this.#delivered = last.number;
    this.#meter.reportsDelivered += taken.length;
    this.#onDelivered(last.number);
    return taken.length;
  }

  stop(): void {
    this.#state = "stopped";
  }

  async #sendAll(onReport: OnReport): Promise<void> {
    if (this.#state === "idle") this.#state = "sending";
    let retryMs = FIRST_RETRY_MS;
    for (;;) {
      // A backlog that the backend takes at once would otherwise hold up the ticks.
      await nextTurn();
      const [report] = this.#waiting;
      if (!report || !this.isSending) break;
      try {
        await this.#send(onReport, report);
        if (this.#loggedAt !== undefined) this.#log.info("The backend takes reports again");
        this.#loggedAt = undefined;
        retryMs = FIRST_RETRY_MS;
      } catch (error) {
        this.#failed(error, report);
        await pause(retryMs, undefined, { ref: false });
        retryMs = Math.min(2 * retryMs, LAST_RETRY_MS);
      }
    }
    if (this.isSending) this.#state = "idle";
  }

  async #send(onReport: OnReport, report: StoredReport): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((_, reject) => {
      const fail = (): void => reject(new Error(`onReport took over ${REPORT_TIMEOUT_MS} ms`));
      timer = setTimeout(fail, REPORT_TIMEOUT_MS).unref();
    });
    const attempt = async (): Promise<void> => {
      await onReport(readReport(this.#world, report));
      if (report.number > this.#delivered) this.acknowledge(report.id);
    };
    await Promise.race([attempt(), late]).finally(() => clearTimeout(timer));
  }

  #failed(err: unknown, { id, name }: StoredReport): void {
    this.#meter.reportFailures++;
    const now = performance.now();
    if (!this.isSending || now - (this.#loggedAt ?? Number.NEGATIVE_INFINITY) < ERROR_LOG_INTERVAL_MS) return;
    this.#loggedAt = now;
    const about = { err, report: { id, name }, waiting: this.#waiting.length };
    this.#log.error(about, "The backend did not take a report; it will be sent again");
  }
}
