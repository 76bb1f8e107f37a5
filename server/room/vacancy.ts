import { CHANGING_HANDS, Refused, SHUTTING_DOWN } from "./refusal.ts";
import type { Runtime } from "./runtime.ts";
import type { WorldRoom } from "./world-room.ts";

/** A world that was asked for less than this long ago is waiting for its player. */
const SPARE_AFTER_SECONDS = 2;

/** Enters a room among this process's worlds, or throws why it may not open. */
export async function takeVacancy(runtime: Runtime, name: string, room: WorldRoom): Promise<void> {
  const { rooms, settings } = runtime;
  for (;;) {
    if (runtime.closing) throw new Refused("unavailable", SHUTTING_DOWN);
    if (rooms.has(name)) throw new Refused("unavailable", CHANGING_HANDS);
    const paused = runtime.crashes.whyNotOpen(name);
    if (paused) throw paused;
    if (rooms.size < settings.maxWorlds) break;
    const spare = spareAmong([...rooms.values()]);
    if (!spare) throw new Refused("too_many_worlds", `this server runs ${settings.maxWorlds} worlds`);
    await spare.close();
  }
  rooms.set(name, room);
}

/** At the limit, an empty world makes way for a wanted one. */
function spareAmong(rooms: WorldRoom[]): WorldRoom | undefined {
  return (
    rooms.find((room) => room.closing) ??
    rooms
      .filter((room) => room.idleSeconds >= SPARE_AFTER_SECONDS && room.live?.keeper.healthy)
      .sort((a, b) => b.idleSeconds - a.idleSeconds)[0]
  );
}

/** Throws if the world is a new one and the store has its fill. Call it after `takeVacancy`. */
export async function checkSavedWorlds({ rooms, store, settings }: Runtime, name: string): Promise<void> {
  // Those ahead of it count as saved, though they may not be yet, so that a burst cannot pass the limit.
  const names = [...rooms.keys()];
  const ahead = names.slice(0, names.indexOf(name));
  if ((await store.saves(name)).length > 0) return;
  if (ahead.length + (await store.countWorlds(ahead)) >= settings.maxSavedWorlds)
    throw new Refused("too_many_worlds", `this server keeps ${settings.maxSavedWorlds} saved worlds`);
}
