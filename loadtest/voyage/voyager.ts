import type { Point } from "../../shared/geometry.ts";
import { FullClient } from "../bots/full-client.ts";
import type { Gauge } from "../bots/gauge.ts";
import type { Ledger } from "../bots/ledger.ts";
import { type Bot, nameOf, type Party } from "../plan.ts";
import { between, type Random, seeded, shuffled } from "../random.ts";
import { pause } from "../waiting.ts";
import type { Go } from "../workers/work.ts";
import { bathe, build, keepBirds, mend, playWithFire, rummage, sit, stroll, wreck } from "./chores.ts";
import { Sailor } from "./sailor.ts";
import { board, goAshore, row, steer, workAnchor, workSail, workWinch } from "./seamanship.ts";

type Errand = (sailor: Sailor) => Promise<void>;

/** Each bot begins with two of these, by its index, so that even a small, short run does them all. */
const OPENINGS: readonly Errand[][] = [
  [steer, workAnchor],
  [sit, bathe],
  [workAnchor, steer],
  [bathe, sit],
];

/** After that it does all of these in an order of its own, again and again. */
const ROUND: readonly Errand[] = [
  ...[board, goAshore, steer, workAnchor, workSail, row, workWinch],
  ...[stroll, sit, bathe, rummage, build, wreck, mend, playWithFire, keepBirds],
];

const RECONNECT_MS = 30_000;
const RETRY_MS = 5000;

/** One bot of the voyage, through all of its connections. */
class Voyager {
  readonly #bot: Bot;
  readonly #world: string;
  readonly #ledger: Ledger;
  readonly #gauge: Gauge;
  readonly #random: Random;
  readonly #errands: Errand[];
  #home: Point | undefined;
  /** Who it is, if it has joined before and means to come back. */
  #self: { token: string; id: number } | undefined;
  #breaks: number;
  /** A world remembers every guest, so a bot comes back as a new one only once. */
  #hasBeenReborn = false;

  constructor(bot: Bot, world: string, ledger: Ledger) {
    this.#bot = bot;
    this.#world = world;
    this.#ledger = ledger;
    this.#gauge = ledger.enrol();
    this.#random = seeded(ledger.plan.seed, bot.index);
    const turn = Math.floor(bot.index / ledger.plan.worlds.length);
    this.#errands = [...(OPENINGS[turn % OPENINGS.length] ?? [])];
    this.#breaks = turn;
  }

  /** Undefined if the join failed, which is then in the ledger. */
  async join(): Promise<Sailor | undefined> {
    const ledger = this.#ledger;
    const options = { world: this.#world, name: nameOf(this.#bot), token: this.#self?.token };
    const client = await FullClient.join(this.#gauge, { ...options, reconnectMs: RECONNECT_MS }).catch(
      (error) => ledger.caught(error),
    );
    if (!client) return undefined;
    const { game } = client;
    if (this.#self) this.#checkReturn(client, "came back by token");
    this.#self = { token: game.token, id: client.id };
    this.#home ??= game.me.position;
    game.on("connection", (state) => state === "connected" && this.#checkReturn(client, "reconnected"));
    game.on(
      "done_embark_movement",
      (who) => who === game.me && ledger.note(who.platform ? "boarded" : "landed"),
    );
    game.on("on_washed_ashore", (who) => who === game.me && ledger.note("washed ashore"));
    return new Sailor(client, this.#random, this.#home);
  }

  async live(first: Sailor | undefined): Promise<void> {
    let sailor = first;
    let stayMs = between(this.#random, 10_000, 30_000);
    while (!this.#ledger.over) {
      if (sailor?.client.present) {
        await this.#play(sailor, performance.now() + stayMs);
        stayMs = between(this.#random, 30_000, 90_000);
        if (!this.#ledger.over && sailor.game.connection === "connected") await this.#takeBreak(sailor);
      } else {
        await pause(sailor ? between(this.#random, 500, 3000) : RETRY_MS);
        if (!this.#ledger.over) sailor = await this.join();
      }
    }
  }

  async #play(sailor: Sailor, until: number): Promise<void> {
    while (performance.now() < until && sailor.client.present && !this.#ledger.over) {
      if (this.#errands.length === 0) this.#errands.push(...shuffled(ROUND, this.#random));
      if (sailor.game.connection === "connected") {
        await sailor.release();
        await this.#errands.shift()?.(sailor);
      }
      await sailor.rest(100, 400);
    }
  }

  /** It may still hold a seat or a wheel, which is when a drop or a leave has most to undo. */
  async #takeBreak(sailor: Sailor): Promise<void> {
    const { client } = sailor;
    const kind = this.#breaks++ % 3;
    if (kind === 0) {
      this.#ledger.note("dropped");
      client.cut();
      await sailor.until(() => this.#gauge.online, 2 * RECONNECT_MS);
      return;
    }
    if (kind === 2 && !this.#hasBeenReborn) {
      this.#hasBeenReborn = true;
      this.#self = undefined;
    }
    this.#ledger.note(this.#self ? "left" : "left for a new guest");
    await client.leave();
  }

  #checkReturn(client: FullClient, moment: string): void {
    if (client.id === this.#self?.id) this.#ledger.note(moment);
    else this.#ledger.fail("identity_lost", `Player ${this.#self?.id} came back as ${client.id}`);
  }
}

export async function setOut({ world, bots: [bot] }: Party, ledger: Ledger): Promise<Go | undefined> {
  if (!bot) return undefined;
  const voyager = new Voyager(bot, world, ledger);
  const sailor = await voyager.join();
  return () => void voyager.live(sailor).catch((error) => ledger.caught(error));
}
