import { convertPoint, WORLD, worldPose } from "../../../shared/frames.ts";
import type { Parcel } from "../kernel/commands/travel.ts";
import type { Entity } from "../kernel/entities/entity.ts";
import { announceTags, changeFrame, release, type World } from "../kernel/index.ts";
import { hold } from "../kernel/relations/limbo.ts";
import { freezeLocationsOn } from "../mechanics/locations/locations.ts";
import { WalkablePlatform } from "../mechanics/platforms/index.ts";
import { claimUid } from "../mechanics/platforms/uid-index.ts";
import { isPlaying, Player } from "../mechanics/players/player.ts";
import { keepOnDeck } from "../mechanics/walking/footing.ts";
import { cancelHop, Leap, stepAside, Walker } from "../mechanics/walking/index.ts";
import type { SavedEntity } from "../saves/format.ts";
import { savedForm } from "../saves/save.ts";
import { hoppersTo, partyOf } from "./party.ts";

export function announceLeaving(party: readonly Entity[], to: string | null): void {
  const travellers = Object.freeze([...party]);
  for (const each of party) if (!each.removed) each.emit("keelson:traveller_leaving", { to, travellers });
}

/** Ends the hops and the place that tie an entity's party to what stays behind. */
export function loosen(root: Entity): void {
  for (const hopper of hoppersTo(root)) {
    if (!hopper.has(Walker)) continue;
    const lands = hopper.hasTag("airborne");
    cancelHop(hopper);
    if (lands) land(hopper, root);
  }
  release(root, "interrupted");
  root.drop(Leap);
  for (const each of partyOf(root)) if (each.has(Walker)) cancelHop(each);
}

function land(hopper: Entity, deck: Entity): void {
  const spot = keepOnDeck(deck, convertPoint(hopper.position, WORLD, deck), hopper.radius);
  hopper.moveTo(convertPoint(spot, deck, hopper.platform));
  changeFrame(hopper, deck);
  stepAside(hopper);
  hopper.emit("done_embark_movement");
}

/** Describes a party as a save does, with no tie to anything outside it. It changes nothing but the count of parcels. */
export function pack(root: Entity, party: readonly Entity[], trip: Pick<Parcel, "to" | "at">): Parcel {
  const { travel, ledger, tick } = root.world;
  const entities = party.map((entity) => {
    const { origin: _, ...saved }: Partial<SavedEntity> = JSON.parse(savedForm(entity).text);
    if (!root.platform || entity.platform !== root.platform) return saved;
    const { platform: __, ...loose } = saved;
    const { x, z, rotation } = worldPose(entity);
    return { ...loose, x, z, rotation };
  });
  const crew = party.flatMap((each) => {
    const key = each.find(Player)?.key ?? null;
    return key === null ? [] : { key, name: each.name, playing: isPlaying(each) };
  });
  const id = `${travel.prefix}${ledger.run}${++travel.sent}`;
  const deck = root.platform && { id: root.platform.id, x: root.x, z: root.z };
  const travellers = party.map((each) => travel.identityOf(each));
  // This leaves out what is undefined, so that the parcel is the same once it has been saved.
  const head = JSON.parse(JSON.stringify({ id, ...trip, tick, crew, root: root.id, deck }));
  return { ...head, travellers, entities };
}

/**
 * Takes entities out of a world, with none of the effects of destroying them. Nothing else may ride them or be stowed in
 * them. What they ride, occupy or are stowed in hears that they have gone.
 */
export function takeOut(world: World, party: readonly Entity[]): void {
  const going = new Set(party);
  const stays = (other: Entity | undefined): other is Entity => other !== undefined && !going.has(other);
  const holders = party.flatMap((held) => (stays(held.holder) ? { held, holder: held.holder } : []));
  const riders = party.flatMap((rider) => (stays(rider.platform) ? { rider, deck: rider.platform } : []));
  for (const each of party) if (stays(each.occupying?.host)) release(each, "occupant_removed");
  for (const { held } of holders) hold(held, undefined);
  for (const { rider } of riders) changeFrame(rider, undefined);
  for (const deck of party) {
    if (!deck.has(WalkablePlatform)) continue;
    claimUid(deck, null);
    freezeLocationsOn(deck);
  }
  world.withdraw(party.filter(({ removed }) => !removed));
  for (const { held, holder } of holders) holder.emit("let_go", { held });
  for (const { deck } of riders) announceTags(deck);
}
