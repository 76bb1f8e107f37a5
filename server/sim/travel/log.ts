import type { Parcel, TransferFailure } from "../kernel/commands/travel.ts";
import type { Entity } from "../kernel/entities/entity.ts";
import { sortById } from "../kernel/entities/entity-set.ts";
import { releaseAll, type World } from "../kernel/index.ts";
import { DeckFire } from "../mechanics/fire/deck-fire.ts";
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
  const gone = new Set(travellers);
  const others = travel.outbox.filter(({ id }) => !parcels.includes(id));
  // After a rollback, the outbox may hold a traveller in a parcel that the store never took.
  const overtaken = others.filter((parcel) => parcel.travellers.some((identity) => gone.has(identity)));
  const kept = others.filter((parcel) => !overtaken.includes(parcel));
  if (kept.length < travel.outbox.length) travel.outbox = kept;
  const returned = overtaken.map((parcel) => ({ to: parcel.to, ...land(world, parcel, world.name, true) }));

  // A character that has travelled is the only copy of itself, so only its own identity takes it out. It may have
  // arrived while another of its account was on its way out.
  const predecessors = accounts.map((key) => playerWithKey(world, key)).filter((each) => !each?.origin);
  const found = new Set([...travellers.map((identity) => travel.find(identity)), ...predecessors]);
  evict(world, sortById([...found].filter((entity) => entity !== undefined)));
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
  // A leak or a fire that was dealt with before its boat left is nothing without that boat.
  for (const each of staying) if (each.has(Leak) || each.has(DeckFire)) world.remove(each);
  putAshore(staying);
  takeOut(world, party);
}
