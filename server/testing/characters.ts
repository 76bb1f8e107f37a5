import type { Entity } from "../sim/kernel/entities/entity.ts";
import { playerWithKey } from "../sim/mechanics/players/player.ts";
import type { Trail } from "../store/travel/characters.ts";
import type { TestWorld, TestWorlds } from "./worlds.ts";

/** Where accounts' characters are. A real server keeps the same in its database. */
export class Characters {
  readonly #worlds: TestWorlds;
  /** By player key, with the most recently used first. An account has one trail for each world at most. */
  readonly #trails = new Map<string, Trail[]>();

  constructor(worlds: TestWorlds) {
    this.#worlds = worlds;
  }

  trailsOf(key: string): readonly Trail[] {
    return this.#trails.get(key) ?? [];
  }

  /** The character that an account has or had in a world, wherever it is now. Undefined if it is in no world. */
  follow(key: string, start: string): { place: TestWorld; player: Entity } | undefined {
    const { nowIn = start } = this.trailsOf(key).find(({ world }) => world === start) ?? {};
    for (const name of [start, nowIn]) {
      const place = this.#worlds.find(name);
      const player = place && playerWithKey(place.world, key);
      if (player) return { place, player };
    }
    return undefined;
  }

  played(key: string, world: string): void {
    this.#put(key, { world, nowIn: world });
  }

  /** Has every trail that led an account to one world lead to another. */
  moved(key: string, from: string, to: string): void {
    for (const trail of this.trailsOf(key)) if (trail.nowIn === from) trail.nowIn = to;
    for (const world of [from, to]) this.#put(key, { world, nowIn: to });
  }

  #put(key: string, trail: Trail): void {
    this.#trails.set(key, [trail, ...this.trailsOf(key).filter(({ world }) => world !== trail.world)]);
  }
}
