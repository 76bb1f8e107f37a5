import { setTimeout as pause } from "node:timers/promises";
import { connect, type Game } from "keelson/client";
import { between, pick, type Random, seeded, shuffled } from "../../../loadtest/random.ts";
import { operate } from "../../support/visitors.ts";
import { type Cue, Deployment, type Engine } from "./deployment.ts";
import { Fleet, SAILORS, WORLDS } from "./fleet.ts";
import { nextAfter, startTraffic, THROWS } from "./traffic.ts";

const SETTINGS = {
  // The fleet fits in any world, and a few visitors fill one.
  MAX_PLAYERS: String(SAILORS.length + 1),
  GRACE_SECONDS: "3",
  TRANSFER_TIMEOUT_SECONDS: "3",
};

/** A signal comes up to this long after its cue, and usually in the first few ms. That spans a whole transfer. */
const LATEST_AIM_MS = 120;
const USUAL_THROWING = 0.1;
/** Each round adds a crate, up to this many, so that a census stays within the limit on a command's answer. */
const MOST_NEW_CRATES = 100;

/** What no fault may make a server log. */
const ALARMS = /has stopped on an error|had to be repaired|nobody waiting/;

/** What happened in a run, which shows that the faults really struck. */
export interface Tally {
  rounds: number;
  /** How often the plugin gave each cue. */
  cues: Record<string, number>;
  /** Signals, and how many of them came between a departure and its arrival. */
  strikes: number;
  strikesInTransit: number;
  rollbacks: number;
  fallbacks: number;
  /** The censuses that the checker has seen. */
  sightings: number;
}

interface Save {
  id: number;
  base: number | null;
  kept: string | null;
}

/** A fleet on its servers, and the harm that can be done to them. Each fault ends with the servers running. */
export class Run {
  readonly deployment: Deployment;
  readonly fleet: Fleet;
  readonly #counts = { strikes: 0, strikesInTransit: 0, rollbacks: 0, cues: {} as Tally["cues"] };
  readonly #inTransit = new Set<string>();
  readonly #damaged = new Set<string>();
  /** What has been done in this round, for a failure's message. */
  readonly #story: string[] = [];
  #random: Random = seeded(0);

