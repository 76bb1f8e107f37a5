import type { WireEvent } from "../../shared/protocol.ts";
import type { Transport } from "./session.ts";

/** Up to this many patches go out in the tick that made them. */
const PATCHES_AT_ONCE = 400;

export interface OutgoingPatch {
  transport: Transport;
  /** Undefined if nothing has changed for the client. It still takes its turn in the queue. */
  message: Buffer | undefined;
  applied: number | undefined;
  events: WireEvent[] | undefined;
}

/**
 * Patches that are made and wait to be sent. Writing to sockets is most of a full world's work, and would not fit in
 * one tick, so it is spread over the ticks until the next patch. Clients keep their order, so each gets its patches evenly spaced.
 */
export class SendQueue {
  #patches: OutgoingPatch[] = [];
  #sent = 0;
  #perTick = 0;
  #then: (() => void)[] = [];

  /** `then` runs once all of the patches have gone, which is within `ticks` calls of `send`. */
  fill(patches: OutgoingPatch[], ticks: number, then: (() => void)[]): void {
    this.#patches = patches;
    this.#sent = 0;
    this.#perTick = Math.max(PATCHES_AT_ONCE, Math.ceil(patches.length / ticks));
    this.#then = then;
  }

  /** Sends the next patches, by default one tick's share of them. */
  send(count = this.#perTick): void {
    if (this.#patches.length + this.#then.length === 0) return;
    const end = Math.min(this.#patches.length, this.#sent + count);
    while (this.#sent < end) {
      const { transport, message, applied, events } = this.#patches[this.#sent++] as OutgoingPatch;
      if (message) transport.sendPatch(message, applied);
      else transport.skipPatch?.();
      if (events) transport.sendEvents(events);
    }
    if (end < this.#patches.length) return;
    const then = this.#then;
    this.fill([], 1, []);
    for (const work of then) work();
  }
}
