import { outsideOf, sweep } from "../../../../shared/shape/sweep.ts";
import type { Component, Entity, Motion, Pose } from "../../kernel/index.ts";
import {
  bodyAt,
  defineComponent,
  entityId,
  isBeyond,
  ORIGIN,
  toLocal,
  worldPose,
  z,
} from "../../kernel/index.ts";
import { updateMembership } from "../platforms/index.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /**
     * The centre of `entity`, a platform or a character, has come into this zone. It may have moved, been carried,
     * teleported, spawned or unstowed there, or the zone may have moved over it.
     */
    "keelson:zone_entered": { entity: Entity };
    /**
     * `entity` is no longer in this zone. This follows every `zone_entered` in the end, also when the entity or the
     * zone is stowed, removed or transferred, so check `entity.removed` before you change the entity.
     */
    "keelson:zone_left": { entity: Entity };
  }
}

const data = z.object({
  /** What has entered and not left, oldest first. */
  inside: z.array(entityId).default([]),
  /** The comings and goings that have been sensed in this tick, and not announced yet. */
  news: z.array(z.object({ id: entityId, isIn: z.boolean() })).default([]),
  /** Whether the zone has given itself the tag `ignorewalkableplatforms`, so that decks pass under it. */
  pinned: z.boolean().default(false),
});

/** Makes an entity a zone, whose area is the entity's circle or shape. */
export const Zone: Component<z.output<typeof data>> = defineComponent({
  name: "keelson:zone",
  data,
  tags: { "keelson:zone": true },
  // Listeners run only when every zone has looked, so what one zone finds does not depend on which others were due.
  senseMotion(zone, motion) {
    const news = newsOf(zone, motion);
    if (news.length === 0) return;
    zone.edit(Zone).news = news;
    zone.wake(Zone);
  },
  tick: { membership: announce },
  on: {
    teleported(zone) {
      if (zone.get(Zone).pinned) {
        zone.edit(Zone).pinned = false;
        zone.removeTag("ignorewalkableplatforms");
        updateMembership(zone);
      }
      pin(zone);
    },
    spawned: pin,
    frame_changed: pin,
    onremove: (zone) => empty(zone, []),
    "keelson:traveller_leaving": (zone, { travellers }) => empty(zone, travellers),
  },
});

/** Keeps a zone that rides nothing where it is, or the first boat to pass under it would carry it off. */
function pin(zone: Entity): void {
  if (zone.platform || zone.hasTag("ignorewalkableplatforms")) return;
  zone.edit(Zone).pinned = true;
  zone.addTag("ignorewalkableplatforms");
}

const counts = (entity: Entity): boolean => entity.hasTag("walkableplatform") || entity.hasTag("character");

/** The platforms and characters that may have touched a zone in this tick, by rising id. Its own deck is not among them. */
function candidatesFor(zone: Entity, pose: Pose, { margin }: Motion): Entity[] {
  if (zone.inLimbo) return [];
  return zone.world.space
    .roots(pose, zone.radius + margin)
    .flatMap((root) => [root, ...root.ridersWith("character")])
    .filter((entity) => entity !== zone && entity !== zone.platform && counts(entity))
    .sort((a, b) => a.id - b.id);
}

/** What has left a zone, and then what has entered it. What has crossed it within the tick does both. */
function newsOf(zone: Entity, motion: Motion): { id: number; isIn: boolean }[] {
  const pose = worldPose(zone);
  const start = motion.startOf(zone);
  const outline = [outsideOf(bodyAt(zone, ORIGIN))];
  const missing = new Set(zone.get(Zone).inside);
  const arrivals: { id: number; isIn: boolean }[] = [];
  for (const entity of candidatesFor(zone, pose, motion)) {
    const { id } = entity;
    const point = toLocal(pose, entity.position);
    if (!isBeyond(zone, point, 0)) {
      if (!missing.delete(id)) arrivals.push({ id, isIn: true });
    } else if (start && !missing.has(id)) {
      const from = motion.startOf(entity);
      if (from && sweep(outline, toLocal(start, from), point))
        arrivals.push({ id, isIn: true }, { id, isIn: false });
    }
  }
  return [...[...missing].map((id) => ({ id, isIn: false })), ...arrivals];
}

function announce(zone: Entity): void {
  const { news } = zone.get(Zone);
  zone.edit(Zone).news = [];
  zone.sleep(Zone);
  for (const { id, isIn } of news) {
    // A listener may have removed the zone.
    if (!zone.has(Zone)) return;
    const entity = zone.world.entity(id);
    if (entity) setInside(zone, entity, isIn);
    // The entity was removed just after it had ceased to be a platform or a character.
    else zone.edit(Zone).inside = zone.get(Zone).inside.filter((each) => each !== id);
  }
}

function setInside(zone: Entity, entity: Entity, isIn: boolean): void {
  const { inside } = zone.get(Zone);
  if (inside.includes(entity.id) === isIn) return;
  zone.edit(Zone).inside = isIn ? [...inside, entity.id] : inside.filter((id) => id !== entity.id);
  zone.emit(isIn ? "keelson:zone_entered" : "keelson:zone_left", { entity });
}

/** Announces that all has left a zone which is about to leave the world, except for what goes with it. */
function empty(zone: Entity, companions: readonly Entity[]): void {
  for (const id of zone.get(Zone).inside) {
    const entity = zone.world.entity(id);
    if (entity && zone.has(Zone) && !companions.includes(entity)) setInside(zone, entity, false);
  }
}

/** Announces that an entity which is about to leave the world has left its zones, except for those that go with it. */
export function leaveZones(entity: Entity, companions: readonly Entity[]): void {
  const zones = entity.world.entitiesWith(Zone);
  if (zones.length === 0 || !counts(entity)) return;
  for (const zone of zones)
    if (zone.find(Zone)?.inside.includes(entity.id) && !companions.includes(zone))
      setInside(zone, entity, false);
}
