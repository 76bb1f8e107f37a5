import { type ConnectOptions, connectOver } from "../../client-sdk/connect.ts";
import type { Game } from "../../client-sdk/game.ts";
import { dialer } from "../../client-sdk/net/colyseus-line.ts";
import type { Dial, Line } from "../../client-sdk/net/line.ts";
import type { ActionName, ActionResult, Actions } from "../../shared/actions.ts";
import type { Gauge } from "./gauge.ts";
import { type Hand, JOIN_TIMEOUT_MS } from "./hand.ts";

const PATCHES_PER_LOOK = 15;

/** A bot on the whole client library, which decodes and predicts as a player's does. */
export class FullClient implements Hand {
  readonly game: Game;
  readonly #gauge: Gauge;
  readonly #line: () => Line | undefined;
  #patches = 0;

  /** Rejects with a `Failure`. */
  static async join(gauge: Gauge, options: ConnectOptions): Promise<FullClient> {
    const dial = dialer(gauge.ledger.plan.url);
    let line: Line | undefined;
    // The gauge's wire stands in for the game's, so that lag holds from the first byte and counts outlast the game.
    const tapped: Dial = async (join, _, timeoutMs, cancel) => {
      line = await dial(join, gauge.wire, timeoutMs, cancel);
      return line;
    };
    const game = await gauge.join(() => connectOver(tapped, { timeoutMs: JOIN_TIMEOUT_MS, ...options }));
    return new FullClient(game, gauge, () => line);
  }

  private constructor(game: Game, gauge: Gauge, line: () => Line | undefined) {
    this.game = game;
    this.#gauge = gauge;
    this.#line = line;
    gauge.online = true;
    gauge.leave = () => this.leave();
    game.on("patch", () => {
      gauge.patched();
      if (++this.#patches % PATCHES_PER_LOOK === 0) this.#look();
    });
    game.on("connection", (state, error) => {
      if (state === "connected") gauge.online = true;
      else if (error && gauge.online) gauge.lost(error);
      else if (error && state === "closed") gauge.ledger.fail(`reconnect_${error.code}`, error.message);
    });
  }

  get id(): number {
    return this.game.me.id;
  }

  get present(): boolean {
    return this.game.connection !== "closed";
  }

  move(dx: number, dz: number): void {
    this.game.move(dx, dz);
  }

  act<Name extends ActionName>(action: Name, args: Actions[Name]): Promise<ActionResult> {
    return this.#gauge.act(action, () => this.game.act<ActionName>(action, args));
  }

  /** Cuts the line as a dead network would. The library has to notice, and come back, by itself. */
  cut(): void {
    this.#gauge.online = false;
    this.#line()?.close();
  }

  leave(): Promise<void> {
    this.#gauge.online = false;
    return this.game.leave();
  }

  #look(): void {
    const { tally } = this.#gauge.ledger;
    tally.views++;
    for (const entity of this.game.entities.values()) {
      if (entity.hasTag("boat")) tally.boatsSeen++;
      else if (entity.hasTag("player")) tally.playersSeen++;
    }
  }
}
