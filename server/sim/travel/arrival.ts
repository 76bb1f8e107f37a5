import { clampToWorld } from "../../../shared/limits.ts";
import type { Parcel } from "../kernel/commands/travel.ts";
import type { Entity } from "../kernel/entities/entity.ts";
import type { Point } from "../kernel/index.ts";
import { MAX_ID, type World } from "../kernel/world.ts";
import { KnownLocations } from "../mechanics/locations/locations.ts";
import { WalkablePlatform } from "../mechanics/platforms/index.ts";
import { ownerOfUid, PlatformUids } from "../mechanics/platforms/uid-index.ts";
import { Player, playerWithKey } from "../mechanics/players/player.ts";
import { noteSizes } from "../mechanics/walking/clearing.ts";
import type { SavedEntity } from "../saves/format.ts";
import { Loader } from "../saves/load.ts";
import { bestSpot, type Obstacle, spotOnArrival } from "./landing-spot.ts";
import { putAshore, takePlaceOf } from "./rehoming.ts";
import { unpack } from "./unpack.ts";

/** Why a world should not accept a parcel, or undefined if it should. It changes nothing. Call it between ticks. */
export function whyNotArrive(world: World, parcel: Parcel): Obstacle | undefined {
  const limit = world.tuning.limits.entities;
  const tooMany: Obstacle = {
    reason: "entity_limit",
    detail: `it has ${parcel.entities.length} entities, and the world holds ${world.entities.size} of ${limit}`,
  };
  if (world.entities.size + parcel.entities.length > limit) return tooMany;
  const { root, nextId, problems } = world.tasks.reading(() => unpack(world, parcel, false), undefined);
  if (!root || problems.length > 0)
    return { reason: "incompatible", detail: problems.slice(0, 3).join("; ") || "it has no root" };
  if (nextId > MAX_ID) return { ...tooMany, detail: "the world has used all of its ids" };
  const spot = spotOnArrival(world, parcel, root);
  return "reason" in spot ? spot : undefined;
}

/** What has come out of a parcel. */
export interface Landed {
  root: Entity | undefined;
  party: Entity[];
  /** A line for each thing that could not be kept as it was. */
  warnings: string[];
}

/** Puts a parcel's entities in a world, whatever its limits. `from` is the world that they left, which is this one on a return. */
export function land(world: World, parcel: Parcel, from: string, isReturn: boolean): Landed {
  const { entities, root: saved, nextId, problems: warnings } = unpack(world, parcel, isReturn);
  const previous = new Map<unknown, Entity | undefined>(
    parcel.crew.map(({ key }) => [key, playerWithKey(world, key)]),
  );
  if (saved) moveTo(bestSpot(world, parcel, saved, isReturn), saved, entities);
  issueUids(world, entities, isReturn);
  world.nextId = nextId;
  const party = new Loader(world, (warning) => warnings.push(warning)).admit(entities);
  const root = world.entity(saved?.id ?? null);
  noteSizes(party);
  for (const each of party) forgetMissingDecks(each);
  if (root) settle(root);
  if (warnings.length > 0) putAshore(party.filter((each) => each !== root && isAdrift(each)));
  world.changedHooks.runDue();

  for (const each of party) if (!each.removed) each.emit("keelson:traveller_entered", { from });
  for (const traveller of party) {
    const old = previous.get(traveller.find(Player)?.key);
    if (old && !old.removed) takePlaceOf(traveller, old);
  }
  return { root, party, warnings };
}

/** Has the mechanics treat a root as anything else that is put somewhere: it boards a deck there, and others make way. */
function settle(root: Entity): void {
  const moved = root.has(WalkablePlatform) ? [root] : [root, ...root.occupants];
  for (const each of moved) root.world.unsettle(each);
  for (const each of moved) each.emit("teleported");
}

/** Whether an entity has lost what carried it, because this world could not keep that. */
const isAdrift = (entity: Entity): boolean =>
  !entity.removed && !entity.platform && !entity.holder && !entity.occupying && !entity.find(Player)?.away;

/** Moves the root, and those who hold a place on it in the world's frame. Riders keep their poses on deck. */
function moveTo(spot: Point, root: SavedEntity, entities: readonly SavedEntity[]): void {
  const occupants = new Set(root.occupants.map(({ id }) => id));
  for (const each of entities)
    if (occupants.has(each.id) && each.platform === undefined)
      Object.assign(each, clampToWorld({ x: each.x + spot.x - root.x, z: each.z + spot.z - root.z }));
  Object.assign(root, { x: spot.x, z: spot.z });
}

/** Gives each platform that had a uid a new one, and tells its absent players. On a return it has its old one again. */
function issueUids(world: World, entities: readonly SavedEntity[], isReturn: boolean): void {
  const issued = new Map<number, number>();
  for (const { components } of entities) {
    const deck = components[WalkablePlatform.name] as { uid: number | null } | undefined;
    if (!deck || deck.uid === null) continue;
    const counter = world.resource(PlatformUids);
    const keeps = isReturn && deck.uid <= counter.last && !ownerOfUid(world, deck.uid);
    const uid = keeps ? deck.uid : ++counter.last;
    issued.set(deck.uid, uid);
    deck.uid = uid;
  }
  for (const { components } of entities) {
    const { away } = (components[Player.name] ?? {}) as { away?: { deck: number | null } | null };
    if (away && away.deck !== null) away.deck = issued.get(away.deck) ?? (isReturn ? away.deck : null);
  }
}

/** A remembered point on a deck that is not in this world would be taken for a point in the world. */
function forgetMissingDecks(entity: Entity): void {
  const known = entity.find(KnownLocations)?.locations ?? [];
  const kept = known.filter(({ platform }) => platform === null || entity.world.entity(platform));
  if (kept.length < known.length) entity.edit(KnownLocations).locations = kept;
}
