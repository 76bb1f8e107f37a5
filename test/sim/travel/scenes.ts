import { findPlayer, loadWorld, transfer } from "keelson/sim";
import { expect } from "vitest";
import { coast } from "../scenes.ts";

/** A second world, whose ids, uids and tick all differ from those of a new one. */
export function elsewhere(options = {}) {
  const world = coast({ name: "far", ...options });
  for (let rock = 0; rock < 7; rock++) world.spawn("sea_stack", { x: 900, z: 20 * rock });
  world.run({ ticks: 100 });
  return world;
}

const entryFor = ({ travel }) => ({ after: travel.cursor, seq: travel.cursor + 1 });

export const leftOf = ({ id, travellers, crew }) => ({
  parcels: [id],
  travellers,
  accounts: crew.map(({ key }) => key),
});

/** Applies the next entry of a world's travel log, in a tick of its own. */
export function log(world, entry) {
  const result = world.command({ ...entryFor(world), ...entry });
  expect(result).toMatchObject({ ok: true });
  return result;
}

/** Takes the oldest parcel out of a world's outbox, as the store does. It goes through JSON. */
export function collect(world) {
  const parcel = JSON.parse(JSON.stringify(world.travel.outbox[0]));
  log(world, { type: "left", ...leftOf(parcel) });
  return parcel;
}

/** Transfers an entity between ticks, and gives its parcel. */
export function send(entity, options = {}) {
  expect(transfer(entity, { to: "far", ...options })).toBeUndefined();
  return collect(entity.world);
}

/** Gives the root, once it has arrived. */
export const deliver = (world, parcel, from = "harbour") =>
  log(world, { type: "arrive", from, parcel }).entity;

export const sendBack = (world, parcel, reason = "world_full") =>
  log(world, { type: "arrive", from: world.name, parcel, failure: { to: parcel.to, reason } }).entity;

/** The whole journey. */
export const sail = (entity, to, at?) => deliver(to, send(entity, { to: to.name, at }), entity.world.name);

/** A player's character in another world. A test's players are named by their keys. */
export const twinIn = (world, player) => findPlayer(world, player.name);

/** Checks that a world loads with no repair, and that its copy goes on exactly as it does. */
export function expectSound(world, rules = {}) {
  const loaded = loadWorld(world.save(), { name: world.name, ...rules });
  expect(loaded.warnings).toEqual([]);
  for (const each of [world, loaded]) each.run({ ticks: 20 });
  expect(loaded.hash()).toBe(world.hash());
}
