import type { Point } from "../../shared/geometry.ts";
import type { ConnectionMeter } from "../bots/connection-meter.ts";
import { FullClient } from "../bots/full-client.ts";
import { LightClient } from "../bots/light-client.ts";
import type { WorkerMetrics } from "../bots/worker-metrics.ts";
import { type Bot, nameOf, type Party } from "../plan.ts";
import { between, type Random, seeded, shuffled } from "../random.ts";
import { pause } from "../waiting.ts";
import type { StartParty } from "../workers/work.ts";
import { bathe, build, keepBirds, mend, playWithFire, rummage, sit, stroll, wreck } from "./chores.ts";
import { gateInView, makePassage, type Passenger } from "./passage.ts";
import { Sailor } from "./sailor.ts";
import { board, cruise, goAshore, row, steer, workAnchor, workSail, workWinch } from "./seamanship.ts";
import { isCrew } from "./stage.ts";

type Start = () => Promise<void>;
type Errand = (sailor: Sailor) => Promise<void>;

/** Each bot begins with two of these, by its index, so that even a small, short run does them all. */
const OPENINGS: readonly Errand[][] = [
  [steer, workAnchor],
  [sit, bathe],
  [workAnchor, steer],
  [bathe, sit],
];

/** After those, a bot does all of these in an order of its own, again and again. */
const ROUND: readonly Errand[] = [
  ...[board, goAshore, steer, workAnchor, workSail, row, workWinch, cruise],
  ...[stroll, sit, bathe, rummage, build, wreck, mend, playWithFire, keepBirds],
];

const RECONNECT_MS = 30_000;
const RETRY_MS = 5000;

/** One bot of the voyage, through all of its connections. */
class Voyager {
  /** Set for a captain, who sails to and fro through a gate for the whole run, and takes no breaks. */
  passengers: Passenger[] | undefined;
  readonly #bot: Bot;
  readonly #world: string;
  readonly #metrics: WorkerMetrics;
  readonly #meter: ConnectionMeter;
  readonly #random: Random;
  readonly #errands: Errand[];
  readonly #homes = new Map<string, Point>();
  /** Its identity, if it has joined before and means to come back. */
  #self: { token: string; id: number } | undefined;
  /** Whether it was on a deck within sight of a gate when its connection ended, and so may have a new id on its return. */
  #mayHaveTravelled = false;
  #breaks: number;
  /** A world remembers every guest, so a bot comes back as a new one only once. */
  #hasBeenReborn = false;

  constructor(bot: Bot, world: string, metrics: WorkerMetrics) {
    this.#bot = bot;
    this.#world = world;
    this.#metrics = metrics;
    this.#meter = metrics.addMeter();
    this.#random = seeded(metrics.plan.seed, bot.index);
    const turn = Math.floor(bot.index / metrics.plan.worlds.length);
    this.#errands = [...(OPENINGS[turn % OPENINGS.length] ?? [])];
    this.#breaks = turn;
  }

