import { type ConnectOptions, connectOver } from "../../client-sdk/connect.ts";
import type { Game } from "../../client-sdk/game.ts";
import { isSame, wireDirection } from "../../client-sdk/motion/input-throttle.ts";
import { webSocketConnector } from "../../client-sdk/net/colyseus-transport.ts";
import type { Connector, Transport } from "../../client-sdk/net/transport.ts";
import type { ActionName, ActionResult, Actions } from "../../shared/actions.ts";
import { ORIGIN, type Point } from "../../shared/geometry.ts";
import { type BotClient, JOIN_TIMEOUT_MS } from "./bot-client.ts";
import type { ConnectionMeter } from "./connection-meter.ts";

const PATCHES_PER_VIEW_SAMPLE = 15;

/** A bot on the whole client library, which decodes and predicts as a player's does. */
export class FullClient implements BotClient {
  readonly game: Game;
  readonly #meter: ConnectionMeter;
  readonly #transport: () => Transport | undefined;
  #wanted: Point = ORIGIN;
  #patches = 0;

  /** Rejects with a `Failure`. */
  static async join(meter: ConnectionMeter, options: ConnectOptions): Promise<FullClient> {
    const connector = webSocketConnector(meter.metrics.plan.url);
    let transport: Transport | undefined;
    // The meter's `traffic` replaces the game's, so that lag applies from the first byte and counts outlast the game.
    const metered: Connector = async (join, _, timeoutMs, cancel) => {
      transport = await connector(join, meter.traffic, timeoutMs, cancel);
      return transport;
    };
    const game = await meter.join(() => connectOver(metered, { timeoutMs: JOIN_TIMEOUT_MS, ...options }));
    return new FullClient(game, meter, () => transport);
  }

  private constructor(game: Game, meter: ConnectionMeter, transport: () => Transport | undefined) {
    this.game = game;
    this.#meter = meter;
    this.#transport = transport;
    meter.online = true;
    meter.leave = () => this.leave();
    let before = game.tick;
    game.on("patch", (tick) => {
      meter.patched(tick - before, game.tuning.patchRate);
      before = tick;
      if (++this.#patches % PATCHES_PER_VIEW_SAMPLE === 0) this.#sampleView();
    });
    let origin = game.world;
    game.on("connection", (state, error) => {
      if (game.travelling) {
        origin = game.world;
        meter.departed();
      } else if (state === "connected" && meter.travelling) meter.arrived(game.world === origin);
      else if (state === "connected") meter.online = true;
      else if (error && (meter.online || meter.travelling)) meter.lost(error);
      else if (error && state === "closed") meter.metrics.fail(`reconnect_${error.code}`, error.message);
    });
  }

  get id(): number {
    return this.game.me.id;
  }

  get present(): boolean {
    return this.game.connection !== "closed";
  }

  move(dx: number, dz: number): void {
    const wanted = wireDirection(dx, dz);
    if (!isSame(wanted, this.#wanted)) this.#meter.moved();
    this.#wanted = wanted;
    this.game.move(dx, dz);
  }

  act<Name extends ActionName>(action: Name, args: Actions[Name]): Promise<ActionResult> {
    return this.#meter.act(action, () => this.game.act<ActionName>(action, args));
  }

  /** Drops the connection as a dead network would. The library has to notice, and come back, by itself. */
  dropConnection(): void {
    this.#meter.online = false;
    this.#transport()?.close();
  }

  leave(): Promise<void> {
    this.#meter.online = false;
    return this.game.leave();
  }

  #sampleView(): void {
    const { tally } = this.#meter.metrics;
    tally.views++;
    for (const entity of this.game.entities.values()) {
      if (entity.hasTag("boat")) tally.boatsSeen++;
      else if (entity.hasTag("player")) tally.playersSeen++;
    }
  }
}
