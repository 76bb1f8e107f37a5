import type { Logger } from "pino";
import { JOIN_AGAIN } from "../../../shared/protocol.ts";
import type { Host } from "../../host/host.ts";
import { playerWithKey } from "../../sim/mechanics/players/player.ts";
import { Refused } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { TickWaiters } from "../tick-waiters.ts";
import type { Courier } from "./courier.ts";

interface JoinGuardOptions {
  name: string;
  host: Host;
  courier: Courier;
  runtime: Runtime;
  waiters: TickWaiters;
  log: Logger;
}

/** Keeps a world from making a second character for a player whose own has left it. Every way of joining passes here. */
export class JoinGuard {
  readonly #options: JoinGuardOptions;

  constructor(options: JoinGuardOptions) {
    this.#options = options;
  }

  /** Whether this world alone knows that a player belongs here. */
  isOpenTo(key: string): boolean {
    const { courier, host } = this.#options;
    if (!courier.hasTravel) return true;
    return host.isBetweenTicks && !courier.journeyOf(key) && playerWithKey(host.world, key) !== undefined;
  }

  /** Waits while an account's character is on its way out or in, and says whether it is here. */
  async find(key: string): Promise<"here" | "not here" | "no travel"> {
    const { courier, host, waiters } = this.#options;
    if (!host.isBetweenTicks)
      await waiters.wait(undefined, (done) => host.afterNextTick(() => done(undefined)));
    for (let journey = courier.journeyOf(key); journey; journey = courier.journeyOf(key)) await journey;
    if (playerWithKey(host.world, key)) return "here";
    return courier.hasTravel ? "not here" : "no travel";
  }

  /** Calls `join`, or throws a refusal that names the world to which the player's character has gone. */
  async pass(key: string, join: () => Promise<void>): Promise<void> {
    const { name, runtime, log } = this.#options;
    const { characters } = runtime.store;
    if (!this.isOpenTo(key) && (await this.find(key)) === "not here") {
      const trails = await characters.trails(key).catch(() => {
        throw new Refused("unavailable", "the database cannot be reached");
      });
      const { nowIn = name } = trails.find(({ world }) => world === name) ?? {};
      if (nowIn !== name)
        throw new Refused("unavailable", `the player's character has gone to ${nowIn}; ${JOIN_AGAIN}`);
    }
    await join();
    if (!runtime.worldTypes.of(name).quickMatch) return;
    // The housekeeper makes up for a note that fails.
    characters
      .played(key, name)
      .catch((err: unknown) => log.debug({ err }, "Could not note where a character is"));
  }
}
