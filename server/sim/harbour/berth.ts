import { z } from "zod";
import { distance } from "../../../shared/geometry.ts";
import { entityId } from "../kernel/action.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { definePrefab, whyNotSpawn } from "../kernel/prefab.ts";
import { defineTimer } from "../kernel/timers.ts";
import { charactersAboard } from "../platforms/platform.ts";
import { absentAboard } from "../players/player.ts";

/** What has moved further than this beyond its own radius has left its berth. */
const SLACK_U = 2;

/** The most entities that one restocking makes, such as a boat with its fittings. */
const HEADROOM = 16;

const Restock = defineTimer({ name: "berth.restock", skippable: true, run: restock });

const data = z.object({
  supplies: z.string(),
  properties: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({}),
  /** What it has put out that still lies about the world, oldest first. */
  issued: z.array(entityId).default([]),
  /** The radius of the last one, which is the room that the next needs. */
  room: z.number().min(0).max(32).default(0),
});

/** Keeps one of something at its spot, and puts out another when that is taken, lost or burnt. */
export const Berth: Component<z.output<typeof data>> = defineComponent({
  name: "berth",
  data,
  timers: [Restock],
  on: { spawned: restock },
  fields: { supplies: ({ supplies }) => supplies },
});

const isSpoiled = (thing: Entity): boolean => [thing, ...thing.riders].some((part) => part.hasTag("burnt"));

const isInUse = (thing: Entity): boolean =>
  thing.platform !== undefined ||
  thing.occupants.length > 0 ||
  charactersAboard(thing).length > 0 ||
  absentAboard(thing).length > 0;

function restock(berth: Entity): void {
  const { world, position } = berth;
  const { restockSeconds, maxIssued } = world.tuning.harbour;
  berth.startTimer(Restock, restockSeconds);
  const { supplies, properties, room } = berth.get(Berth);
  const isHere = (thing: Entity): boolean => distance(thing.position, position) <= thing.radius + SLACK_U;
  const issued = (): Entity[] =>
    berth
      .get(Berth)
      .issued.flatMap((id) => world.entity(id) ?? [])
      .filter((thing) => !thing.inLimbo);

  for (const thing of issued()) if (isHere(thing) && isSpoiled(thing) && !isInUse(thing)) world.remove(thing);
  if (issued().some(isHere) || world.space.platforms.near(position, room).length > 0) return;
  if (world.entities.size + HEADROOM > world.tuning.limits.entities) return;
  // A plugin that made what it supplied may have gone since the world was saved.
  if (whyNotSpawn(world.registry, supplies, properties)) return;

  const abandoned = issued().length >= maxIssued ? issued().find((thing) => !isInUse(thing)) : undefined;
  if (abandoned) world.remove(abandoned);
  const fresh = world.spawn(supplies, { ...position, rotation: berth.rotation, properties });
  Object.assign(berth.edit(Berth), { issued: [...issued(), fresh].map(({ id }) => id), room: fresh.radius });
}

export const berthPrefab = definePrefab({
  name: "berth",
  // Its other properties go to what it supplies.
  properties: z.object({ supplies: z.string() }).catchall(z.union([z.string(), z.number(), z.boolean()])),
  whyNot({ supplies, ...properties }, check) {
    const problem = supplies === "berth" ? "a berth cannot supply berths" : check(supplies, properties);
    return problem && `supplies: ${problem}`;
  },
  build(berth, _, { supplies, ...properties }) {
    berth.addTag("DECOR");
    berth.add(Berth, { supplies, properties });
  },
});
