import { Decoder } from "@colyseus/schema";
import type { Clock } from "../../client-sdk/clock.ts";
import { KeelsonError } from "../../client-sdk/errors.ts";
import { followChanges } from "../../client-sdk/net/changes.ts";
import type { Transport, TransportListener } from "../../client-sdk/net/transport.ts";
import type { ActionResult } from "../../shared/actions.ts";
import type { ActRequest, WireOptions } from "../../shared/protocol.ts";
import { WorldState } from "../../shared/schema.ts";
import type { Host, JoinDenial } from "../host/host.ts";
import { FRAME_BYTES, HEADER_BYTES, TIMING_BYTES } from "../host/replication/replicator.ts";
import type { Transport as HostTransport, Identity, Session } from "../host/session.ts";

/** How slow a link is. */
export interface Lag {
  /** The time there and back. The default is 0. */
  roundTripMs?: number;
  /** Each message's trip, in either direction, is up to this much shorter or longer. The default is 0. */
  jitterMs?: number;
}

/**
 * One connection between a client and a `TestServer`. A client that reconnects gets a new one. Patches cross it as
 * bytes, and no message overtakes another, as on TCP. `game.simulateLag` has no effect on it.
 */
export interface Link {
  /** The bytes of the patches that the client has received. */
  readonly bytes: number;
  /** While it is set, all that should arrive is lost, and neither end is told. */
  silent: boolean;
  /** Breaks the connection, and both ends notice. The client reconnects by itself as time passes. */
  cut(): void;
}

type Channel = (arrive: () => void) => void;

/** Picks the world that a join leads to, at the moment at which the join reaches the server. */
type FindHost = (enter: (found: Host | JoinDenial) => void) => void;

/** @internal Patches cross it as bytes, and go through the stock decoder. */
export class SimulatedLink implements Link, Transport {
  readonly state = new WorldState();
  appliedInput = 0;
  /** What the client has sent, by kind. */
  readonly sent = { inputs: 0, pings: 0 };
  bytes = 0;
  silent = false;
  #open = true;
  #seat: { host: Host; session: Session } | undefined;
  #listener: TransportListener | undefined;
  readonly #findHost: FindHost;
  readonly #decoder = new Decoder(this.state);
  readonly #takeChanged = followChanges(this.#decoder);
  /** Rejects each request that has had no answer. */
  readonly #unanswered = new Set<(error: Error) => void>();
  readonly #up: Channel;
  readonly #down: Channel;

  constructor(host: Host | FindHost, lag: Lag, clock: Clock) {
    this.#findHost = typeof host === "function" ? host : (enter) => enter(host);
    this.#up = delayedChannel(lag, clock, () => this.#open && !this.silent);
    this.#down = delayedChannel(lag, clock, () => this.#open && !this.silent);
  }

  /** Joins as Colyseus does: the room lets the client in, the client answers, and then it gets the whole state. */
  join(identity: Identity, wants: WireOptions): Promise<Transport> {
    return new Promise((resolve, reject) => {
      const sendWholeState = (): void => {
        if (!this.#seat) return;
        const whole = this.#seat.host.wholeState(this.#seat.session);
        this.#down(() => {
          this.#decoder.decode(whole, { offset: HEADER_BYTES });
          this.#takeChanged();
          resolve(this);
        });
      };
      const admitted = (denial?: JoinDenial): void => {
        if (denial) reject(new KeelsonError(denial.refusal, denial.detail));
        else this.#down(() => this.#up(sendWholeState));
      };
      const enter = (host: Host | JoinDenial): void => {
        if (!this.#open) return;
        if ("refusal" in host) return void admitted(host);
        const denial = host.whyNotJoin(identity);
        if (denial) admitted(denial);
        else this.#seat = { host, session: host.connect(identity, this.#hostEnd(reject), admitted, wants) };
      };
      this.#unanswered.add(reject);
      this.#up(() => this.#findHost(enter));
    });
  }

  listen(listener: TransportListener): void {
    this.#listener = listener;
  }

  sendInput(input: { x: number; z: number; tick: number }): number {
    const seq = ++this.sent.inputs;
    this.#up(() => this.#seat?.host.move(this.#seat.session, input, seq));
    return seq;
  }

  act(request: ActRequest): Promise<ActionResult> {
    return new Promise((resolve, reject) => {
      this.#unanswered.add(reject);
      const answer = (result: ActionResult): void =>
        this.#down(() => {
          this.#unanswered.delete(reject);
          resolve(result);
        });
      this.#up(() => this.#seat?.host.act(this.#seat.session, request, answer));
    });
  }

  ping(returned: () => void): void {
    this.sent.pings++;
    this.#up(() => this.#down(returned));
  }

  async leave(): Promise<void> {
    this.#seat?.host.leave(this.#seat.session);
    this.close();
  }

  close(): void {
    if (this.#open) this.#seat?.host.drop(this.#seat.session);
    this.#open = false;
    for (const fail of this.#unanswered) fail(new KeelsonError("connection_lost", "The link is closed"));
  }

  cut(cause = new KeelsonError("connection_lost", "The link was cut")): void {
    const listener = this.#open ? this.#listener : undefined;
    this.close();
    listener?.ended(cause);
  }

  /** `failJoin` hears of a close that comes before the whole state. */
  #hostEnd(failJoin: (error: KeelsonError) => void): HostTransport {
    return {
      sendPatch: (message, applied) => this.#down(() => this.#receivePatch(message, applied)),
      sendEvents: (events) => {
        const copy = JSON.parse(JSON.stringify(events));
        this.#down(() => this.#listener?.events(copy));
      },
      close: (reason, detail) =>
        this.#down(() => (this.#listener?.ended ?? failJoin)(new KeelsonError(reason, detail))),
    };
  }

  #receivePatch(message: Buffer, applied: number | undefined): void {
    this.bytes += message.length - FRAME_BYTES - (applied === undefined ? TIMING_BYTES : 0);
    this.appliedInput = applied ?? this.appliedInput;
    this.#decoder.decode(message, { offset: HEADER_BYTES });
    const changed = this.#takeChanged();
    this.#listener?.patched(changed);
  }
}

/** One direction of a link. As on TCP, nothing overtakes. */
function delayedChannel(
  { roundTripMs = 0, jitterMs = 0 }: Lag,
  clock: Clock,
  isOpen: () => boolean,
): Channel {
  let lastArrival = 0;
  return (arrive) => {
    const trip = roundTripMs / 2 + jitterMs * (2 * clock.random() - 1);
    lastArrival = Math.max(lastArrival, Math.round(clock.now() + Math.max(0, trip)));
    clock.after(lastArrival - clock.now(), () => isOpen() && arrive());
  };
}
