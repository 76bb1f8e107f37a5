import carousel from "../../examples/carousel.ts";
import ferry from "../../examples/ferry.ts";
import { createWorld, loadWorld } from "../../server/sim/index.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { ARENA } from "./arena.ts";
import { randomCommands } from "./commands.ts";
import { Invariants } from "./invariants.ts";

/** A long run is made of worlds of this many ticks, each with the next seed, so that any failure replays quickly. */
export const TICKS_PER_WORLD = 10_000;

const RELOAD_CHANCE = 1 / 400;

/** A difference between two worlds does not heal, so their hashes need not be compared at every tick. */
const HASH_EVERY_TICKS = 10;

export const RULES = { plugins: [carousel, ferry], tuning: { limits: { absentPlayers: 3 } } };

export class Tally {
  actions = new Map();
  events = new Map();
  prefabs = new Map();
  commands = 0;
  reloads = 0;

  count(table, name) {
    table.set(name, (table.get(name) ?? 0) + 1);
  }
}

/**
 * Plays one world, beside a twin that gets the same commands and is saved and loaded at random ticks.
 * Throws at the first fault. `meddle` runs after each tick, for tests of the run itself.
 */
export function runWorld(seed, ticks, { tally = new Tally(), sweepTicks = 1, meddle } = {}) {
  const options = { ...RULES, seed, map: seed % 20 === 0 ? "archipelago" : ARENA };
  const world = createWorld(options);
  let twin = createWorld(options);
  const random = new Random(seed ^ 0x5bd1e995);
  const invariants = new Invariants(sweepTicks);
  world.observe((entity, event) => {
    tally.count(tally.events, event);
    if (event === "spawned") tally.count(tally.prefabs, entity.prefab);
  });

  try {
    while (world.tick < ticks) {
      for (const command of randomCommands(world, random)) {
        tally.commands++;
        twin.submit(command);
        world.submit(command, ({ ok, entity }) => {
          if (ok && entity) invariants.excuse(entity);
          if (ok && command.type === "act") tally.count(tally.actions, command.action);
        });
      }
      world.step();
      twin.step();
      meddle?.(world, twin);
      const fault = invariants.check(world);
      if (fault) throw new Error(fault);

      const reloads = random.next() < RELOAD_CHANCE;
      if (reloads) {
        twin = loadWorld(twin.save(), RULES);
        tally.reloads++;
      }
      const compares = reloads || world.tick % HASH_EVERY_TICKS === 0 || world.tick === ticks;
      if (compares && world.hash() !== twin.hash()) throw new Error("the world and its reloaded twin differ");
    }
  } catch (cause) {
    const replay = `npm run chaos -- --seed ${seed} --ticks ${world.tick}`;
    throw new Error(`Seed ${seed}, tick ${world.tick}: ${cause.message}\nReplay it with: ${replay}`, {
      cause,
    });
  }
  return world;
}
