import { SHUTTING_DOWN } from "../../shared/protocol.ts";
import type { Clock } from "../clock.ts";
import { type ErrorCode, KeelsonError } from "../errors.ts";
import type { ConnectionState } from "../events.ts";
import { isDeparture, isUnderWay } from "./journey.ts";
import type { Login } from "./login.ts";
import type { Traffic } from "./traffic.ts";
import type { Transport, TransportListener } from "./transport.ts";

/** The server patches at least once a second, so a connection this quiet is dead, whatever its socket says. */
const SILENCE_MS = 4000;
const SILENCE_CHECK_MS = 1000;

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1500;

/** The joins of one journey start at least this far apart, in case the server refuses each at once. */
export const JOURNEY_JOIN_GAP_MS = 250;
/** A journey that takes longer is treated as a lost connection. */
export const MAX_JOURNEY_MS = 60_000;

/** Errors after which reconnecting would not help, or would undo a kick or a newer login. */
const FATAL_CODES: readonly ErrorCode[] = [
  "replaced",
  "removed",
  "unauthorized",
  "bad_options",
  "too_large",
  "world_refused",
];

export interface ConnectionOptions {
  login: Login;
  traffic: Traffic;
  reconnectMs: number;
  clock: Clock;
}

export interface ConnectionListener extends Omit<TransportListener, "ended"> {
  /** A new transport has taken over, with a full state. `travelled` says that it ends a journey, and not an outage. */
  opened(transport: Transport, travelled: boolean): void;
  changed(state: ConnectionState, error: KeelsonError | undefined): void;
}

/**
 * Keeps a client connected: it notices a dead transport, and joins again with the player's token. It follows a
 * character that travels in the same way, since the server leads a join to where the character is now.
 */
export class Connection {
  state: ConnectionState = "connected";
  /** Undefined unless connected. */
  transport: Transport | undefined;
  /** Whether it is reconnecting only because the player's character is on its way to another world. */
  travelling = false;
  readonly #options: ConnectionOptions;
  readonly #listener: ConnectionListener;
  #cancelSilenceCheck: (() => void) | undefined;
  #cancelRetry: (() => void) | undefined;
  /** The join under way. Left to run, it would keep the process alive, and could replace a later login. */
  #attempt: AbortController | undefined;
  /** Silence is counted in checks and not in ms, so that a tab or process that was suspended does not time out. */
  #quietChecks = 0;
  #failures = 0;

  constructor(options: ConnectionOptions, listener: ConnectionListener) {
    this.#options = options;
    this.#listener = listener;
  }

  get token(): string {
    return this.#options.login.token;
  }

  adopt(transport: Transport): void {
    this.#attempt = undefined;
    const returning = this.state !== "connected";
    const travelled = this.travelling;
    this.state = "connected";
    this.travelling = false;
    this.transport = transport;
    this.#quietChecks = 0;
    let checks = 0;
    this.#cancelSilenceCheck = this.#options.clock.every(SILENCE_CHECK_MS, () => {
      // Only a connection that has lasted resets the backoff: a world that fails on every load must not be hammered.
      if (++checks * SILENCE_CHECK_MS >= SILENCE_MS) this.#failures = 0;
      if (++this.#quietChecks * SILENCE_CHECK_MS > SILENCE_MS)
        this.#lost(new KeelsonError("connection_lost", "The server has gone silent"));
    });
    this.#listener.opened(transport, travelled);
    // `opened` and `changed` both run the game's listeners, which may leave.
    if (returning && this.transport === transport) this.#listener.changed("connected", undefined);
    if (this.transport !== transport) return;
    transport.listen({
      patched: (changed) => {
        this.#quietChecks = 0;
        this.#listener.patched(changed);
      },
      events: (events) => this.#listener.events(events),
      ended: (error) => this.#lost(error),
    });
  }

  async leave(): Promise<void> {
    if (this.state === "closed") return;
    const leaving = this.#release()?.leave();
    this.#attempt?.abort();
    this.#enter("closed", undefined);
    await leaving;
  }

  #release(): Transport | undefined {
    const { transport } = this;
    this.transport = undefined;
    this.#cancelSilenceCheck?.();
    this.#cancelRetry?.();
    return transport;
  }

  #lost(error: KeelsonError): void {
    this.#release()?.close();
    if (isDeparture(error)) {
      this.travelling = true;
      this.#enter("reconnecting", error);
      // A listener may have left.
      if (this.travelling) this.#follow(0, this.#options.clock.now() + MAX_JOURNEY_MS);
      return;
    }
    // An orderly stop is no failure of the world's, and under `keelson dev` one follows another within seconds.
    if (error.code === "world_stopped" && error.message.endsWith(SHUTTING_DOWN)) this.#failures = 0;
    this.#reconnect(error, this.#options.clock.now() + this.#options.reconnectMs);
  }

  /** Travel is no failure, so these joins neither wait for the backoff nor add to it, and `reconnectMs` has no say. */
  #follow(wait: number, deadline: number): void {
    const { clock, reconnectMs } = this.#options;
    const earliestNext = clock.now() + wait + JOURNEY_JOIN_GAP_MS;
    this.#joinAfter(wait, (failure) => {
      if (isUnderWay(failure) && clock.now() < deadline)
        this.#follow(Math.max(0, earliestNext - clock.now()), deadline);
      else this.#reconnect(failure, clock.now() + reconnectMs);
    });
  }

  #reconnect(error: KeelsonError, deadline: number): void {
    if (FATAL_CODES.includes(error.code) || this.#options.clock.now() >= deadline) {
      this.#enter("closed", error);
      return;
    }
    // The backoff has jitter, so that a whole world's clients do not come back in one instant.
    const wait =
      Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++) *
      (0.7 + 0.6 * this.#options.clock.random());
    this.#joinAfter(wait, (failure) => this.#reconnect(failure, deadline));
    const isNews = this.state !== "reconnecting" || this.travelling;
    this.travelling = false;
    if (isNews) this.#enter("reconnecting", error);
  }

  #joinAfter(wait: number, failed: (failure: KeelsonError) => void): void {
    const join = (): void => {
      this.#attempt = new AbortController();
      this.#options.login.join(this.#attempt.signal).then(
        (transport) => (this.state === "closed" ? void transport.leave() : this.adopt(transport)),
        (failure: KeelsonError) => this.state !== "closed" && failed(failure),
      );
    };
    // A page in the background runs its timers late, so a join that need not wait uses none.
    if (wait > 0) this.#cancelRetry = this.#options.clock.after(wait, join);
    else join();
  }

  #enter(state: ConnectionState, error: KeelsonError | undefined): void {
    this.state = state;
    if (state === "closed") {
      this.travelling = false;
      this.#options.login.end();
    }
    this.#listener.changed(state, error);
  }
}
