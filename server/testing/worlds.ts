import { WorldState } from "../../shared/schema.ts";
import { Host, type HostOptions } from "../host/host.ts";
import { createWorld, type Simulation } from "../sim/simulation.ts";
import type { OpenWorld } from "../worlds/quick-match.ts";
import type { WorldTypes } from "../worlds/types.ts";

/** A test that opens more worlds than this is taken to be in a loop. */
const MAX_TEST_WORLDS = 1000;
export const TOO_MANY_WORLDS = `a TestServer holds ${MAX_TEST_WORLDS} worlds at most`;

/** One world of a test server. No fault is recovered from, so `world` is never replaced by a rebuilt copy. */
export interface TestWorld {
  name: string;
  world: Simulation;
  state: WorldState;
  host: Host;
  /** The number of the last entry of its travel log, which it may not have applied yet. */
  lastEntry: number;
}

/** The worlds of a test server. Each is made when it is first asked for, and stays open. */
export class TestWorlds {
  readonly types: WorldTypes;
  readonly #options: Omit<HostOptions, "name" | "maxPlayers">;
  readonly #byName = new Map<string, TestWorld>();

  constructor(types: WorldTypes, options: Omit<HostOptions, "name" | "maxPlayers">) {
    this.types = types;
    this.#options = options;
  }

  /** In the order of opening. */
  get all(): TestWorld[] {
    return [...this.#byName.values()];
  }

  /** How full each world is, for a quick match. */
  get seats(): OpenWorld[] {
    return this.all.map(({ name, host }) => ({ name, seatsTaken: host.crews.seatsTaken }));
  }

  find(name: string): TestWorld | undefined {
    return this.#byName.get(name);
  }

  hasRoomFor(name: string): boolean {
    return this.#byName.has(name) || this.#byName.size < MAX_TEST_WORLDS;
  }

  open(name: string): TestWorld {
    const known = this.#byName.get(name);
    if (known) return known;
    if (!this.hasRoomFor(name)) throw new Error(`Cannot open ${name}: ${TOO_MANY_WORLDS}`);
    const world = createWorld(this.types.optionsFor(name));
    const state = new WorldState();
    const { maxPlayers } = this.types.of(name);
    const host = new Host(world, state, { ...this.#options, name, maxPlayers });
    const opened = { name, world, state, host, lastEntry: 0 };
    this.#byName.set(name, opened);
    return opened;
  }
}
