import type { Point } from "../../shared/geometry.ts";
import type { ConnectionMeter } from "../bots/connection-meter.ts";
import { FullClient } from "../bots/full-client.ts";
import type { WorkerMetrics } from "../bots/worker-metrics.ts";
import { type Bot, nameOf, type Party } from "../plan.ts";
import { between, type Random, seeded, shuffled } from "../random.ts";
import { pause } from "../waiting.ts";
import type { StartParty } from "../workers/work.ts";
import { bathe, build, keepBirds, mend, playWithFire, rummage, sit, stroll, wreck } from "./chores.ts";
import { Sailor } from "./sailor.ts";
import { board, cruise, goAshore, row, steer, workAnchor, workSail, workWinch } from "./seamanship.ts";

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
  readonly #bot: Bot;
  readonly #world: string;
  readonly #metrics: WorkerMetrics;
  readonly #meter: ConnectionMeter;
  readonly #random: Random;
  readonly #errands: Errand[];
  #home: Point | undefined;
  /** Its identity, if it has joined before and means to come back. */
  #self: { token: string; id: number } | undefined;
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
    this.#self = { token: game.token, id: client.id };
    this.#home ??= game.me.position;
    game.on("connection", (state) => state === "connected" && this.#checkReturn(client, "reconnected"));
    game.on(
      "done_embark_movement",
      (who) => who === game.me && metrics.note(who.platform ? "boarded" : "landed"),
    );
    game.on("on_washed_ashore", (who) => who === game.me && metrics.note("washed ashore"));
    return new Sailor(client, this.#random, this.#home);
  }

  async live(first: Sailor | undefined): Promise<void> {
    let sailor = first;
    let stayMs = between(this.#random, 10_000, 30_000);
    while (!this.#metrics.over) {
      if (sailor?.client.present) {
        await this.#play(sailor, performance.now() + stayMs);
        stayMs = between(this.#random, 30_000, 90_000);
        if (!this.#metrics.over && sailor.game.connection === "connected") await this.#takeBreak(sailor);
      } else {
        await pause(sailor ? between(this.#random, 500, 3000) : RETRY_MS);
        if (!this.#metrics.over) sailor = await this.join();
      }
    }
  }

  async #play(sailor: Sailor, until: number): Promise<void> {
    while (performance.now() < until && sailor.client.present && !this.#metrics.over) {
      if (this.#errands.length === 0) this.#errands.push(...shuffled(ROUND, this.#random));
      if (sailor.game.connection === "connected") {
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

  #checkReturn(client: FullClient, moment: string): void {
    if (client.id === this.#self?.id) this.#metrics.note(moment);
    else this.#metrics.fail("identity_lost", `Player ${this.#self?.id} came back as ${client.id}`);
  }
}

export async function startVoyager(
  { world, bots: [bot] }: Party,
  metrics: WorkerMetrics,
): Promise<StartParty | undefined> {
  if (!bot) return undefined;
  const voyager = new Voyager(bot, world, metrics);
  const sailor = await voyager.join();
  return () => void voyager.live(sailor).catch((error) => metrics.caught(error));
}
