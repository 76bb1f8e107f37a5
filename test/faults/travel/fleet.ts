import { setTimeout as pause } from "node:timers/promises";
import { connect, type Game } from "keelson/client";
import { onTestFinished } from "vitest";
import { handlesOn } from "../../support/server.ts";
import { Checker, type Sighting } from "./checker.ts";
import { type Deployment, tokenOf } from "./deployment.ts";

export const WORLDS = ["north", "south", "west"];

const CREWS = { Albatross: ["ada", "ben", "cy"], Brig: ["dot", "eli"], Cutter: ["fay", "gus"], Drifter: [] };
const CRATES_PER_SHIP = 5;
const COINS_PER_STACK = 8;

export const SAILORS: string[] = Object.values(CREWS).flat();
const ABSENT_AT_FIRST = ["cy", "gus"];

const LAUNCHES = Object.entries(CREWS).map(([ship, crew], berth) => {
  const crates = Array.from({ length: CRATES_PER_SHIP }, (_, at) => `crate ${berth}.${at}`);
  return { ship, berth, crew, crates, coins: COINS_PER_STACK };
});

/** Far longer than a takeover, a transfer's timeout and a client's retry together, even on a busy machine. */
const PATIENCE_MS = 60_000;
const POLL_MS = 50;

/** What a backend or a client hears while a process is down or a world is changing hands. */
const PASSING = ["unavailable", "unreachable", "timeout", "connection_lost", "world_stopped"];

/** Ships, their cargo and their crews' clients. The checker sees the answer to every order that they are given. */
export class Fleet {
  readonly checker = new Checker(
    LAUNCHES.flatMap(({ ship, crew, crates }) => [ship, `${ship}'s wheel`, ...crew, ...crates]),
    (LAUNCHES.length + SAILORS.length) * COINS_PER_STACK,
  );
  /** The clients of the sailors who are playing. */
  readonly games = new Map<string, Game>();
  readonly #deployment: Deployment;
  #lastRest: Sighting[] = [];
  #requests = 0;
  /** The first thing that went wrong in the background. The next wait throws it. */
  #failure: unknown;

  constructor(deployment: Deployment) {
    this.#deployment = deployment;
    onTestFinished(
      async () => void (await Promise.all([...this.games.values()].map((game) => game.leave()))),
    );
  }

  /**
   * Builds the fleet, and sails it through every world. Only what has travelled is promised to outlive a rollback to
   * before it was made, and only a world that a sailor has been in can say where the sailor went.
   */
  async launch(): Promise<void> {
    const [home, ...others] = WORLDS as [string, ...string[]];
    await Promise.all(SAILORS.map((sailor) => this.logIn(sailor, home)));
    for (const launch of LAUNCHES) await this.#ask(home, "launch", launch);
    await Promise.all(ABSENT_AT_FIRST.map((sailor) => this.logOut(sailor)));
    await this.rest();
    for (const to of [...others, home]) {
      await this.waitFor(async () => {
        const behind = Object.keys(CREWS).filter((ship) => this.whereIs(ship).world !== to);
        const sail = (what: string) => this.order(this.whereIs(what).world, "sail", { what, worlds: [to] });
        await Promise.all(behind.map(sail));
        await this.rest();
        const late = SAILORS.filter((sailor) => this.whereIs(sailor).world !== to);
        return late.length > 0 ||
          this.#lastRest.some(({ world, things }) => world !== to && things.length > 0)
          ? `not everything has reached ${to}`
          : undefined;
      });
    }
  }

  /** Makes a crate and sends it abroad, so that it must outlive even a rollback to before it was made. */
  async export(name: string, from: string, to: string): Promise<void> {
    this.checker.add(name);
    await this.#ask(from, "make", { name });
    await this.waitFor(async () => {
      await this.order(from, "sail", { what: name, worlds: [to] });
      await this.rest();
      return this.whereIs(name).world === to ? undefined : `${name} has not reached ${to}`;
    });
  }