  readonly faults = {
    "kill at a departure": () => this.#amidTraffic(() => this.#killAndRevive("sent")),
    "kill at an arrival": () => this.#amidTraffic(() => this.#killAndRevive("arrived")),
    "kill at any time, and again in the recovery": () =>
      this.#amidTraffic(async () => {
        await this.#killAndRevive(undefined);
        await this.#killAndRevive(pick(["sent", "arrived"], this.#random));
      }),
    freeze: () => this.#amidTraffic(() => this.#freeze()),
    "rollback after a kill": () => this.#whileDown("SIGKILL", (world) => this.#rollBack(world)),
    "rollback after a shutdown": () => this.#whileDown("SIGTERM", (world) => this.#rollBack(world)),
    "rollback beside open worlds": () => this.#rollBackBesideOpenWorlds(),
    "damaged saves": () => this.#whileDown("SIGKILL", (world) => this.#damage(world)),
    "full destination": () => this.#sailToFullWorld(),
    "throwing plugin": () =>
      this.#amidTraffic(async () => {
        await this.#nextCue("arrived");
        await this.fleet.waitFor(() => {
          const spared = THROWS.find((where) => !this.#counts.cues[`threw:${where}`]);
          return spared && `the plugin has not thrown in a ${spared}`;
        });
      }, 0.75),
  };

  static async start(engine: Engine): Promise<Run> {
    const run = new Run(await Deployment.start(engine, SETTINGS));
    await run.fleet.launch();
    return run;
  }

  private constructor(deployment: Deployment) {
    this.deployment = deployment;
    this.fleet = new Fleet(deployment);
    const { cues } = this.#counts;
    deployment.on("cue", ({ what, name }) => {
      cues[what] = (cues[what] ?? 0) + 1;
      if (what === "sent") this.#inTransit.add(name);
      else this.#inTransit.delete(name);
    });
  }

  /** Has every fault come once a pass, in an order and a manner that the seed decides. Rejects at the first broken promise. */
  async play(seed: number, passes: number, only?: string): Promise<Tally> {
    const faults = Object.entries(this.faults).filter(([name]) => name === (only ?? name));
    if (faults.length === 0) throw new Error(`The faults are: ${Object.keys(this.faults).join("; ")}`);
    const planning = seeded(seed);
    const rounds = Array.from({ length: passes }, () => shuffled(faults, planning)).flat();
    for (const [round, [name, fault]] of rounds.entries()) {
      // Each round has a stream of its own, so that the timing of one does not change the choices of the next.
      this.#random = seeded(seed, round);
      this.#story.length = 0;
      this.#inTransit.clear();
      try {
        await this.#logInOrOut(pick(SAILORS, this.#random)!);
        const from = pick(WORLDS, this.#random)!;
        if (round < MOST_NEW_CRATES)
          await this.fleet.export(`crate ${round}`, from, nextAfter(from, this.#random));
        await fault();
        await this.fleet.rest();
        const [alarm] = this.#logged(ALARMS);
        if (alarm) throw new Error(`A server logged ${alarm}`);
      } catch (cause) {
        const story = [name, ...this.#story].join("; ");
        throw new Error(`Round ${round + 1} (${story}): ${(cause as Error).message}`, { cause });
      }
    }
    await this.#finish();
    const fallbacks = this.#logged(/Fell back to an earlier save/).length;
    return { ...this.#counts, rounds: rounds.length, fallbacks, sightings: this.fleet.checker.sightings };
  }

  /** The absent find their characters too, and the saves of a clean stop hold one of everything. */
  async #finish(): Promise<void> {
    const { fleet, deployment } = this;
    const absent = SAILORS.filter((sailor) => !fleet.games.has(sailor));
    await Promise.all(absent.map((sailor) => this.#logInOrOut(sailor)));
    await fleet.rest();
    await Promise.all(SAILORS.map((sailor) => fleet.logOut(sailor)));
    await deployment.end(deployment.processes, "SIGTERM");
    fleet.checker.checkSaves(await Promise.all(WORLDS.map((world) => deployment.saves("export", world))));
  }

  /** Most sailors are playing at any time. */
  async #logInOrOut(sailor: string): Promise<void> {
    const [world, { fleet }] = [pick(WORLDS, this.#random)!, this];
    if (!fleet.games.has(sailor)) await fleet.logIn(sailor, world);
    else if (fleet.games.size > SAILORS.length / 2) await fleet.logOut(sailor);
  }

  async #amidTraffic(harm: () => Promise<unknown>, throwing = USUAL_THROWING): Promise<void> {
    const stop = startTraffic(this.fleet, Math.floor(this.#random() * 2 ** 31), throwing);
    const lead = between(this.#random, 200, 1000);
    await pause(lead).then(harm).finally(stop);
  }

  async #nextCue(what: string): Promise<Cue> {
    let listener = (_: Cue): void => {};
    let heard = false;
    const cue = new Promise<Cue>((resolve) => {
      listener = (each) => each.what === what && resolve(each);
    }).finally(() => (heard = true));
    this.deployment.on("cue", listener);
    const patience = this.fleet.waitFor(() => (heard ? undefined : `nothing has been ${what}`));
    return Promise.race([cue, patience.then(() => cue)]).finally(() => this.deployment.off("cue", listener));
  }

  /** Waits until a moment after a cue, and returns the process that gave it, or at times the other. */
  async #aim(what: string | undefined): Promise<number> {
    const [delayMs, misses] = [Math.floor(LATEST_AIM_MS * this.#random() ** 3), this.#random() < 0.4];
    const cue = what === undefined ? undefined : await this.#nextCue(what);
    if (delayMs > 0) await pause(delayMs);
    this.#counts.strikes++;
    if (this.#inTransit.size > 0) this.#counts.strikesInTransit++;
    this.#story.push(cue ? `struck ${delayMs} ms after ${cue.name} ${what}` : "struck");
    return ((cue?.process ?? 0) + Number(misses)) % this.deployment.processes.length;
  }

  async #killAndRevive(cue: string | undefined): Promise<void> {
    const { deployment } = this;
    const takesAll = this.#random() < 0.2;
    const victim = await this.#aim(cue);
    await deployment.end(takesAll ? deployment.processes : [victim], "SIGKILL");
    this.#inTransit.clear();
    await deployment.revive();
  }

  /** In a cluster, the freeze lasts until the other process has every world. Alone, it lasts until the clients give up. */
  async #freeze(): Promise<void> {
    const { deployment, fleet } = this;
    const victim = await this.#aim(pick(["sent", "arrived"], this.#random));
    deployment.signal([victim], "SIGSTOP");
    const other = deployment.processes.find((at) => at !== victim);
    try {
      if (other === undefined) {
        await pause(1000 * Number(SETTINGS.TRANSFER_TIMEOUT_SECONDS));
        const isFooled = () => [...fleet.games.values()].some(({ connection }) => connection === "connected");
        await fleet.waitFor(() => (isFooled() ? "a client has not noticed the freeze" : undefined));
        return;
      }
      // The successor sends things on, so that what the sleeper believes is out of date when it wakes.
      const sailFrom = (world: string) => {
        const args = { what: this.#random(), worlds: [nextAfter(world, this.#random)] };
        const whyNot = async () =>
          (await fleet.order(world, "sail", args, other)) ? undefined : `${world} is stuck`;
        return fleet.waitFor(whyNot);
      };
      await Promise.all(WORLDS.map(sailFrom));
    } finally {
      deployment.signal([victim], "SIGCONT");
    }
  }

  /** Ends every process in the middle of a transfer, and harms one world or several before they start again. */
  async #whileDown(signal: "SIGKILL" | "SIGTERM", harm: (world: string) => Promise<void>): Promise<void> {
    const { deployment } = this;
    await this.#amidTraffic(async () => {
      await this.#aim(pick(["sent", "arrived"], this.#random));
      await deployment.end(deployment.processes, signal);
    });
    const worlds = shuffled(WORLDS, this.#random).slice(0, pick([1, 1, 2, 3], this.#random));
    this.fleet.checker.allowForRollback();
    await Promise.all(worlds.map(harm));
    await deployment.revive();
  }

  async #rollBackBesideOpenWorlds(): Promise<void> {
    const { fleet } = this;
    await this.#amidTraffic(() => this.#nextCue("arrived"));
    await fleet.rest();
    const world = pick(WORLDS, this.#random)!;
    const there = [...fleet.games.keys()].filter((sailor) => fleet.whereIs(sailor).world === world);
    await Promise.all(there.map((sailor) => fleet.logOut(sailor)));
    fleet.checker.allowForRollback();
    await this.rollBackOpenWorld(world, () => this.#rollBack(world));
    await Promise.all(there.map((sailor) => this.#logInOrOut(sailor)));
  }

  /** Closes a world in which nobody plays, as an operator does in the monitor, and calls `rollBack` once it has closed. */
  async rollBackOpenWorld(world: string, rollBack: () => Promise<unknown>): Promise<void> {
    const url = this.deployment.urls[0]!;
    await this.fleet.waitFor(async () => {
      const { rooms } = (await operate(url, "GET", "/monitor/api")).body;
      const room = rooms.find(({ metadata }) => metadata.world === world);
      if (!room) return undefined;
      await operate(url, "GET", `/monitor/api/room/call?roomId=${room.roomId}&method=disconnect&args=[]`);
      return `${world} is open`;
    });
    await this.#onceFree(rollBack);
  }

  /** A killed process's lease lasts a moment longer, and `keelson saves` does not wait for it. */
  #onceFree(work: () => Promise<unknown>): Promise<void> {
    return this.fleet.waitFor(() =>
      work().then(
        () => undefined,
        (error) => (error.message.includes("is live") ? error.message : Promise.reject(error)),
      ),
    );
  }

  /** The saves of a world that the run has not damaged, newest first. */
  async savesOf(world: string): Promise<Save[]> {
    const saves = await this.deployment.sql<Save>(
      `select cast(id as int) as id, base, kept from keelson_saves where world = '${world}' order by id desc`,
    );
    return saves.filter(({ id }) => !this.#damaged.has(`${world} ${id}`));
  }

  /** Goes back to a save of any age, to a recent one, or forward again to one that an earlier rollback superseded. */
  async #rollBack(world: string): Promise<void> {
    const [kind, choice] = [this.#random(), this.#random()];
    await this.#onceFree(async () => {
      const saves = await this.savesOf(world);
      const superseded = saves.filter(({ kept }) => kept === "superseded");
      const among =
        kind < 0.4 && superseded.length > 0 ? superseded : kind < 0.7 ? saves : saves.slice(0, 10);
      const { id, kept } = pick(among, () => choice)!;
      await this.deployment.saves("rollback", world, String(id));
      this.#story.push(`rolled ${world} back from ${saves[0]!.id} to ${kept ?? "save"} ${id}`);
    });
    this.#counts.rollbacks++;
  }

  /** Spoils some of the newest saves, and always leaves a whole save to fall back to. */
  async #damage(world: string): Promise<void> {
    const count = Math.ceil(between(this.#random, 0, 12));
    const saves = await this.savesOf(world);
    const oldestWhole = saves.findLastIndex(({ base }) => base === null);
    const ids = saves.slice(0, Math.min(count, oldestWhole)).map(({ id }) => id);
    if (ids.length === 0) return;
    await this.deployment.sql(
      `update keelson_saves set data = substr(data, 1, 20) where world = '${world}' and id in (${ids.join()})`,
    );
    for (const id of ids) this.#damaged.add(`${world} ${id}`);
    this.#story.push(`damaged saves ${ids.at(-1)} to ${ids[0]} of ${world}`);
  }

  /** Guests fill a world, and a sailor who is playing is sent there until it has been turned back once. */
  async #sailToFullWorld(): Promise<void> {
    const { fleet, deployment } = this;
    await fleet.rest();
    const sailor = pick([...fleet.games.keys()], this.#random)!;
    const bounces = () => this.#counts.cues["failed:world_full"] ?? 0;
    const [before, visitors] = [bounces(), [] as Game[]];
    const visit = (world: string) =>
      connect(deployment.urls[0]!, { world, reconnectMs: 0 }).then(
        (game) => visitors.push(game),
        (error) => (error.code === "world_full" ? 0 : Promise.reject(error)),
      );
    // A place that was held for someone may come free at any moment, so the voyage may succeed.
    await fleet.waitFor(async () => {
      const { world, carrier } = fleet.whereIs(sailor);
      const to = nextAfter(world, this.#random);
      try {
        while (await visit(to));
        await fleet.order(world, "sail", { what: carrier, worlds: [to] });
        await fleet.rest();
      } finally {
        await Promise.all(visitors.splice(0).map((game) => game.leave()));
      }
      return bounces() > before ? undefined : "no full world has turned a ship back";
    });
  }

  #logged(pattern: RegExp): string[] {
    return this.deployment.started.flatMap(({ lines }) => lines.filter((line) => pattern.test(line)));
  }
}
