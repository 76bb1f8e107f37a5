import { z } from "zod";
import type { Tuning } from "../../../../shared/tuning.ts";
import { whyNotJson } from "../changes/integrity.ts";

/** The longest JSON of a command's arguments, of its answer, or of a report's data, in characters. */
const MAX_JSON_LENGTH = 16 * 1024;

/** The most text that a world keeps of keys with their answers, and again of reports, so that its save stays writable. */
const MAX_KEPT_LENGTH = 4 * 1024 * 1024;

const REPORT_NAME = /^[A-Za-z][\w.-]{0,63}$/;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

const jsonText = z.string().refine(isJson, "not JSON");

const storedReport = z.strictObject({
  /** Rises by one with each report of a world. */
  number: z.int().min(1),
  id: z.string(),
  name: z.string(),
  json: jsonText,
});

export const savedLedger = z.strictObject({
  run: z.string(),
  reportsMade: z.int().min(0),
  /** Oldest first, as are the keys. */
  reports: z.array(storedReport),
  answers: z.array(z.tuple([z.string(), jsonText])),
});

export type StoredReport = Readonly<z.output<typeof storedReport>>;
type SavedLedger = z.output<typeof savedLedger>;

/**
 * Something that a world has told its backend, with `world.report`.
 *
 * A world keeps 10,000 undelivered reports (`limits.reports`), and 4 Mi characters of their data. Beyond either limit
 * `world.report` throws. The code that called it is rolled back, but is never shut off for that.
 *
 * Undelivered reports are part of a save. After a rollback, or a fallback from a damaged save, those in the save come
 * again with their ids. Those of the discarded play stay in the `superseded` save. A save that is imported under
 * another name delivers its reports with the same ids and the new `world`.
 */
export interface Report {
  /** The name of the world. */
  world: string;
  /**
   * The same at each delivery. It is text with no order. On a server no other report has it, in another world or after
   * a rollback.
   */
  id: string;
  /** The name that `world.report` was given. */
  name: string;
  /** A copy of its data. */
  data: unknown;
}

export const readReport = (world: string, { id, name, json }: StoredReport): Report => ({
  world,
  id,
  name,
  data: JSON.parse(json),
});

/** Thrown by `world.report`, and no fault of the code that called it. */
export class ReportsFullError extends Error {}

/** A value as text, which nothing can change afterwards. Throws, naming `subject`, unless it is JSON within the limit. */
export function toJson(subject: string, value: unknown, maxLength: number = MAX_JSON_LENGTH): string {
  const problem = whyNotJson(value);
  if (problem) throw new Error(`${subject} is not JSON: ${problem}`);
  // JSON would turn a promise that nobody awaited, or an error, into {}.
  const refuseOpaque = (key: string, part: unknown): unknown => {
    const kind = Object.prototype.toString.call(part).slice("[object ".length, -1);
    if (typeof part === "object" && !["Null", "Object", "Array"].includes(kind))
      throw new Error(`${subject} is not JSON: ${key || "it"}: ${kind} objects cannot be saved`);
    return part;
  };
  const json = JSON.stringify(value, refuseOpaque) ?? "null";
  if (json.length > maxLength)
    throw new Error(`${subject} has ${json.length} characters of JSON, and the limit is ${maxLength}`);
  return json;
}

/**
 * A world's dealings with its backend: the answer to each key, and the reports that are not yet delivered. It is saved
 * and undone with the world, so a command and its key, or a score and its report, last or are lost together.
 */
export class Ledger {
  /** Starts each report's id. A server draws a new one at each opening, since a rollback takes the numbers back. */
  run = "";
  /** Rises whenever the keys or the reports change. */
  revision = 0;
  readonly #limits: Tuning["limits"];
  readonly #answers = new Map<string, string>();
  #answersLength = 0;
  #reports: StoredReport[] = [];
  #reportsLength = 0;
  #reportsMade = 0;

  constructor(limits: Tuning["limits"]) {
    this.#limits = limits;
  }

  get keys(): number {
    return this.#answers.size;
  }

  get reports(): readonly StoredReport[] {
    return this.#reports;
  }

  /** How much of the room for reports is taken. From 1 there is none. */
  get reportsShare(): number {
    return Math.max(this.#reports.length / this.#limits.reports, this.#reportsLength / MAX_KEPT_LENGTH);
  }

  /** The most that it adds to a save, where a character takes up to three bytes and each item has a wrapping. */
  get maxSavedBytes(): number {
    return 3 * (this.#answersLength + this.#reportsLength) + 8 * this.keys + 200 * this.#reports.length;
  }

  answerTo(key: string): string | undefined {
    return this.#answers.get(key);
  }

  /** Keeps the answer to a new key, and forgets the oldest that are beyond the limits. */
  remember(key: string, json: string): void {
    if (this.#answers.has(key)) return;
    this.revision++;
    this.#answers.set(key, json);
    this.#answersLength += key.length + json.length;
    for (const [oldest, answer] of this.#answers) {
      if (this.#answers.size <= this.#limits.commandKeys && this.#answersLength <= MAX_KEPT_LENGTH) break;
      this.#answers.delete(oldest);
      this.#answersLength -= oldest.length + answer.length;
    }
  }

  report(name: string, data: unknown): void {
    if (typeof name !== "string" || !REPORT_NAME.test(name))
      throw new Error("The name of a report must be a word of up to 64 characters");
    const json = toJson(`The data of the report "${name}"`, data);
    if (this.reportsShare >= 1)
      throw new ReportsFullError(
        `Cannot report "${name}": ${this.#reports.length} reports wait for the backend, which is all that a world keeps (limits.reports)`,
      );
    const number = ++this.#reportsMade;
    this.revision++;
    this.#reports.push({ number, id: `${this.run}${number}`, name, json });
    this.#reportsLength += json.length;
  }

  /** Takes back the newest report. */
  retract(): void {
    this.#reportsLength -= this.#reports.pop()?.json.length ?? 0;
    this.#reportsMade--;
    this.revision++;
  }

  /** Drops the reports up to and including a number. */
  delivered(through: number): void {
    this.#keepReports(this.#reports.filter(({ number }) => number > through));
  }

  /** Undefined while there is nothing to keep. */
  save(): SavedLedger | undefined {
    if (this.run === "" && this.#reportsMade === 0 && this.#answers.size === 0) return undefined;
    const { run } = this;
    return { run, reportsMade: this.#reportsMade, reports: [...this.#reports], answers: [...this.#answers] };
  }

  restore({ run, reportsMade, reports, answers }: SavedLedger): void {
    this.run = run;
    this.#reportsMade = reportsMade;
    this.#keepReports(reports);
    for (const [key, json] of answers) this.remember(key, json);
  }

  #keepReports(reports: StoredReport[]): void {
    this.revision++;
    this.#reports = reports;
    this.#reportsLength = reports.reduce((total, { json }) => total + json.length, 0);
  }
}
