import { createWorld, fieldsOf, offeredActions, Walker } from "../../server/sim/index.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { COVE } from "./arena.ts";
import { randomCommands } from "./commands.ts";
import { Invariants } from "./invariants.ts";
import { chaosPlugin, PHASES, plan } from "./plugin.ts";
import { randomCall } from "./plugin-calls.ts";
import { checkTwins, open, reload } from "./reload.ts";
import { failure, RULES, Tally } from "./run.ts";

/** The share of ticks in which the plugin makes calls. The rest show what those have left behind. */
const MEDDLE_CHANCE = 1 / 8;

/** How many of the last calls a failure tells. */
const CALLS_TOLD = 12;

/**
 * Plays one world in which a plugin calls the whole public API, well and badly. A tick with calls may throw, and is then
 * undone; if it does not, the world must save and load. No other tick may throw. Throws at the first fault.
 */
export function runPluginWorld(
  seed,
  ticks,
  { tally = new Tally(), pickCall = randomCall, told = CALLS_TOLD } = {},
) {
  const rules = { ...RULES, plugins: [...RULES.plugins, chaosPlugin] };
  let world = createWorld({ ...rules, seed, map: COVE });
  let twin;
  const random = new Random(seed ^ 0x2545f491);
  const invariants = new Invariants({ meddled: true, sweepTicks: 10 });
  const history = [];
  let tick = 0;

  function makeCalls() {
    const catches = random.next() < 0.7;
    for (let left = random.pick([1, 2, 4, 8]); left > 0; left--) {
      const call = pickCall(random);
      const entry = { tick, text: () => call.name, threw: true };
      history.push(entry);
      tally.calls++;
      try {
        const { run, text } = call.prepare(world, random);
        entry.text = text;
        run();
        entry.threw = false;
        tally.count(tally.returned, call.name);
      } catch (error) {
        if (!catches) throw error;
      }
    }
  }

  /** Says whether the tick stood. */
  function meddle() {
    if (twin) checkTwins(world, twin);
    const [save, before] = [world.save(), history.length];
    const actor = random.pick(world.entitiesWith(Walker).filter((each) => !each.inLimbo));
    plan(world, actor && random.next() < 0.4 ? "action" : random.pick(PHASES), makeCalls);
    if (actor) world.submit({ type: "act", id: actor.id, action: "meddle" });
    try {
      world.step();
    } catch (error) {
      if (history.length === before) throw error;
      history.length = before;
      [world, twin] = [open(save, world), undefined];
      tally.undone++;
      return false;
    }
    twin = reload(world);
    tally.reloads++;
    // The room reads these after every tick, and cannot go on past a built-in one that throws.
    for (const entity of world.entities.values()) if (entity.saved !== read.get(entity)) readAsClient(entity);
    return true;
  }

  function play() {
    for (const command of randomCommands(world, random)) {
      tally.commands++;
      world.submit(command);
      twin?.submit(command);
    }
    world.step();
    twin?.step();
    const fault = invariants.check(world);
    if (fault) throw new Error(fault);
  }

  try {
    while (tick++ < ticks) if (random.next() >= MEDDLE_CHANCE || !meddle()) play();
    reload(world);
  } catch (cause) {
    const lines = history
      .slice(-told)
      .map(({ tick, text, threw }) => `\n  ${tick}: ${text()}${threw ? ", caught" : ""}`);
    throw failure(seed, Math.min(tick, ticks), cause, `\nThe last calls, by tick:${lines.join("")}`);
  }
  return world;
}

/** The saved form that each entity had when it was last read. */
const read = new WeakMap();

function readAsClient(entity) {
  read.set(entity, entity.saved);
  fieldsOf(entity);
  offeredActions(entity);
}
