import { closest } from "fastest-levenshtein";
import { type ConnectOptions, connectOver } from "../../client-sdk/connect.ts";
import type { Game } from "../../client-sdk/game.ts";
import { patchRatesFrom } from "../../shared/patch-rate.ts";
import { WorldState } from "../../shared/schema.ts";
import { TICK_MS } from "../../shared/time.ts";
import { readSettings, type Settings } from "../config/settings.ts";
import { Host } from "../host/host.ts";
import { answerIn, type CommandOptions, callOf } from "../sim/backend-call.ts";
import type { CommandResult } from "../sim/commands.ts";
import type { Entity } from "../sim/kernel/entities/entity.ts";
import { Random } from "../sim/kernel/random.ts";
import { createWorld, type Simulation, type WorldOptions } from "../sim/simulation.ts";
import { SimulatedClock } from "./clock.ts";
import { type Lag, type Link, SimulatedLink } from "./link.ts";

const FRAMES_PER_SECOND = 60;
const POLL_MS = 5;
const DEFAULT_WAIT_SECONDS = 20;

const SERVER_OPTIONS =
  "name map seed plugins without tuning maxPlayers viewRadius patchRate graceSeconds".split(" ");
const CLIENT_OPTIONS =
  "guest roundTripMs jitterMs name movementPrediction reconnectMs steadyMotion adaptivePatchRate".split(" ");

/** An option that did nothing would let a test pass without the lag or the limit that it names. */
function checkOptions(options: object, known: string[]): void {
  const slip = Object.keys(options).find((key) => !known.includes(key));
  if (slip) throw new Error(`There is no option ${slip}. Did you mean ${closest(slip, known)}?`);
}

/**
 * The world of a `TestServer`, and the settings that bear on one world. The environment is not read. The default map is
 * `open-sea`. For a Tiled map, give the `map` that `loadMap` returns.
 */
export interface TestServerOptions
  extends WorldOptions,
    Partial<Pick<Settings, "maxPlayers" | "viewRadius" | "patchRate" | "graceSeconds">> {
  /** The world's name. The default is `test`. */
  name?: string;
}

/** How a client joins a `TestServer`: its link's lag, and the options of `connect` that need no login. */
export interface TestClientOptions
  extends Lag,
    Pick<
      ConnectOptions,
      "name" | "movementPrediction" | "reconnectMs" | "steadyMotion" | "adaptivePatchRate"
    > {
  /** Joins as a guest, and not as one of the game's own accounts. */
  guest?: boolean;
}

/** A player of a `TestServer`, from both ends. */
export interface TestClient {
  /** The client, as `connect` gives it. */
  readonly game: Game;
  /** The player's character on the server. */
  readonly player: Entity;
  /** The client's newest connection. */
  readonly link: Link;
}

/**
 * The real server and the real client library in memory, over simulated links. Time passes only while one of its
 * methods is awaited, and the same seed gives the same run. It holds no socket, file or timer, so it needs no closing.
 * An error that a plugin throws in a tick rejects the call that let the time pass.
 */
export class TestServer {
  /** The server's world, to arrange and to inspect. The server steps it, so a test does not. */
  readonly world: Simulation;
  /** While it is set, the server stalls: time passes, and no tick runs. */
  paused = false;
  /** Runs before each tick. */
  beforeTick: (() => void) | undefined = undefined;
  /** @internal */
  afterPatch: (() => void) | undefined = undefined;
  /** @internal */
  readonly state = new WorldState();
  /** @internal */
  readonly host: Host;
  /** @internal */
  readonly random: Random;
  /** @internal */
  readonly clock: SimulatedClock;
  readonly #patchRates: readonly number[];
  #patchRate: number;

  /** Throws, naming the cause, for bad rules, a bad map, a bad setting or an unknown option. */
  constructor(options: TestServerOptions = {}) {
    checkOptions(options, SERVER_OPTIONS);
    const { name = "test", map = "open-sea", seed = 1, plugins, without, tuning, ...settings } = options;
    this.random = new Random(seed);
    this.clock = new SimulatedClock(this.random);
    this.world = createWorld({ name, map, seed, plugins, without, tuning });
    const checked = readSettings({}, settings);
    this.#patchRates = patchRatesFrom(checked.patchRate);
    this.#patchRate = checked.patchRate;
    this.host = new Host(this.world, this.state, {
      ...checked,
      rateInForce: () => this.#patchRate,
      name,
      now: () => this.now,
    });
    this.#schedule(1);
  }

  /**
   * The patches a second that are in force. Lower it to try a game as an overloaded server would run it. Setting it throws
   * for any but the full rate and those of 15, 10 and 7.5 that are below it.
   */
  get patchRate(): number {
    return this.#patchRate;
  }

