import { z } from "zod";
import { toLocal } from "../../../shared/frames.ts";
import { distance, type Point } from "../../../shared/geometry.ts";
import { defineAction, pointArgs, type Refusal } from "../kernel/action.ts";
import { defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { type Prefab, whyNotSpawn } from "../kernel/prefab.ts";
import { canStand } from "../walking/footing.ts";
import { findCarried } from "./inventory.ts";
import { consume, defineItem } from "./item.ts";

/** The room that a fitting needs from an edge, an obstacle or another fitting. */
const CLEARANCE_U = 0.5;

/** An item that `place` turns into something else. */
export const Kit = defineComponent({ name: "kit", data: z.object({ prefab: z.string() }) });

/** The item `<prefab>_kit`. */
export const defineKit = (prefab: string): Prefab =>
  defineItem({ name: `${prefab}_kit`, build: (kit) => kit.add(Kit, { prefab }) });

function whyNotPlaceAt(actor: Entity, point: Point): Refusal {
  const { world, platform } = actor;
  if (distance(actor.position, point) > world.tuning.reach.default) return "out_of_reach";
  if (!canStand(world, platform, toLocal(platform, point), CLEARANCE_U)) return "no_room";
  if (world.near(point, 2 * CLEARANCE_U).some((other) => other.hasTag("fitting"))) return "no_room";
  return world.full ? "entity_limit" : undefined;
}

export const place = defineAction({
  name: "place",
  args: pointArgs.extend({ item: z.string() }),
  whyNot({ actor, args }) {
    const kit = findCarried(actor, Kit, args.item);
    if (!kit) return "missing_item";
    // A kit can outlast its prefab in a save.
    return whyNotSpawn(actor.world.registry, kit.get(Kit).prefab, {})
      ? "unknown_prefab"
      : whyNotPlaceAt(actor, args);
  },
  run({ actor, args }) {
    const kit = findCarried(actor, Kit, args.item);
    if (!kit) return "missing_item";
    const { prefab } = kit.get(Kit);
    consume(kit);
    actor.world.spawn(prefab, { x: args.x, z: args.z }).emit("placed", { by: actor });
    return undefined;
  },
});
