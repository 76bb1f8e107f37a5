import type { JoinOptions } from "../../shared/protocol.ts";
import { type ErrorCode, KeelsonError } from "../errors.ts";
import type { ConnectionState } from "../events.ts";
import type { Dial, Line, LineListener, Wire } from "./line.ts";

/** The server patches many times a second, so a line this quiet is dead, whatever its socket says. */
const SILENCE_MS = 4000;
const WATCH_MS = 1000;

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1500;

/** Trying again would not help, or would undo what someone meant to do. */
const FINAL: readonly ErrorCode[] = [
  "replaced",
  "removed",
  "unauthorized",
  "bad_options",
  "too_large",
  "world_refused",
];

export interface ConnectionOptions {
  dial: Dial;
  join: JoinOptions;
  wire: Wire;
  timeoutMs: number;
  reconnectMs: number;
}

export interface ConnectionListener extends Omit<LineListener, "ended"> {
  /** A new line has taken over, with a whole state. */
  opened(line: Line): void;
  changed(state: ConnectionState, error: KeelsonError | undefined): void;
}

/** Keeps a line to the world open: it notices a dead one, and joins again with the player's token. */
export class Connection {
  state: ConnectionState = "connected";
  /** Undefined unless connected. */
  line: Line | undefined;
  token = "";
  readonly #options: ConnectionOptions;
  readonly #listener: ConnectionListener;
  #watch: ReturnType<typeof setInterval> | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** The join under way. Left to run, it would keep the process alive, and could replace a later login. */
  #attempt: AbortController | undefined;
  /** Counted in checks and not in ms, so that a tab or process that was itself asleep does not blame the line. */
  #quietChecks = 0;
  #failures = 0;

  constructor(options: ConnectionOptions, listener: ConnectionListener) {
    this.#options = options;
    this.#listener = listener;
  }

  adopt(line: Line): void {
    this.#attempt = undefined;
    const returning = this.state !== "connected";
    this.state = "connected";
    this.line = line;
    this.token = line.state.token;
    this.#quietChecks = 0;
    let checks = 0;
    this.#watch = setInterval(() => {
      // Only a line that has lasted ends the backing off: a world that fails on every load must not be hammered.
      if (++checks * WATCH_MS >= SILENCE_MS) this.#failures = 0;
      if (++this.#quietChecks * WATCH_MS > SILENCE_MS)
        this.#lost(new KeelsonError("connection_lost", "The server has gone silent"));
    }, WATCH_MS);
    this.#listener.opened(line);
    // Each of these runs the game's listeners, which may leave.
    if (returning && this.line === line) this.#listener.changed("connected", undefined);
    if (this.line !== line) return;
    line.listen({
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

  #release(): Line | undefined {
    const { line } = this;
    this.line = undefined;
    clearInterval(this.#watch);
    clearTimeout(this.#retry);
    return line;
  }

  #lost(error: KeelsonError): void {
    this.#release()?.close();
    this.#tryAgain(error, performance.now() + this.#options.reconnectMs);
  }

  #tryAgain(error: KeelsonError, deadline: number): void {
    if (this.state === "closed") return;
    if (FINAL.includes(error.code) || performance.now() >= deadline) {
      this.#enter("closed", error);
      return;
    }
    // Spread out, so that a whole world's clients do not come back in one instant.
    const wait =
      Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++) * (0.7 + 0.6 * Math.random());
    const { dial, join, wire, timeoutMs } = this.#options;
    this.#retry = setTimeout(() => {
      this.#attempt = new AbortController();
      dial({ ...join, token: this.token || join.token }, wire, timeoutMs, this.#attempt.signal).then(
        (line) => (this.state === "closed" ? void line.leave() : this.adopt(line)),
        (failure: KeelsonError) => this.#tryAgain(failure, deadline),
      );
    }, wait);
    if (this.state !== "reconnecting") this.#enter("reconnecting", error);
  }

  #enter(state: ConnectionState, error: KeelsonError | undefined): void {
    this.state = state;
    this.#listener.changed(state, error);
  }
}
