import type { Point } from "../../../shared/geometry.ts";
import { isPoint } from "../../../shared/limits.ts";
import { isNameOrWildcard } from "../../../shared/world-names.ts";
import type { Refusal } from "../kernel/commands/action.ts";
import type { Entity } from "../kernel/entities/entity.ts";
import { GUARD } from "../kernel/tasks/roles.ts";
import { announceLeaving, loosen, pack, takeOut } from "./departure.ts";
import { partyOf } from "./party.ts";

/** The most entities that one transfer moves. */
export const MAX_TRANSFER_ENTITIES = 20_000;

/** The most bytes that the data, names and shapes of those entities take as JSON. */
export const MAX_TRANSFER_BYTES = 16 * 1024 * 1024;

/** The most transfers that a world keeps while the store has not taken them. */
export const MAX_OUTBOX = 1024;

/** Where `transfer` sends an entity. */
export interface TransferOptions {
  /** The name of a world, or a wildcard such as `"sea-*"` for a quick match. */
  to: string;
  /** A point in that world, or the name of an entity there. The default is one of its spawn points. */
  at?: Point | string | undefined;
}

/**
 * Sends an entity to another world, with all that rides it, holds a place on it or is stowed in it. Players go too, and
 * so do the absent players who logged out aboard.
 *
 * The entity leaves when the tick ends, so the code that called this may go on using it. Between ticks it leaves at
 * once. It then gets `transfer_arrived` in the other world, or comes back and gets `transfer_failed`. Either way it is
 * a new `Entity` with a new id.
 *
 * An entity that rides a deck leaves that deck behind, and a character gives up its place. A character that is in the
 * air on its way to a departing deck lands there and goes along. One that has hopped off it stays, and finishes its hop.
 *
 * | Refusal | Cause |
 * |---|---|
 * | `no_such_entity` | The entity is removed or stowed |
 * | `already_done` | `to` is the name of the entity's own world |
 * | `in_transit` | The entity, or something that carries it, is already leaving in this tick |
 * | `sinking` | The entity is dead |
 * | `busy` | The entity is drowning |
 * | `locked` | The entity is locked in its place |
 * | `entity_limit` | Over 20,000 entities would go, or over 16 MiB of data |
 * | `queue_full` | 1,024 transfers of this world already wait for the store |
 * | Any other | A plugin's `whyNotTransfer` gave it |
 *
 * If one of these comes to hold later in the same tick, the entity stays, and gets `transfer_failed` with the reason
 * `refused`. Throws for a `to` that no world could be named, for a bad `at`, and in a field, a `target` rule or a
 * `loaded` hook.
 */
export function transfer(entity: Entity, options: TransferOptions): Refusal {
  const { world } = entity;
  const { travel, tasks } = world;
  const trip = readOptions(entity, options);
  if (tasks.isReading)
    throw new TypeError(
      "Cannot transfer from a field, a target rule or a loaded hook: an undo or a replay would not repeat it",
    );
  if (isLeaving(entity)) return "in_transit";
  const unfit = whyUnfit(entity);
  if (unfit) return unfit;
  if (trip.to === world.name) return "already_done";
  if (travel.outbox.length + travel.leaving.size >= MAX_OUTBOX) return "queue_full";
  const party = partyOf(entity);
  const refusal = whyTooLarge(party) ?? askPlugins(entity, trip.to, party);
  if (refusal) return refusal;

  travel.leaving.set(entity, () => {
    if (!depart(entity, trip, new Set(party)) && !entity.removed)
      entity.emit("keelson:transfer_failed", { to: trip.to, reason: "refused" });
  });
  world.onUndo(() => travel.leaving.delete(entity));
  if (!world.stepping && !tasks.author) travel.sendOff();
  return undefined;
}

function readOptions(entity: Entity, options: TransferOptions): TransferOptions {
  const { to, at } = Object(options) as TransferOptions;
  if (!isNameOrWildcard(to))
    throw new Error(
      `Cannot transfer ${entity} to ${JSON.stringify(to)}: a world's name has 1 to 64 letters, digits, dots, dashes and underscores, and a wildcard has one * too`,
    );
  if (at === undefined || (typeof at === "string" && at !== "")) return { to, at };
  if (typeof at === "object" && at !== null && isPoint(at)) return { to, at: { x: at.x, z: at.z } };
  throw new Error(`Cannot transfer ${entity}: at must be a point or the name of an entity`);
}

function isLeaving(entity: Entity): boolean {
  const carrier = entity.occupying?.host ?? entity.platform ?? entity.holder;
  return entity.world.travel.leaving.has(entity) || (carrier !== undefined && isLeaving(carrier));
}

function whyUnfit(entity: Entity): Refusal {
  if (entity.removed || entity.inLimbo) return "no_such_entity";
  if (entity.hasTag("dead")) return "sinking";
  if (entity.hasTag("drowning")) return "busy";
  return entity.hasTag("place_locked") ? "locked" : undefined;
}

function whyTooLarge(party: readonly Entity[]): Refusal {
  if (party.length > MAX_TRANSFER_ENTITIES) return "entity_limit";
  const contents = party.map((each) => [
    each.name,
    each.geometry?.text,
    ...each.components.map((component) => each.get(component)),
  ]);
  const bytes = new TextEncoder().encode(JSON.stringify(contents)).length;
  return bytes > MAX_TRANSFER_BYTES ? "entity_limit" : undefined;
}

function askPlugins(entity: Entity, to: string, party: readonly Entity[]): Refusal {
  const { registry, tasks } = entity.world;
  const travellers = Object.freeze([...party]);
  let refusal: Refusal;
  for (const plugin of registry.plugins) {
    // A plugin from before there was travel may keep something else under this key.
    if (typeof plugin.whyNotTransfer !== "function") continue;
    const guard = plugin.whyNotTransfer;
    const ask = Object.assign(guard.bind(plugin, entity, to, travellers), { wraps: guard });
    refusal ??= tasks.run(GUARD, plugin, "whyNotTransfer", entity, ask);
  }
  return refusal;
}

/** Says whether the entity has left. The rest of the tick may have changed anything, so the checks run again. */
function depart(root: Entity, trip: TransferOptions, asked: ReadonlySet<Entity>): boolean {
  const { world } = root;
  if (whyUnfit(root)) return false;
  const listed = partyOf(root);
  const hasLatecomer = listed.some((each) => each.hasTag("character") && !asked.has(each));
  if (whyTooLarge(listed) ?? (hasLatecomer && askPlugins(root, trip.to, listed))) return false;
  announceLeaving(listed, trip.to);
  if (whyUnfit(root)) return false;
  loosen(root);
  world.changedHooks.runDue();
  world.checks.runDue();
  if (whyUnfit(root)) return false;
  const party = partyOf(root);
  world.travel.outbox = [...world.travel.outbox, pack(root, party, trip)];
  takeOut(world, party);
  return true;
}
