import { ServerError } from "@colyseus/core";
import { JOIN_REFUSALS, type JoinRefusal, readRefusal } from "../../shared/protocol.ts";

/** The detail of a refusal that `Directory` retries, since a handover soon ends. */
export const IN_HANDOVER = "the world is opening, closing or held by another process";

export { IN_TRANSIT, SHUTTING_DOWN } from "../../shared/protocol.ts";

/** A refused join. The name leads the message, because only the message survives a trip between processes. */
export class Refused extends ServerError {
  readonly refusal: JoinRefusal;
  readonly detail: string;

  constructor(refusal: JoinRefusal, detail: string) {
    super(JOIN_REFUSALS[refusal], `${refusal}: ${detail}`);
    this.name = "Refused";
    this.refusal = refusal;
    this.detail = detail;
  }

  /** The refusal that an error was before Colyseus wrapped it, if it was one. */
  static in(error: unknown): Refused | undefined {
    const found = readRefusal(error instanceof Error ? error.message : "");
    return found && new Refused(found.refusal, found.detail);
  }
}

/** Stops waiting for `work` after `ms`, with a refusal. The work itself is not cancelled. */
export function withTimeout<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Refused("unavailable", `no answer came in ${ms} ms`)), ms);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