  set patchRate(rate: number) {
    if (!this.#patchRates.includes(rate))
      throw new RangeError(`The patch rate must be one of ${this.#patchRates.join(", ")}, not ${rate}`);
    this.#patchRate = rate;
  }

  /** The simulated time since the server started, in ms. */
  get now(): number {
    return this.clock.now();
  }

  /**
   * Connects a client, and lets time pass until its state has arrived. The same account is the same player. Rejects as
   * `connect` does if the join is refused, and for an empty account, an unknown option, or a lag that is negative or no number.
   */
  async join(account: string, options: TestClientOptions = {}): Promise<TestClient> {
    if (typeof account !== "string" || account === "")
      throw new TypeError("An account must be text, and not empty");
    checkOptions(options, CLIENT_OPTIONS);
    this.clock.checkStill();
    const { guest = false, roundTripMs = 0, jitterMs = 0, ...connectOptions } = options;
    if (![roundTripMs, jitterMs].every((ms) => Number.isFinite(ms) && ms >= 0))
      throw new RangeError("roundTripMs and jitterMs must be numbers, and at least 0");
    const key = `${guest ? "guest" : "user"}:${account}`;
    const { joining, links } = this.startJoin(key, options, { name: account, ...connectOptions });
    const game = await this.wait(joining);
    return {
      game,
      player: this.world.entity(game.me.id) as Entity,
      get link() {
        return links.at(-1) as Link;
      },
    };
  }

  /** @internal Starts to join, and does not wait. `links` gains one for each attempt. */
  startJoin(
    key: string,
    lag: Lag,
    options: ConnectOptions,
  ): { joining: Promise<Game>; links: SimulatedLink[] } {
    const links: SimulatedLink[] = [];
    const joining = connectOver(
      ({ name, world, token, ...wants }) => {
        const link = new SimulatedLink(this.host, lag, this.clock);
        links.push(link);
        return link.join({ key, name, token: key }, wants);
      },
      options,
      this.clock,
    );
    return { joining, links };
  }

  /** Sends a command as the game's backend would, and lets time pass until it is answered. Rejects with a `CommandError`. */
  async command(name: string, args?: unknown, options?: CommandOptions): Promise<unknown> {
    this.clock.checkStill();
    const call = callOf(this.world.registry, name, args, options);
    return answerIn(await this.wait(new Promise<CommandResult>((answer) => this.host.call(call, answer))));
  }

  /** Lets time pass. Rejects for a time that is negative or no number, and while another call is letting time pass. */
  run({ seconds }: { seconds: number }): Promise<void> {
    return this.clock.advance(seconds * 1000);
  }

  /** Lets time pass until a condition holds. Rejects if it is async, or does not hold within `seconds`: 20 by default. */
  async until(
    condition: () => unknown,
    { seconds = DEFAULT_WAIT_SECONDS }: { seconds?: number } = {},
  ): Promise<void> {
    const deadline = this.now + seconds * 1000;
    const holds = (): unknown => {
      const result = condition();
      if (result instanceof Promise)
        throw new TypeError("A condition cannot return a promise: give that to wait");
      return result;
    };
    while (!holds()) {
      if (!(this.now < deadline)) throw new Error(`Still waiting after ${seconds} s for ${condition}`);
      await this.clock.advance(POLL_MS);
    }
  }

  /** Lets time pass until a promise settles, such as that of `game.act`, and gives its outcome. Rejects after 20 s. */
  async wait<Result>(promise: Promise<Result>): Promise<Result> {
    let promiseSettled = false;
    const done = (): void => {
      promiseSettled = true;
    };
    promise.then(done, done);
    await this.until(() => promiseSettled);
    return promise;
  }

  /**
   * Lets time pass as a renderer would, and calls `update` on the games 60 times a second. After each frame, `each` gets
   * the seconds since the last, and may return true to stop early.
   */
  async draw(
    games: readonly Game[],
    { seconds }: { seconds: number },
    each?: (seconds: number) => unknown,
  ): Promise<void> {
    if (!(seconds >= 0)) throw new RangeError(`Cannot draw for ${seconds} s`);
    const startOf = (frame: number): number => Math.round((frame * 1000) / FRAMES_PER_SECOND);
    for (let frame = 0; frame < seconds * FRAMES_PER_SECOND; frame++) {
      const ms = startOf(frame + 1) - startOf(frame);
      await this.clock.advance(ms);
      for (const game of games) game.update();
      if (each?.(ms / 1000) === true) return;
    }
  }

  #schedule(tick: number): void {
    this.clock.after(Math.round(tick * TICK_MS) - this.now, () => {
      try {
        if (!this.paused) this.#tick();
      } finally {
        this.#schedule(tick + 1);
      }
    });
  }

  #tick(): void {
    this.beforeTick?.();
    if (this.paused || !this.host.step()) return;
    this.host.sendPatches();
    this.afterPatch?.();
  }
}
