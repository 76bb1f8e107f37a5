import { SHUTTING_DOWN } from "../../shared/protocol.ts";
import type { Clock } from "../clock.ts";
import { type ErrorCode, KeelsonError } from "../errors.ts";
import type { ConnectionState } from "../events.ts";
import type { Login } from "./login.ts";
import type { Traffic } from "./traffic.ts";
import type { Transport, TransportListener } from "./transport.ts";

/** The server patches at least once a second, so a connection this quiet is dead, whatever its socket says. */
const SILENCE_MS = 4000;
const SILENCE_CHECK_MS = 1000;

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1500;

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
  /** A new transport has taken over, with a full state. */
  opened(transport: Transport): void;
  changed(state: ConnectionState, error: KeelsonError | undefined): void;
}

/** Keeps a client connected: it notices a dead transport, and joins again with the player's token. */
export class Connection {
  state: ConnectionState = "connected";
  /** Undefined unless connected. */
  transport: Transport | undefined;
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
    this.state = "connected";
    this.transport = transport;
    this.#quietChecks = 0;
    let checks = 0;
    this.#cancelSilenceCheck = this.#options.clock.every(SILENCE_CHECK_MS, () => {
      // Only a connection that has lasted resets the backoff: a world that fails on every load must not be hammered.
      if (++checks * SILENCE_CHECK_MS >= SILENCE_MS) this.#failures = 0;
      if (++this.#quietChecks * SILENCE_CHECK_MS > SILENCE_MS)
        this.#lost(new KeelsonError("connection_lost", "The server has gone silent"));
    });
    this.#listener.opened(transport);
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
    // An orderly stop is no failure of the world's, and under `keelson dev` one follows another within seconds.
    if (error.code === "world_stopped" && error.message.endsWith(SHUTTING_DOWN)) this.#failures = 0;
    this.#reconnect(error, this.#options.clock.now() + this.#options.reconnectMs);
  }

  #reconnect(error: KeelsonError, deadline: number): void {
    if (this.state === "closed") return;
    if (FATAL_CODES.includes(error.code) || this.#options.clock.now() >= deadline) {
      this.#enter("closed", error);
      return;
    }
    // The backoff has jitter, so that a whole world's clients do not come back in one instant.
    const wait =
      Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++) *
      (0.7 + 0.6 * this.#options.clock.random());
    this.#cancelRetry = this.#options.clock.after(wait, () => {
      this.#attempt = new AbortController();
      this.#options.login.join(this.#attempt.signal).then(
        (transport) => (this.state === "closed" ? void transport.leave() : this.adopt(transport)),
        (failure: KeelsonError) => this.#reconnect(failure, deadline),
      );
    });
    if (this.state !== "reconnecting") this.#enter("reconnecting", error);
  }

  #enter(state: ConnectionState, error: KeelsonError | undefined): void {
    this.state = state;
    if (state === "closed") this.#options.login.end();
    this.#listener.changed(state, error);
  }
}
