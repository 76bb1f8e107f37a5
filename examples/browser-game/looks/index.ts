import type { Entity } from "keelson/client";
import { type Animate, defaultLook } from "keelson/pixi";
import { BUMPERS } from "../art/damage.ts";
import { BED, BENCH, CHAIR, RUG, STOOL } from "../art/fittings.ts";
import type { Figure, Look } from "../scene/figure.ts";
import { lookUp } from "../tables.ts";
import { isGate } from "../worlds.ts";
import { burning } from "./fire.ts";
import { gate } from "./gate.ts";
import { anchor, wheel, winch } from "./gear.ts";
import { mast } from "./mast.ts";
import { otter, person } from "./person.ts";
import { sign, station, track } from "./railway.ts";
import { wall } from "./shaped.ts";
import { berth, bumper, cage, furniture, item, leak, pool, seaStack } from "./things.ts";
import { vessel } from "./vessel.ts";

/** To draw a prefab of your own, add it here. */
const BY_PREFAB: Record<string, Look> = {
  chair: furniture(CHAIR),
  stool: furniture(STOOL),
  bench: furniture(BENCH),
  bed: furniture(BED),
  locator: furniture(RUG),
  hot_spring: pool,
  large_spring: pool,
  sea_stack: seaStack,
  otter,
  berth,
  cage,
  track,
  station,
  sign,
  // It is nothing but the flames that any burning thing gets.
  deck_fire: () => undefined,
};

/** Any other prefab is drawn by what it can do, so a game's own boats, masts and items look the part. */
function lookOf(entity: Entity): Look {
  const { prefab, fields } = entity;
  const named = lookUp(BY_PREFAB, prefab);
  const bumperArt = lookUp(BUMPERS, prefab);
  const isDeck = entity.hasTag("walkableplatform") || entity.hasTag("boat");
  if (isGate(entity)) return gate;
  // No drawing of a round thing would show where a shaped one can be walked.
  if (entity.outline && !isDeck && !entity.hasTag("character"))
    return entity.hasTag("solid") ? wall : defaultLook;
  if (named) return named;
  if (bumperArt) return bumper(bumperArt);
  if (isDeck) return vessel;
  if (entity.hasTag("character")) return person;
  if (entity.hasTag("item")) return item;
  if (entity.hasTag("steeringwheel")) return wheel;
  if (fields.openness !== undefined) return mast;
  if (fields.anchorLine !== undefined) return anchor;
  if (fields.winchLine !== undefined) return winch;
  if (fields.leak !== undefined) return leak;
  return entity.actions.has("bathe") ? pool : defaultLook;
}

export function dress(figure: Figure): Animate {
  const animate = lookOf(figure.entity)(figure);
  const burn = burning(figure);
  return (frame) => {
    animate?.(frame);
    burn(frame);
  };
}
