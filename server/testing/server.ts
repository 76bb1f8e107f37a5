import { type ConnectOptions, connectOver } from "../../client-sdk/connect.ts";
import { KeelsonError } from "../../client-sdk/errors.ts";
import type { Game } from "../../client-sdk/game.ts";
import { patchRatesFrom } from "../../shared/patch-rate.ts";
import { WORLD_NAME } from "../../shared/protocol.ts";
import type { WorldState } from "../../shared/schema.ts";
import { TICK_MS } from "../../shared/time.ts";
import { NAME_RULE } from "../../shared/world-names.ts";
import { readSettings } from "../config/settings.ts";
import type { Host } from "../host/host.ts";
import { loginDataJson } from "../host/session.ts";
import { answerIn, CommandError, type CommandOptions, callOf } from "../sim/backend-call.ts";
import type { CommandResult } from "../sim/commands.ts";
import type { Entity } from "../sim/kernel/entities/entity.ts";
import { Random } from "../sim/kernel/random.ts";
import type { Simulation } from "../sim/simulation.ts";
import { WorldTypes } from "../worlds/types.ts";
import { Characters } from "./characters.ts";
import { SimulatedClock } from "./clock.ts";
import { Courier } from "./courier.ts";
import { type Lag, type Link, SimulatedLink } from "./link.ts";
import { Matchmaker } from "./matchmaker.ts";
import {
  CLIENT_OPTIONS,
  checkOptions,
  SERVER_OPTIONS,
  type TestClientOptions,
  type TestServerOptions,
} from "./options.ts";
import { type TestWorld, TestWorlds } from "./worlds.ts";

const FRAMES_PER_SECOND = 60;
const POLL_MS = 5;
const DEFAULT_WAIT_SECONDS = 20;

/** A player of a `TestServer`, from both ends. */
export interface TestClient {
  /** The client, as `connect` gives it. */
  readonly game: Game;
  /** The player's character on the server, in whichever world it is now. A journey replaces it, so read it afresh after one. */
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
  /** The server's first world, to arrange and to inspect. The server steps it, so a test does not. */
  readonly world: Simulation;
  /** While it is set, the server stalls: time passes, and no tick runs. */
  paused = false;
  /** Runs before each tick, which all the worlds take together. */
  beforeTick: (() => void) | undefined = undefined;
  /** @internal */
  afterPatch: (() => void) | undefined = undefined;
  /** @internal */
  readonly state: WorldState;
  /** @internal */
  readonly host: Host;
  /** @internal */
  readonly random: Random;
  /** @internal */
  readonly clock: SimulatedClock;
  readonly #worlds: TestWorlds;
  readonly #characters: Characters;
  readonly #courier: Courier;
  readonly #matchmaker: Matchmaker;
  readonly #patchRates: readonly number[];
  #patchRate: number;

  /** Throws, naming the cause, for bad rules, a bad map, a bad world type, a bad setting or an unknown option. */
  constructor(options: TestServerOptions = {}) {
    checkOptions(options, SERVER_OPTIONS);
    const {
      name = "test",
      map = "open-sea",
      seed = 1,
      plugins,
      without,
      tuning,
      worldTypes,
      ...settings
    } = options;
    this.random = new Random(seed);
    this.clock = new SimulatedClock(this.random);
    const checked = readSettings({}, settings);
    this.#patchRates = patchRatesFrom(checked.patchRate);
    this.#patchRate = checked.patchRate;
    const types = new WorldTypes({
      map,
      seed,
      plugins,
      without,
      tuning,
      worldTypes,
      maxPlayers: checked.maxPlayers,
    });
    this.#worlds = new TestWorlds(types, {
      ...checked,
      rateInForce: () => this.#patchRate,
      now: () => this.now,
    });
    this.#characters = new Characters(this.#worlds);
    this.#courier = new Courier(this.#worlds, this.#characters);
    this.#matchmaker = new Matchmaker(this.#worlds, this.#characters, this.#courier);
    ({ world: this.world, host: this.host, state: this.state } = this.#worlds.open(name));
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
   * A world by its name, to arrange and to inspect. One that nobody has opened yet is made now, with its type's settings,
   * and a quick match may then pick it. Throws for a wildcard, and for any other text that is no world's name.
   */
  worldNamed(name: string): Simulation {
    return this.#named(name, (message) => new TypeError(message)).world;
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
    const { guest = false, roundTripMs = 0, jitterMs = 0, data, ...connectOptions } = options;
    if (![roundTripMs, jitterMs].every((ms) => Number.isFinite(ms) && ms >= 0))
      throw new RangeError("roundTripMs and jitterMs must be numbers, and at least 0");
    if (guest && data !== undefined)
      throw new TypeError("A guest has no data, since only authenticate gives it");
    const key = `${guest ? "guest" : "user"}:${account}`;
    const { joining, links } = this.startJoin(
      key,
      options,
      { name: account, token: key, ...connectOptions },
      dataJson(data),
    );
    const game = await this.wait(joining);
    const find = (): Entity | undefined => this.#characters.follow(key, game.world)?.player;
    let known = find() as Entity;
    return {
      game,
      get player() {
        // A character that is between worlds, or has been removed, stays as it was last seen.
        known = find() ?? known;
        return known;
      },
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
    data?: string,
  ): { joining: Promise<Game>; links: SimulatedLink[] } {
    const links: SimulatedLink[] = [];
    const joining = connectOver(
      ({ name, world = this.world.name, token, ...wants }) => {
        const link = new SimulatedLink((enter) => this.#matchmaker.find(key, world, enter), lag, this.clock);
        links.push(link);
        return link.join({ key, name, token: key, data }, wants);
      },
      options,
      this.clock,
    );
    return { joining, links };
  }

  /**
   * Sends a command as the game's backend would, and lets time pass until it is answered. It goes to the first world,
   * unless `options.world` names another. Rejects with a `CommandError`.
   */
  async command(
    name: string,
    args?: unknown,
    options?: CommandOptions & { world?: string },
  ): Promise<unknown> {
    this.clock.checkStill();
    const { world = this.world.name, ...others } = options ?? {};
    // `callOf` refuses options that are no object, such as a bare key.
    const call = callOf(
      this.world.registry,
      name,
      args,
      typeof options === "object" && options ? others : options,
    );
    const { host } = this.#named(world, (message) => new CommandError("malformed", message));
    return answerIn(await this.wait(new Promise<CommandResult>((answer) => host.call(call, answer))));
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

  #named(name: string, errorOf: (message: string) => Error): TestWorld {
    const isValid = this.#worlds.find(name) || (typeof name === "string" && WORLD_NAME.test(name));
    if (!isValid) throw errorOf(`${JSON.stringify(name)} is not the name of one world: a ${NAME_RULE}`);
    return this.#worlds.open(name);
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
    if (this.paused) return;
    for (const { host } of this.#worlds.all) {
      if (!host.step()) continue;
      host.sendPatches();
      if (host === this.host) this.afterPatch?.();
    }
    this.#courier.afterTick();
    this.#matchmaker.afterTick();
  }
}

/** A real server refuses the login too, but gives the cause only in its log. */
function dataJson(data: unknown): string | undefined {
  try {
    return loginDataJson(data);
  } catch (cause) {
    throw new KeelsonError("unauthorized", (cause as Error).message, { cause });
  }
}
