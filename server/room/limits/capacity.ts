import { isOffered } from "../../worlds/patterns.ts";
import { IN_HANDOVER, Refused, SHUTTING_DOWN } from "../refusal.ts";
import type { Allocation, LocalWorld, Runtime } from "../runtime.ts";
import { worldBytes } from "./memory.ts";
import { isSharedAddress, type Origin, shareOf } from "./shares.ts";

/** An empty world is not evicted until it has been idle this long, since its player may be on the way. */
const EVICT_AFTER_SECONDS = 2;

/** The key under which a client's origin reaches the room that it opens. It is taken out of whatever a client sends. */
export const OPENER_OPTION = "$opener";

/** Marks a room that is opened only to deliver something. That does not let in the players whom `WORLDS` keeps out. */
export const DELIVERY_OPTION = "$delivery";

const SHORT_OF_MEMORY = "this server is short of memory";
const AT_MAX_WORLDS = "this server runs";

/** Whether a new world of the largest type would be refused, for `MAX_WORLDS` or for memory, with no idle one to close for it. */
export function isFull({ rooms, settings, memory, newWorldSaveBytes }: Runtime): boolean {
  const needed = worldBytes(Math.max(...newWorldSaveBytes.values()));
  const atLimit = rooms.size >= settings.maxWorlds || memory.freeBytes < needed;
  return atLimit && [...rooms.values()].every(({ idleSeconds }) => idleSeconds < EVICT_AFTER_SECONDS);
}

/** Whether a world was refused because one process is full, so that another may take it. */
export function isOutOfRoom(error: unknown): boolean {
  const detail = Refused.in(error)?.detail ?? "";
  return detail === SHORT_OF_MEMORY || detail.startsWith(AT_MAX_WORLDS);
}

/** A refusal if `WORLDS` does not list a world. */
export function whyNotOffered({ worlds }: Runtime["settings"], name: string): Refused | undefined {
  if (isOffered(worlds, name)) return undefined;
  return new Refused("unauthorized", `this server does not offer the world ${name}`);
}

/** Enters a room among this process's worlds, or throws why it may not open. */
export async function reserveWorldSlot(runtime: Runtime, name: string, room: LocalWorld): Promise<void> {
  const { rooms, settings } = runtime;
  const { opener } = room.allocation;
  const unlisted = opener && whyNotOffered(settings, name);
  if (unlisted) throw unlisted;
  const share = shareOf(settings, "worldsPerAddress", opener ?? {});
  for (;;) {
    if (runtime.closing) throw new Refused("unavailable", SHUTTING_DOWN);
    if (rooms.has(name)) throw new Refused("unavailable", IN_HANDOVER);
    const paused = runtime.crashes.whyNotOpen(name);
    if (paused) throw paused;
    const own = heldBy(runtime, opener);
    if (own.length >= share)
      await evict(
        runtime,
        own.filter(({ players }) => players === 0),
        tooManyOpen(share),
      );
    else if (rooms.size < settings.maxWorlds) break;
    else await evict(runtime, [...rooms.values()], `${AT_MAX_WORLDS} ${settings.maxWorlds} worlds`);
  }
  rooms.set(name, room);
}

/** Throws if the address has its share of open worlds. Entering an empty world keeps it open, so it counts as opening it. */
export function checkMayHold(runtime: Runtime, room: LocalWorld, origin: Origin): void {
  if (room.players > 0 || room.holder === origin.address) return;
  const share = shareOf(runtime.settings, "worldsPerAddress", origin);
  if (heldBy(runtime, origin).filter(({ players }) => players > 0).length >= share)
    throw new Refused("too_many_worlds", tooManyOpen(share));
}

/** Throws if there is no room for the world in the store or in memory. Call it after `reserveWorldSlot`. */
export async function checkCapacity(runtime: Runtime, name: string, allocation: Allocation): Promise<void> {
  const { store, settings } = runtime;
  // Worlds that began opening earlier count as saved, though they may not be yet, so that a burst cannot exceed the limit.
  const names = [...runtime.rooms.keys()];
  const ahead = names.slice(0, names.indexOf(name));
  const [newest] = await store.saves(name);
  allocation.isNew = newest === undefined;
  if (allocation.isNew && ahead.length + (await store.countWorlds(ahead)) >= settings.maxSavedWorlds)
    throw new Refused("too_many_worlds", `this server keeps ${settings.maxSavedWorlds} saved worlds`);
  const saveBytes = newest?.bytes ?? runtime.newWorldSaveBytes.get(runtime.worldTypes.of(name).pattern);
  await grantMemory(runtime, allocation, worldBytes(saveBytes ?? 0));
}

