import { connect, type Game } from "keelson/client";
import { Bot } from "./bot.ts";

/** One bot each, and no more. */
const NAMES = ["Bosun Bolt", "Mate Cog", "Cook Rivet"];
const THINK_MS = 150;

/** The bots that this page has called in. */
export class Crew {
  readonly #url: string;
  readonly #captain: Game;
  #bots: Bot[] = [];
  #timer: ReturnType<typeof setInterval> | undefined;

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
    }, THINK_MS);
    for (const name of NAMES.slice(this.size)) {
      const game = await connect(this.#url, { world: this.#captain.world, name });
      // Dismissed while it was on its way.
      if (this.#timer === undefined) return game.leave();
      this.#bots.push(new Bot(game, this.#captain, this.size));
    }
  }

  dismiss(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    for (const { game } of this.#bots) game.leave();
    this.#bots = [];
  }
}
