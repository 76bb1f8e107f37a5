import { createWorld } from "../../server/sim/index.ts";
import { polar, radians } from "../../shared/geometry.ts";
import { TICK_HZ } from "../../shared/time.ts";

// What every suite sets its scene with. Nothing in this folder holds a rule of the game.

export const ORIGIN = { x: 0, z: 0 };
const FAR_U = 100_000;
const FOR_EVER_S = 1e6;

/** Water of one depth, with the one tile of land that a world needs far out of the way. */
const SEA = {
  terrain: {
    bounds: { minX: -FAR_U, minZ: -FAR_U, maxX: FAR_U, maxZ: FAR_U },
    origin: { x: -FAR_U, z: -FAR_U },
    columns: 1,
    rows: 1,
    tiles: "1L",
    outside: "basic",
  },
  spawnPoints: [],
  objects: [],
};

/** The recordings' stand-ins: an entity with nothing but a radius, and any prefabs that a suite adds. */
export function stage({ prefabs = [], depth = 6 } = {}) {
  const bare = { name: "bare", build: () => {} };
  const world = createWorld({
    map: SEA,
    plugins: [{ name: "conformance", prefabs: [bare, ...prefabs] }],
    // No animation ended in the recordings, so no boat sank and no tree jam vanished.
    tuning: {
      depth: { basic: depth },
      sinking: { sinkSeconds: FOR_EVER_S },
      leaks: { treeJamSeconds: FOR_EVER_S },
    },
  });
  world.random.next = () => 0.5;
  return world;
}

export const point = ([x, z]) => ({ x, z });
export const pair = ({ x, z }) => [x, z];
export const at = (degrees, reach, from = ORIGIN) => polar(from, radians(degrees), reach);

/** An entry of a table, or an error that says what is unknown. */
export function known(what, table, name) {
  if (!Object.hasOwn(table, name)) throw new Error(`unknown ${what} ${JSON.stringify(name)}`);
  return table[name];
}

const HULLS = { wood: "boat", ancient: "ancient_boat", grass: "grass_boat", ice: "ice_floe" };

export const spawnBoat = (world, hull = "wood", where = ORIGIN) =>
  world.spawn(known("hull", { ...HULLS, ice_floe: HULLS.ice }, hull), where);

/** `skills` is as in the traces: `{ expert_sailor: true }`. */
export const spawnSailor = (world, skills = {}, where = ORIGIN) =>
  world.spawn("player", { ...where, properties: { tags: Object.keys(skills).filter((tag) => skills[tag]) } });

export const tagsAmong = (entity, tags) => tags.filter((tag) => entity.hasTag(tag)).sort();

/** Entities by their names in a trace, and a log of the tags and events that a suite cares for. */
export class Cast {
  entries = [];
  #names = new Map();

  constructor(world, { events = [], tags = [] }) {
    const isLogged = typeof tags === "function" ? tags : (tag) => tags.includes(tag);
    world.observe((entity, event, data) => {
      const who = this.#names.get(entity);
      if (who === undefined) return;
      if (event === "tag_added" && isLogged(data)) this.log(`${who}:+${data}`);
      else if (event === "tag_removed" && isLogged(data)) this.log(`${who}:-${data}`);
      else if (events.includes(event)) this.log(`${who}:${event}`);
    });
  }

  add(name, entity) {
    this.#names.set(entity, name);
    return entity;
  }

  /** `make` brings in one that the trace has not named before. */
  get(name, make) {
    for (const [entity, each] of this.#names) if (each === name) return entity;
    if (!make) throw new Error(`unknown entity ${JSON.stringify(name)}`);
    return this.add(name, make());
  }

  nameOf(entity) {
    return this.#names.get(entity) ?? null;
  }

  log(entry) {
    this.entries.push(entry);
  }

  takeLog() {
    return this.entries.splice(0);
  }
}

/** Runs each step, and gives the state after it. A step that returns undefined has no result. */
export function playSequence(given, cast, steps, state) {
  cast.takeLog();
  return {
    steps: given.steps.map((step) => {
      const result = known("step", steps, step.do)(step);
      return { ...state(), log: cast.takeLog(), ...(result === undefined ? {} : { result }) };
    }),
  };
}

/**
 * Runs a timeline, and gives its log and a row for every tick. `runTick` is handed the tick's actions, to apply at the
 * right moment. By default they go in as commands, so the scene must be still until those of tick 0.
 */
export function playTimeline(world, given, cast, { steps, row, runTick }) {
  const actions = given.actions ?? [];
  for (const action of actions) known("step", steps, action.do);
  const log = [];
  const rows = [];
  cast.takeLog();
  for (let tick = 0; tick <= Math.round(given.duration_s * TICK_HZ); tick++) {
    const act = () => {
      for (const action of actions) if (action.tick === tick) steps[action.do](action);
    };
    if (runTick) runTick(tick, act);
    else stepWith(world, act);
    log.push(...cast.takeLog().map((entry) => [tick, entry]));
    rows.push(row());
  }
  return { log, rows };
}

export function stepWith(world, work) {
  world.commands.push(work);
  world.step();
}

export const setDepth = (world) => (step) => {
  world.tuning.depth.basic = step.depth;
};