/**
 * Notes which address is making a new world, whose lease is held, and throws if that address has made its share.
 * The note comes first, so that processes which count at the same moment see each other's worlds.
 */
export async function chargeCreator(
  runtime: Runtime,
  name: string,
  { opener = {} }: Allocation,
): Promise<void> {
  const { store, settings, rooms } = runtime;
  const maker = opener.address === undefined ? null : runtime.hashAddress(opener.address);
  await store.setCreator(name, maker);
  const share = shareOf(settings, "savedWorldsPerAddress", opener);
  if (maker === null || share === Number.POSITIVE_INFINITY) return;
  // This process's new worlds are counted in order of opening, so that the first ones of a burst are allowed.
  const local = [...rooms]
    .filter(([, { allocation }]) => allocation.isNew && allocation.opener?.address === opener.address)
    .map(([each]) => each);
  if (local.indexOf(name) + (await store.countCreatedBy(maker, local)) >= share)
    throw new Refused("too_many_worlds", `an address may make ${share} worlds (SAVED_WORLDS_PER_ADDRESS)`);
}

/** The memory that some rooms are expected to take. */
export const bytesOf = (rooms: LocalWorld[]): number =>
  rooms.reduce((total, { allocation }) => total + allocation.bytes, 0);

async function grantMemory(runtime: Runtime, allocation: Allocation, bytes: number): Promise<void> {
  const { opener = {} } = allocation;
  for (;;) {
    const granted = [...runtime.rooms.values()].filter((room) => room.allocation.bytes > 0);
    // The first world is always allowed, since there is no other world for it to harm.
    if (granted.length === 0) break;
    const left = runtime.memory.freeBytes - bytesOf(granted.filter(({ live }) => !live)) - bytes;
    const own = heldBy(runtime, opener).filter((room) => room.allocation.bytes > 0);
    // An address that has a world already must leave as much free as it would hold. A shared address leaves one world's worth.
    const toLeave = bytes + (isSharedAddress(runtime.settings, opener) ? 0 : bytesOf(own));
    if (left < 0) await evict(runtime, granted, SHORT_OF_MEMORY);
    else if (own.length === 0 || left >= toLeave) break;
    else await evict(runtime, own, "this address's worlds have their share of the server's memory");
  }
  allocation.bytes = bytes;
}

const heldBy = ({ rooms }: Runtime, origin: Origin | undefined): LocalWorld[] =>
  origin?.address === undefined ? [] : [...rooms.values()].filter(({ holder }) => holder === origin.address);

const tooManyOpen = (share: number): string =>
  `an address may have ${share} worlds open (WORLDS_PER_ADDRESS)`;

/** An address comes to hold more than its share by joining others' worlds, and staying when they leave. */
function isBeyondShare(runtime: Runtime, { soleOrigin }: LocalWorld): boolean {
  return (
    !!soleOrigin &&
    heldBy(runtime, soleOrigin).length > shareOf(runtime.settings, "worldsPerAddress", soleOrigin)
  );
}

/** Closes one of these worlds to make room: the longest idle, or one beyond its address's share. With none, it refuses with `otherwise`. */
async function evict(runtime: Runtime, rooms: LocalWorld[], otherwise: string): Promise<void> {
  // A world that is still opening may be waiting here itself, so it is never waited for.
  const open = rooms.filter(({ live }) => live);
  const saveable = open.filter(({ live }) => live?.persister.health === "ok");
  const idle = saveable.filter(({ idleSeconds }) => idleSeconds >= EVICT_AFTER_SECONDS);
  const spare =
    open.find((room) => room.closing) ??
    idle.sort((a, b) => b.idleSeconds - a.idleSeconds)[0] ??
    saveable.findLast((room) => isBeyondShare(runtime, room));
  if (!spare) throw new Refused("too_many_worlds", otherwise);
  await spare.close();
}
