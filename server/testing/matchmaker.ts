import { isNameOrWildcard, NAME_RULE } from "../../shared/world-names.ts";
import type { Host, JoinDenial } from "../host/host.ts";
import { isOfType, isWildcard, quickMatchOrder, whyNoQuickMatch } from "../worlds/quick-match.ts";
import type { Characters } from "./characters.ts";
import type { Courier } from "./courier.ts";
import { type TestWorld, type TestWorlds, TOO_MANY_WORLDS } from "./worlds.ts";

const NO_MORE_WORLDS: JoinDenial = { refusal: "too_many_worlds", detail: TOO_MANY_WORLDS };

/** Finds the world that a join of a test server leads to: by its name, by a quick match, or after a travelled character. */
export class Matchmaker {
  readonly #worlds: TestWorlds;
  readonly #characters: Characters;
  readonly #courier: Courier;
  /** The joins whose characters are between worlds. A client makes one join at a time. */
  readonly #waiting: (() => void)[] = [];

  constructor(worlds: TestWorlds, characters: Characters, courier: Courier) {
    this.#worlds = worlds;
    this.#characters = characters;
    this.#courier = courier;
  }

  /** Calls `enter` at once, or when the account's character has landed. The seat is free only until `enter` returns. */
  find(key: string, asked: string, enter: (found: Host | JoinDenial) => void): void {
    if (this.#courier.carries(key)) return void this.#waiting.push(() => this.find(key, asked, enter));
    const found = this.#search(key, asked);
    if ("refusal" in found) return void enter(found);
    if (!found.host.whyNotJoin({ key })) this.#characters.played(key, found.name);
    enter(found.host);
  }

  /** Call it when every world has run its tick. */
  afterTick(): void {
    for (const tryAgain of this.#waiting.splice(0)) tryAgain();
  }

  #search(key: string, asked: string): TestWorld | JoinDenial {
    // The first world may have any name.
    if (!this.#worlds.find(asked)) {
      if (!isNameOrWildcard(asked)) return { refusal: "bad_options", detail: NAME_RULE };
      if (isWildcard(asked)) return this.#quickMatch(key, asked);
    }
    return this.#characters.follow(key, asked)?.place ?? this.#open(asked);
  }

  #quickMatch(key: string, wildcard: string): TestWorld | JoinDenial {
    const { types, seats } = this.#worlds;
    const problem = whyNoQuickMatch(types, wildcard);
    if (problem) return { refusal: "bad_options", detail: problem };
    for (const { world } of this.#characters.trailsOf(key)) {
      const found = isOfType(types, wildcard, world) && this.#characters.follow(key, world);
      if (found) return found.place;
    }
    const [name] = quickMatchOrder(types, wildcard, seats, 1);
    return name === undefined ? NO_MORE_WORLDS : this.#open(name);
  }

  #open(name: string): TestWorld | JoinDenial {
    return this.#worlds.hasRoomFor(name) ? this.#worlds.open(name) : NO_MORE_WORLDS;
  }
}
