import { DEFAULT_WORLD, type JoinOptions } from "../../shared/protocol.ts";
import type { Clock } from "../clock.ts";
import { KeelsonError } from "../errors.ts";
import { MAX_TIMER_MS, untilAborted } from "./deadline.ts";
import { isUnderWay } from "./journey.ts";
import type { Traffic } from "./traffic.ts";
import type { Connector, Transport } from "./transport.ts";

/** How long a join waits for another of the same player before it calls that one off. */
const TURN_WAIT_MS = 2000;

/** A login remembers this many names that have led to its character. */
const MAX_WORLD_NAMES = 32;

/** The claims that differ between two JWTs for one player. */
const PASSING_CLAIMS = ["iat", "exp", "nbf", "jti"];

type TokenFunction = () => string | undefined | Promise<string | undefined>;

export interface LoginOptions extends Omit<JoinOptions, "token"> {
  token: string | TokenFunction | undefined;
  connector: Connector;
  /** The server's address. A login without one has no rivals. */
  server: string | undefined;
  traffic: Traffic;
  timeoutMs: number;
  clock: Clock;
}

interface Joining {
  settled: Promise<unknown>;
  cancel: AbortController;
}

/** The logins of this page or process that have not ended, by server and player. */
const logins = new Map<string, Set<Login>>();
let calls = 0;

/**
 * The joins of one `connect` call. The server keeps whichever of a player's sockets reaches it last, so logins of one
 * player join in turn, and one gives way once a later call has got in. A player may have a character in each of several
 * worlds, so two logins are rivals only if one asks for a name that has led to the other's character.
 */
export class Login {
  readonly #options: LoginOptions;
  readonly #order = ++calls;
  #key: string | undefined;
  /** What the next join asks for: the name that was given at first, and from then on the world that it was last in. */
  #world: string | undefined;
  /** The names that have led to its character, oldest first: a wildcard, worlds that it has left, and its present one. */
  readonly #names = new Set<string>();
  /** The token that the server sent last. It is empty until a join has succeeded. */
  #token = "";
  #hasJoined = false;
  #joining: Joining | undefined;

  constructor(options: LoginOptions) {
    this.#options = options;
    this.#goBy(options.world);
  }

  get token(): string {
    return this.#token;
  }

  /** One attempt. Rejects with a `KeelsonError`, or as soon as `signal` aborts with its reason. */
  async join(signal: AbortSignal | undefined): Promise<Transport> {
    if (signal?.aborted) throw signal.reason;
    const { token: given, clock } = this.#options;
    const token =
      typeof given === "function"
        ? (await ask(given, this.#options, signal)) || this.#token || undefined
        : this.#token || given;
    this.#register(token);
    for (let rival = this.#joiningRival(); rival; rival = this.#joiningRival()) {
      const { settled, cancel } = rival.joining;
      const stop = rival.isEarlier ? clock.after(TURN_WAIT_MS, () => cancel.abort(replaced())) : undefined;
      await untilAborted(settled, signal).finally(stop);
    }
    if (signal?.aborted) throw signal.reason;
    const isLater = (rival: Login): boolean => rival.#hasJoined && rival.#order > this.#order;
    if (this.#rivals().some((rival) => isLater(rival) && this.#leadsTo(rival))) throw replaced();
    return this.#open(token, signal);
  }

  /** Call it when no more joins will be made. One that is being called off keeps its turn until it is over. */
  end(): void {
    this.#hasJoined = false;
    if (this.#joining) void this.#joining.settled.then(() => this.end());
    else this.#register(undefined);
  }

  #open(token: string | undefined, signal: AbortSignal | undefined): Promise<Transport> {
    const { connector, name, steadyMotion, adaptivePatchRate, traffic, timeoutMs } = this.#options;
    const cancel = new AbortController();
    const forward = (): void => cancel.abort(signal?.reason);
    signal?.addEventListener("abort", forward);
    const over = (): void => {
      this.#joining = undefined;
      signal?.removeEventListener("abort", forward);
    };
    const options = {
      world: this.#world,
      name,
      token,
      steadyMotion,
      adaptivePatchRate,
      packedTerrain: true,
      textEdits: true,
    };
    const opening = connector(options, traffic, timeoutMs, cancel.signal).then((transport) => {
      over();
      if (cancel.signal.aborted) void transport.leave();
      else {
        this.#hasJoined = true;
        this.#token = transport.state.token || this.#token;
        this.#goBy(transport.state.world || this.#world);
        this.#register(this.#token || token);
      }
      return transport;
    });
    const failed = (failure: unknown): void => {
      over();
      // A new guest whose character has left already must follow it as the same guest.
      if (isUnderWay(failure)) this.#token ||= options.token ?? "";
    };
    this.#joining = { settled: opening.catch(failed), cancel };
    return untilAborted(opening, cancel.signal);
  }

  #goBy(world: string | undefined): void {
    this.#world = world;
    this.#names.delete(world ?? DEFAULT_WORLD);
    this.#names.add(world ?? DEFAULT_WORLD);
    const [oldest = ""] = this.#names;
    if (this.#names.size > MAX_WORLD_NAMES) this.#names.delete(oldest);
  }

  /** Whether this login's next join would reach the character that another plays. */
  #leadsTo(other: Login): boolean {
    return other.#names.has(this.#world ?? DEFAULT_WORLD);
  }

  #register(token: string | undefined): void {
    const { server } = this.#options;
    if (this.#key !== undefined) {
      const before = logins.get(this.#key);
      before?.delete(this);
      if (before?.size === 0) logins.delete(this.#key);
    }
    this.#key = server && token ? JSON.stringify([server, playerIn(token)]) : undefined;
    if (this.#key !== undefined) logins.set(this.#key, (logins.get(this.#key) ?? new Set<Login>()).add(this));
  }

  #rivals(): Login[] {
    return [...(logins.get(this.#key ?? "") ?? [])].filter(
      (login) => login !== this && (this.#leadsTo(login) || login.#leadsTo(this)),
    );
  }

  #joiningRival(): { joining: Joining; isEarlier: boolean } | undefined {
    for (const rival of this.#rivals())
      if (rival.#joining) return { joining: rival.#joining, isEarlier: rival.#order < this.#order };
    return undefined;
  }
}

const replaced = (): KeelsonError =>
  new KeelsonError("replaced", "A later call of connect has logged in as the same player");

function ask(
  source: TokenFunction,
  { timeoutMs, clock }: LoginOptions,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  let stop: (() => void) | undefined;
  const answer = new Promise<string | undefined>((resolve, reject) => {
    stop = clock.after(Math.min(timeoutMs, MAX_TIMER_MS), () =>
      reject(new KeelsonError("timeout", `The token function did not answer in ${timeoutMs} ms`)),
    );
    Promise.resolve(source()).then(resolve, reject);
  }).catch((cause: unknown) => {
    if (cause instanceof KeelsonError) throw cause;
    const words = cause instanceof Error ? cause.message : String(cause);
    throw new KeelsonError("token_failed", `The token function failed: ${words}`, { cause });
  });
  return untilAborted(answer, signal).finally(stop);
}

/** What is the same in every token of one player, as far as a client can tell: a JWT's lasting claims, or the token. */
function playerIn(token: string): unknown {
  try {
    const [, payload = ""] = token.split(".");
    const claims = JSON.parse(atob(payload.replace(/-/g, "+").replace(/_/g, "/")));
    if ((claims.sub ?? claims.id) === undefined) return token;
    return Object.entries(claims).filter(([claim]) => !PASSING_CLAIMS.includes(claim));
  } catch {
    return token;
  }
}
