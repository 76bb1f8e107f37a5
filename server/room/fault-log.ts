import type { Logger } from "pino";
import { SHUT_OFF_SECONDS } from "../host/faults/breaker.ts";
import type { Fault } from "../host/faults/supervisor.ts";
import { HangError } from "../host/faults/watchdog.ts";
import type { Meter } from "./meter.ts";

/** Says which task failed, where and why, and what was done about it. */
export function logFault(fault: Fault, log: Logger, meter: Meter): void {
  const { error: err, task, source, entity, shutOff, heldBack, inReplay, undone } = fault;
  const hung = err instanceof HangError;
  const why = `${hung ? "hung" : "threw"}${source ? `, in ${source}` : ""}`;
  const outcome = undone ? "the tick is run again without it" : "clients are not sent it wherever it does";
  if (undone) meter.undone++;
  log.error({ err, task, entity }, `${task[0]?.toUpperCase()}${task.slice(1)} ${why}; ${outcome}`);
  if (inReplay)
    log.error(
      { task },
      `Lost what ${task} had done since the last save: it is not deterministic, and failed in a replay`,
    );
  if (heldBack) log.error({ task }, `Left out ${task} until the backend has taken half of the reports`);
  if (!shutOff) return;
  const [where, cause] = hung ? ["every world", "it hung"] : ["this world", "it keeps throwing"];
  const reason = err instanceof Error ? err.message : String(err);
  log.error({ task, reason }, `Shut off ${task} in ${where} for ${SHUT_OFF_SECONDS} s, since ${cause}`);
}
