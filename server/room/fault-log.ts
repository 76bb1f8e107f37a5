import type { Logger } from "pino";
import { TICK_MS } from "../../shared/time.ts";
import type { Fault } from "../host/faults/blame.ts";
import { SHUT_OFF_SECONDS } from "../host/faults/breaker.ts";
import { definedAt } from "../host/faults/source-lines.ts";
import type { Spent } from "../host/faults/stopwatch.ts";
import { HangError } from "../host/faults/watchdog.ts";
import type { Task } from "../sim/kernel/tasks/tasks.ts";
import type { Meter } from "./meter.ts";

/** A function can fail in every tick, so it gets only this many lines of each kind in each period. */
const FAULT_LINES = 10;
const SLOW_LINES = 1;
const PERIOD_MS = 60_000;

/** Built-in code seems slow while Node compiles it or the machine is busy. It is logged only beyond this many ticks, and as information. */
const BUILT_IN_SLOW_TICKS = 10;

const OUTCOMES: Record<Task["kind"], string> = {
  guard: "the request is refused",
  atomic: "it is refused, and has changed nothing",
  work: "it is left out",
  part: "it is left out",
  schema: "it is left out",
};

const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Says which function failed or was slow, where it is written, and what was done about it. */
export class FaultLog {
  readonly #log: Logger;
  readonly #meter: Meter;
  /** Names come from plugins and never from clients, so they are few. */
  readonly #periods = new Map<string, { since: number; count: number; at: string | undefined }>();

  constructor(log: Logger, meter: Meter) {
    this.#log = log;
    this.#meter = meter;
  }

  fault(fault: Fault): void {
    this.#meter.faults++;
    if (fault.remedy === "undone" || fault.remedy === "rebuilt") this.#meter.undone++;
    if (fault.remedy === "rebuilt") this.#meter.rebuilds++;
    // Finding a source line can take a while, which must not count as the time of any task that is running.
    queueMicrotask(() => this.#write(fault));
  }

  #write({ error: err, task, source, remedy, inReplay, shutOff, everywhere }: Fault): void {
    const log = this.#log;
    const verb = err instanceof HangError ? "hung" : "threw";
    const name = task?.name ?? "code outside any task";
    const about = this.#admit(`${verb} ${name}`, source, FAULT_LINES);
    if (about) {
      const inner = source && source.name !== name ? `, in ${source.name.replace(` of ${name}`, "")}` : "";
      const outcome = task ? OUTCOMES[task.kind] : "the last ticks are replayed to find the cause";
      const late = remedy === "too late" && "it was async, and nothing is taken back";
      const detail = { err, task: name, entity: task?.entity, rebuilt: remedy === "rebuilt", ...about };
      log.error(detail, `${capital(name)} ${verb}${inner}; ${late || outcome}`);
    }
    if (inReplay && task)
      log.error(
        { task: name },
        `Lost what ${name} had done since the last save, since it failed in a replay`,
      );
    const reason = err instanceof Error ? err.message : typeof err === "string" ? err : undefined;
    for (const { name, entity } of shutOff) {
      const where = everywhere
        ? "in every world"
        : entity === undefined
          ? "in this world"
          : `for entity ${entity}`;
      const cause = verb === "hung" ? "it hung" : "it keeps throwing";
      log.error(
        { task: name, entity, reason },
        `Shut off ${name} ${where} for ${SHUT_OFF_SECONDS} s, since ${cause}`,
      );
    }
  }

  slow({ task, ms }: Spent): void {
    if (task.isBuiltIn && ms < TICK_MS * BUILT_IN_SLOW_TICKS) return;
    const about = this.#admit(`slow ${task.name}`, task, SLOW_LINES);
    const message = `${capital(task.name)} is slow: it took ${Math.round(ms)} ms, and a tick has 33`;
    if (about)
      this.#log[task.isBuiltIn ? "info" : "warn"](
        { task: task.name, entity: task.entity, ...about },
        message,
      );
  }

  /** Counts a log line, and returns undefined if it is over the limit. Otherwise returns its source line and how many were dropped. */
  #admit(
    key: string,
    source: Task | undefined,
    most: number,
  ): { at?: string; notLogged?: number } | undefined {
    const now = performance.now();
    const id = `${key} ${source?.name}`;
    const earlier = this.#periods.get(id);
    if (earlier && now - earlier.since < PERIOD_MS)
      return ++earlier.count <= most ? { at: earlier.at } : undefined;
    const at = earlier?.at ?? definedAt(source?.code);
    this.#periods.set(id, { since: now, count: 1, at });
    return { at, notLogged: earlier && earlier.count > most ? earlier.count - most : undefined };
  }
}