  /** Undefined if the join failed, which is then counted in the metrics. */
  async join(): Promise<Sailor | undefined> {
    const metrics = this.#metrics;
    const options = { world: this.#world, name: nameOf(this.#bot), token: this.#self?.token };
    const client = await FullClient.join(this.#meter, { ...options, reconnectMs: RECONNECT_MS }).catch(
      (error) => metrics.caught(error),
    );
    if (!client) return undefined;
    const { game } = client;
    if (this.#self) this.#checkReturn(client, "came back by token");
    this.#mayHaveTravelled = false;
    this.#self = { token: game.token, id: client.id };
    const sailor = new Sailor(client, this.#random, this.#homes);
    let isJourney = false;
    game.on("connection", (state) => {
      if (state !== "connected") {
        isJourney = game.travelling;
        this.#mayHaveTravelled ||= isJourney || (!!game.me.platform && !!gateInView(sailor));
      } else this.#checkReturn(client, isJourney ? undefined : "reconnected");
    });
    game.on(
      "done_embark_movement",
      (who) => who === game.me && metrics.note(who.platform ? "boarded" : "landed"),
    );
    game.on("on_washed_ashore", (who) => who === game.me && metrics.note("washed ashore"));
    return sailor;
  }

  async live(first: Sailor | undefined): Promise<void> {
    let sailor = first;
    let stayMs = between(this.#random, 10_000, 30_000);
    while (!this.#metrics.over) {
      if (sailor?.client.present) {
        await this.#play(sailor, performance.now() + stayMs);
        stayMs = between(this.#random, 30_000, 90_000);
        if (!this.#metrics.over && !this.passengers && sailor.game.connection === "connected")
          await this.#takeBreak(sailor);
      } else {
        await pause(sailor ? between(this.#random, 500, 3000) : RETRY_MS);
        if (!this.#metrics.over) sailor = await this.join();
      }
    }
  }

  async #play(sailor: Sailor, until: number): Promise<void> {
    while (performance.now() < until && sailor.client.present && !this.#metrics.over) {
      // One that a boat has carried off to another world begins each round by making for home.
      const way = sailor.game.world === this.#world ? [] : [makePassage];
      if (this.#errands.length === 0) this.#errands.push(...way, ...shuffled(ROUND, this.#random));
      if (this.passengers && gateInView(sailor)) await makePassage(sailor, this.passengers);
      else if (sailor.game.connection === "connected") {
        await sailor.release();
        await this.#errands.shift()?.(sailor);
      }
      await sailor.rest(100, 400);
    }
  }

  /** The bot may still hold a seat or a wheel here, on purpose: that is when a drop or a leave has most to undo. */
  async #takeBreak(sailor: Sailor): Promise<void> {
    const { client } = sailor;
    const kind = this.#breaks++ % 3;
    if (kind === 0) {
      this.#metrics.note("dropped");
      client.dropConnection();
      await sailor.until(() => this.#meter.online, 2 * RECONNECT_MS);
      return;
    }
    if (kind === 2 && !this.#hasBeenReborn) {
      this.#hasBeenReborn = true;
      this.#self = undefined;
    }
    this.#metrics.note(this.#self ? "left" : "left for a new guest");
    await client.leave();
  }

  #checkReturn(client: FullClient, moment: string | undefined): void {
    if (client.id !== this.#self?.id && !this.#mayHaveTravelled)
      this.#metrics.fail("identity_lost", `Player ${this.#self?.id} came back as ${client.id}`);
    else if (moment) this.#metrics.note(moment);
    if (this.#self) this.#self.id = client.id;
    this.#mayHaveTravelled = false;
  }
}

/** Brings in bots that each go their own way. */
async function joinVoyagers(bots: Bot[], world: string, metrics: WorkerMetrics): Promise<Start[]> {
  const voyagers = bots.map((bot) => new Voyager(bot, world, metrics));
  const sailors = await Promise.all(voyagers.map((voyager) => voyager.join()));
  return voyagers.map((voyager, at) => () => voyager.live(sailors[at]));
}

async function joinPassengers(bots: Bot[], world: string, metrics: WorkerMetrics): Promise<Passenger[]> {
  const joins = bots.map((bot) =>
    LightClient.join(metrics.addMeter(), { world, name: nameOf(bot) }).catch((error) =>
      metrics.caught(error),
    ),
  );
  const passengers = (await Promise.all(joins)).filter((client) => client !== undefined);
  metrics.tally.passengers += passengers.length;
  return passengers;
}

/** A crew whose captain sees no gate breaks up, and its bots play as the others do. */
export async function startVoyager(party: Party, metrics: WorkerMetrics): Promise<StartParty | undefined> {
  const [bot, ...others] = party.bots;
  if (!bot) return undefined;
  const voyager = new Voyager(bot, party.world, metrics);
  const sailor = await voyager.join();
  const starts: Start[] = [() => voyager.live(sailor)];
  if (isCrew(party) && sailor && gateInView(sailor))
    voyager.passengers = await joinPassengers(others, party.world, metrics);
  else starts.push(...(await joinVoyagers(others, party.world, metrics)));
  return () => {
    for (const start of starts) start().catch((error) => metrics.caught(error));
  };
}
