import { loading } from "../../server/sim/simulation.ts";
import { finish } from "../../server/sim/slices.ts";

/** Opens a save under the rules of a world, as the server does to undo a tick. */
export const open = (save, like) => finish(loading(save, like));

/** The path to the first part in which two values differ, with that part of each. */
function difference(a, b, path = "") {
  if (JSON.stringify(a) === JSON.stringify(b)) return undefined;
  if (!(a instanceof Object && b instanceof Object))
    return `${path} is ${JSON.stringify(a)} and ${JSON.stringify(b)}`;
  for (const key in { ...a, ...b }) {
    const found = difference(a[key], b[key], a[key]?.id ? `${a[key].prefab} ${a[key].id}` : `${path}.${key}`);
    if (found) return found;
  }
}

export function checkTwins(world, twin) {
  if (world.hash() !== twin.hash())
    throw new Error(
      `the world and its reloaded twin differ: ${difference(JSON.parse(world.save()), JSON.parse(twin.save()))}`,
    );
}

/** A world saved and loaded. Throws unless it needed no repair, and has the same tags and the same state. */
export function reload(world) {
  const loaded = open(world.save(), world);
  if (loaded.warnings.length > 0) throw new Error(`its save needed repair: ${loaded.warnings.join("; ")}`);
  for (const entity of world.entities.values()) {
    const fresh = loaded.entity(entity.id)?.tags ?? new Set();
    const odd = [...entity.tags, ...fresh].find((tag) => entity.hasTag(tag) !== fresh.has(tag));
    if (odd !== undefined)
      throw new Error(`${entity} ${fresh.has(odd) ? "lacks" : "has"} the tag ${odd}, unlike a fresh load`);
  }
  checkTwins(world, loaded);
  return loaded;
}
