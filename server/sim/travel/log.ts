import type { Parcel, TransferFailure } from "../kernel/commands/travel.ts";
import type { Entity } from "../kernel/entities/entity.ts";
import { sortById } from "../kernel/entities/entity-set.ts";
import { releaseAll, type World } from "../kernel/index.ts";
import { Leak } from "../mechanics/hull/index.ts";
import { playerWithKey } from "../mechanics/players/player.ts";
import { setDownAbsent } from "../mechanics/players/returning.ts";
import { cancelHop } from "../mechanics/walking/index.ts";
import { type Landed, land } from "./arrival.ts";
import { announceLeaving, takeOut } from "./departure.ts";
import { hoppersTo } from "./party.ts";
import { putAshore } from "./rehoming.ts";

// The two entries of a world's travel log. The store has already decided them, so neither can be refused.

interface Arrival {
  from: string;
  parcel: Parcel;
  failure?: { to: string; reason: string } | undefined;
}

interface Left {
  parcels: readonly string[];
  travellers: readonly string[];
  accounts: readonly string[];
}

export function applyArrival(world: World, { from, parcel, failure }: Arrival): Landed {
  // A world that is behind its log could still have a copy.
  applyLeft(world, { parcels: [parcel.id], travellers: parcel.travellers, accounts: [] });
  const landed = land(world, parcel, from, failure !== undefined);
  const { root } = landed;
  if (!root || root.removed) return landed;
  if (failure)
    root.emit("keelson:transfer_failed", { to: failure.to, reason: failure.reason as TransferFailure });
  else root.emit("keelson:transfer_arrived", { from });
  return landed;
}

export function applyLeft(world: World, { parcels, travellers, accounts }: Left): void {
  const { travel } = world;
  const named = travel.outbox.filter(({ id }) => parcels.includes(id));
  // The character that left is the one in the parcel. Any other of that account has arrived since, and must stay.
  const sent = new Set(named.flatMap(({ crew }) => crew.map(({ key }) => key)));
  const keys = accounts.filter((key) => !sent.has(key));
  const gone = new Set(travellers);
  const isOvertaken = (parcel: Parcel): boolean =>
    parcel.travellers.some((identity) => gone.has(identity)) ||
    parcel.crew.some(({ key }) => keys.includes(key));
  const overtaken = travel.outbox.filter((parcel) => !named.includes(parcel) && isOvertaken(parcel));
  if (named.length + overtaken.length > 0)
    travel.outbox = travel.outbox.filter((parcel) => !named.includes(parcel) && !overtaken.includes(parcel));

  const returned = overtaken.map((parcel) => ({ to: parcel.to, ...land(world, parcel, world.name, true) }));
  const found = [
    ...travellers.map((each) => travel.find(each)),
    ...keys.map((key) => playerWithKey(world, key)),
  ];
  evict(world, sortById([...new Set(found)].filter((entity) => entity !== undefined)));
  for (const { root, to } of returned)
    if (root && !root.removed) root.emit("keelson:transfer_failed", { to, reason: "refused" });
}

/** Takes out entities that are in another world by now. Whatever depends on them, and has not left, goes ashore. */
function evict(world: World, party: readonly Entity[]): void {
  if (party.length === 0) return;
  announceLeaving(party, null);
  const going = new Set(party);
  const stranded = new Set<Entity>();
  for (const each of party) {
    for (const hopper of hoppersTo(each)) {
      if (hopper.hasTag("airborne")) stranded.add(hopper);
      else cancelHop(hopper);
    }
    if (each.occupants.some((occupant) => !going.has(occupant))) releaseAll(each, "host_removed");
    for (const others of [each.riders, each.held]) for (const other of others) stranded.add(other);
    setDownAbsent(each);
  }
  const staying = [...stranded].filter((each) => !going.has(each));
  // A leak that was mended before its boat left is nothing without that boat.
  for (const leak of staying) if (leak.has(Leak)) world.remove(leak);
  putAshore(staying);
  takeOut(world, party);
}
