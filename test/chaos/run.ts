import carousel from "../../examples/carousel.ts";
import ferry from "../../examples/ferry.ts";
import { createWorld } from "../../server/sim/index.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { objectsFor } from "../../server/sim/maps/built-in.ts";
import { MECHANICS } from "../../server/sim/mechanics/index.ts";
import { readRules } from "../../server/sim/simulation.ts";
import { ARENA } from "./arena.ts";
import { randomCommands } from "./commands.ts";
import { Invariants } from "./invariants.ts";
import { watchRefusals } from "./refusals.ts";
import { checkTwins, reload } from "./reload.ts";
import { reshaping } from "./reshaping.ts";

const RELOAD_CHANCE = 1 / 400;

/** How long a twin plays. What a save loses soon shows, and a twin doubles the cost of a tick. */
const TWIN_TICKS = 120;

/** A difference between two worlds does not heal, so their hashes need not be compared at every tick. */
const HASH_EVERY_TICKS = 60;

/** The share of commands before which the world is hashed, in case they are refused. */
const REFUSAL_SAMPLE = 1 / 16;

export const RULES = { plugins: [carousel, ferry, reshaping], tuning: { limits: { absentPlayers: 3 } } };

export class Tally {
  actions = new Map();
  events = new Map();
  prefabs = new Map();
  /** The calls of a plugin that did not throw, by name. */
  returned = new Map();
  commands = 0;
  refusals = 0;
  calls = 0;
  undone = 0;
  reloads = 0;

  count(table, name) {
    table.set(name, (table.get(name) ?? 0) + 1);
  }
}

export function failure(seed, tick, cause, more = "", flags = "") {
  const replay = `npm run chaos -- --seed ${seed} --ticks ${tick}${flags}`;
  return new Error(`Seed ${seed}, tick ${tick}: ${cause.message}${more}\nReplay it with: ${replay}`, {
    cause,
  });
}

/** What can be left out with players still there to play. */
const OPTIONAL = MECHANICS.map(({ name }) => name).filter((name) =>
  readRules({ without: [name] }).registry.prefabs.has("player"),
);

/** One world in ten leaves out a mechanic, with those that need it: boats every other time, and the rest in turn. */
function optionsFor(seed) {
  if (seed % 20 !== 10) return { ...RULES, seed, map: seed % 40 === 0 ? "archipelago" : ARENA };
  const without = [seed % 40 === 10 ? "boats" : OPTIONAL.at(Math.floor(seed / 40) % OPTIONAL.length)];
  const hasSeats = readRules({ without }).registry.prefabs.has("chair");
  const rules = { ...RULES, without, plugins: hasSeats ? RULES.plugins : [ferry, reshaping] };
  const bare = createWorld({ ...rules, map: { ...ARENA, objects: [] } });
  return { ...rules, seed, map: { ...ARENA, objects: objectsFor(bare, ARENA) } };
}

/**
 * Plays one world, which at random ticks is saved and loaded as a twin that gets the same commands for a while.
 * Throws at the first fault. `meddle` runs after each tick, for tests of the run itself.
 */
export function runWorld(seed, ticks, { tally = new Tally(), sweepTicks = 1, meddle } = {}) {
  const options = optionsFor(seed);
  const world = createWorld(options);
  let [twin, twinUntil] = [createWorld(options), TWIN_TICKS];
  const random = new Random(seed ^ 0x5bd1e995);
  const invariants = new Invariants({ sweepTicks });
  const checkAnswer = watchRefusals(world, () => random.next() < REFUSAL_SAMPLE);
  world.observe((entity, event) => {
    tally.count(tally.events, event);
    if (event === "spawned") tally.count(tally.prefabs, entity.prefab);
  });

  try {
    while (world.tick < ticks) {
      for (const command of randomCommands(world, random)) {
        tally.commands++;
        twin?.submit(command);
        world.submit(command, (answer) => {
          const { ok, entity } = answer;
          if (checkAnswer(command, answer)) tally.refusals++;
          if (ok && entity) invariants.excuse(entity);
          if (ok && command.type === "act") tally.count(tally.actions, command.action);
        });
      }
      world.step();
      twin?.step();
      meddle?.(world, twin);
      const fault = invariants.check(world);
      if (fault) throw new Error(fault);

      const reloads = random.next() < RELOAD_CHANCE;
      const retires = reloads || world.tick === twinUntil || world.tick === ticks;
      if (twin && (retires || world.tick % HASH_EVERY_TICKS === 0)) checkTwins(world, twin);
      if (retires) twin = undefined;
      if (reloads) {
        [twin, twinUntil] = [reload(world), world.tick + TWIN_TICKS];
        tally.reloads++;
      }
    }
  } catch (cause) {
    throw failure(seed, world.tick, cause);
  }
  return world;
}
