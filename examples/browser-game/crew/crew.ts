import { connect, type Game } from "keelson/client";
import { Bot } from "./bot.ts";

/** One bot each, and no more. */
const NAMES = ["Bosun Bolt", "Mate Cog", "Cook Rivet"];
const THINK_MS = 150;
const RETRY_MS = 10_000;

/** The bots that this page has called in. */
export class Crew {
  readonly #url: string;
  readonly #captain: Game;
  #bots: Bot[] = [];
  #timer: ReturnType<typeof setInterval> | undefined;
  #replacesAt = 0;

  constructor(url: string, captain: Game) {
    this.#url = url;
    this.#captain = captain;
    addEventListener("pagehide", () => this.dismiss());
    captain.on("connection", (state) => state === "closed" && this.dismiss());
  }

  get size(): number {
    return this.#bots.length;
  }

  /** Rejects with a `KeelsonError` at the first that cannot join. Those before it stay. */
  async call(): Promise<void> {
    this.#timer ??= setInterval(() => {
      for (const bot of this.#bots) bot.think();
      const rank = this.#bots.findIndex((bot) => bot.isLeftBehind);
      if (rank >= 0) void this.#replace(rank);
    }, THINK_MS);
    for (const name of NAMES.slice(this.size)) {
      const game = await connect(this.#url, { world: this.#captain.world, name });
      // Dismissed while it was on its way.
      if (this.#timer === undefined) return game.leave();
      this.#bots.push(new Bot(game, this.#captain, this.size));
    }
  }

  /** A bot that is in another world gives way to a new one in the captain's. If that cannot join, it tries again later. */
  async #replace(rank: number): Promise<void> {
    if (performance.now() < this.#replacesAt) return;
    this.#replacesAt = Number.POSITIVE_INFINITY;
    const old = this.#bots[rank];
    const game = await connect(this.#url, { world: this.#captain.world, name: NAMES[rank] }).catch(
      () => undefined,
    );
    this.#replacesAt = game ? 0 : performance.now() + RETRY_MS;
    if (!game) return;
    if (!old || this.#bots[rank] !== old) return game.leave();
    this.#bots[rank] = new Bot(game, this.#captain, rank);
    await old.game.leave();
  }

  dismiss(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    for (const { game } of this.#bots) game.leave();
    this.#bots = [];
  }
}
