import {
  createWorld,
  encodeTiles,
  fieldsOf,
  give,
  Health,
  loadWorld,
  toWorld,
  velocityOf,
} from "keelson/sim";

export const OK = { ok: true };
export const refused = (reason) => ({ ok: false, reason });

export const ASHORE = { x: -20, z: 0 };
export const OFFSHORE = { x: 100, z: 0 };

/** Land from x = -40 to a straight shore at x = 0, `near` water out to x = 40, and `far` water all round. */
export function coast({ near = "basic", far = "basic", ...options } = {}) {
  const terrain = {
    bounds: { minX: -2048, minZ: -2048, maxX: 2048, maxZ: 2048 },
    origin: { x: -40, z: -40 },
    columns: 20,
    rows: 20,
    tiles: encodeTiles(20, 20, (column) => (column < 10 ? "land" : near)),
    outside: far,
  };
  return createWorld({ map: { terrain, spawnPoints: [ASHORE], objects: [] }, ...options });
}

/** A new player with the usual kit, at a world point. */
export function playerAt(world, point, ...tags) {
  const player = world.join(`player ${world.tick}`);
  for (const tag of tags) player.addTag(tag);
  player.teleport(point);
  return player;
}

/** A boat with one sailor at its centre. `fit` and `board` take points on the deck. */
export function crewedBoat({ prefab = "boat", at = OFFSHORE, properties, ...options } = {}) {
  const world = coast(options);
  const boat = world.spawn(prefab, { ...at, properties });
  const fit = (name, x = 1, z = 0, properties = {}) =>
    world.spawn(name, { ...toWorld(boat, { x, z }), properties });
  const board = (x = 0, z = 0, ...tags) => playerAt(world, toWorld(boat, { x, z }), ...tags);
  return { world, boat, sailor: board(), fit, board };
}

export function anchoredBoat(options) {
  const scene = crewedBoat(options);
  return { ...scene, anchor: scene.fit("anchor", 1, 0, { lowered: true }) };
}

export function steeredBoat(options) {
  const scene = crewedBoat(options);
  const wheel = scene.fit("steering_wheel", -1, 0);
  scene.world.act(scene.sailor, "take_wheel", on(wheel));
  return { ...scene, wheel };
}

/** Something on land, with a player beside it. */
export function ashore(prefab, properties = {}, options = {}) {
  const world = coast(options);
  const thing = world.spawn(prefab, { ...ASHORE, properties });
  const beside = (x = 2, z = 0) => playerAt(world, { x: ASHORE.x + x, z: ASHORE.z + z });
  return { world, thing, player: beside(), beside };
}

export const on = (target, more = {}) => ({ target: target.id, ...more });
export const field = (entity, name) => fieldsOf(entity).get(name);
export const healthOf = (entity) => entity.get(Health).value;
export const speedOf = (boat) => Math.hypot(velocityOf(boat).x, velocityOf(boat).z);
export const all = (world, prefab) =>
  [...world.entities.values()].filter((entity) => entity.prefab === prefab);
export const isAshore = (entity) => !entity.platform && entity.world.terrain.isLand(entity.position);

export function equip(character, prefab, properties = {}) {
  const item = character.world.spawn(prefab, { ...character.position, properties });
  give(character, item);
  return item;
}

/** Keeps every event from now on. `heard(name, entity?)` gives those of one name. */
export function listen(world) {
  const events = [];
  world.observe((entity, name, data) => events.push({ entity, name, data, tick: world.tick }));
  return (name, entity) =>
    events.filter((event) => event.name === name && (!entity || event.entity === entity));
}

/** Steps until something holds, and gives the ticks that it took. */
export function until(world, holds, limit = 3000) {
  for (let ticks = 0; ticks <= limit; ticks++) {
    if (holds()) return ticks;
    world.step();
  }
  throw new Error(`Still false after ${limit} ticks: ${holds}`);
}

/** Several `[actor, action, args]` in one tick. */
export function together(world, ...tries) {
  const results = [];
  for (const [actor, action, args] of tries) {
    world.submit({ type: "act", id: actor.id, action, args }, ({ ok, reason }) =>
      results.push(ok ? OK : refused(reason)),
    );
  }
  world.step();
  return results;
}

/** The world after a save and a load, and the same entities in it. */
export function reloaded(world, ...entities) {
  const loaded = loadWorld(world.save());
  return [loaded, ...entities.map(({ id }) => loaded.entity(id))];
}