  /** Gives a world an order, through the processes in turn unless one is named. Undefined if no world answered. */
  async order(world: string, name: string, args = {}, through?: number): Promise<Sighting | undefined> {
    try {
      const sighting = await this.#ask(world, name, args, through);
      if (sighting) this.checker.see(sighting);
      return sighting;
    } catch (error) {
      this.#failure ??= error;
      return undefined;
    }
  }

  /** Joins by the name of any world, which must lead to the sailor's own character. */
  async logIn(sailor: string, world: string): Promise<void> {
    const { urls } = this.#deployment;
    const [url, token] = [urls[SAILORS.indexOf(sailor) % urls.length]!, await tokenOf(sailor)];
    await this.waitFor(() =>
      connect(url, { world, token }).then(
        (game) => void this.games.set(sailor, game),
        (error) =>
          PASSING.includes(error.code) ? `${sailor} cannot join: ${error.message}` : Promise.reject(error),
      ),
    );
    this.games.get(sailor)?.on("connection", (state, error) => {
      if (state === "closed" && error)
        this.#failure ??= new Error(`${sailor}'s client gave up: ${error.message}`);
    });
  }

  async logOut(sailor: string): Promise<void> {
    const game = this.games.get(sailor);
    this.games.delete(sailor);
    await game?.leave();
  }

  /** Waits until there is exactly one of everything, at rest, and every client has its own character. */
  rest(): Promise<void> {
    const sweep = async () => {
      const sightings = await Promise.all(WORLDS.map((world) => this.order(world, "count")));
      return sightings.filter((sighting) => sighting !== undefined);
    };
    return this.waitFor(async () => {
      const [first, second] = [await sweep(), await sweep()];
      if (first.length + second.length < 2 * WORLDS.length) return "a world does not answer";
      const reason = this.checker.whyNotAtRest(first, second);
      if (reason) return reason;
      this.#lastRest = second;
      return [...this.games].map(([sailor, game]) => this.#whyNotFollowing(sailor, game)).find(Boolean);
    });
  }

  /** Where something was at the last rest. */
  whereIs(name: string) {
    const places = this.#lastRest.flatMap(({ world, things }) =>
      things.map((thing) => ({ ...thing, world })),
    );
    return places.find((place) => place.name === name)!;
  }

  /** Waits until `whyNot` gives no reason, and fails with its last reason if that never happens. */
  async waitFor(whyNot: () => Promise<string | undefined> | string | undefined): Promise<void> {
    for (const deadline = performance.now() + PATIENCE_MS; ; await pause(POLL_MS)) {
      const reason = await whyNot();
      if (this.#failure) throw this.#failure;
      const { crashed } = this.#deployment;
      if (crashed) throw new Error(`A process exited by itself: ${crashed.lines.slice(-3).join("\n")}`);
      if (!reason) return;
      if (performance.now() > deadline) throw new Error(`After ${PATIENCE_MS / 1000} s, ${reason}`);
    }
  }

  #whyNotFollowing(sailor: string, game: Game): string | undefined {
    if (game.connection !== "connected") return `${sailor}'s client is ${game.connection}`;
    const { world, id } = this.whereIs(sailor);
    if (game.world === world && game.me.id === id && game.me.fields.name === sailor) return undefined;
    return `${sailor} is ${id} in ${world}, but the client plays ${game.me.id} in ${game.world}`;
  }

  async #ask(world: string, name: string, args: object, through = this.#requests++) {
    const { urls } = this.#deployment;
    const asked = performance.now();
    const answer = await handlesOn(urls[through % urls.length]!)
      .admin("POST", `/${world}/commands/${name}`, args)
      .catch(() => undefined);
    if (answer?.status === 200)
      return { ...answer.body.result, world, asked, answered: performance.now() } as Sighting;
    const expected = "throws" in args && args.throws === "command" ? [...PASSING, "plugin_error"] : PASSING;
    if (!answer || expected.includes(answer.body.reason)) return undefined;
    throw new Error(`${world} answered ${name} ${JSON.stringify(args)} with ${JSON.stringify(answer.body)}`);
  }
}
