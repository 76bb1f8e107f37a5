import type { Entity, Point } from "../../kernel/index.ts";
import {
  checkArgument,
  defineComponent,
  MAX_PLATFORM_RADIUS_U,
  type Refusal,
  shapeOf,
  z,
} from "../../kernel/index.ts";
import { Burnable } from "../fire/index.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /** A fitting that went through the hull has been hammered down at this world point. The event fires on the deck. */
    fitting_torn_out: Point;
  }
}

/**
 * Marks an entity as something built, which a hammer can take down.
 *
 * - `blowsLeft` is how many more blows that takes, 3 by default. A burnt fitting falls to one blow.
 * - `throughHull` says whether taking it down leaves a medium puncture in the deck, as an anchor or a winch does.
 *
 * A blow on a seat ejects the sitters who are not locked in.
 */
export const Fitting = defineComponent({
  name: "fitting",
  data: z.object({
    blowsLeft: z.int().min(1).default(3),
    /** Whether taking it down holes the deck. */
    throughHull: z.boolean().default(false),
  }),
  tags: { fitting: true },
});

/** What a hammer does to an entity. `point` is the world point that the blow was aimed at, if any. */
export interface HammerHooks {
  /** Returns the reason why a blow cannot be struck, if there is one. It must change nothing. */
  whyNot(target: Entity, by: Entity, point: Point | undefined): Refusal;
  /** Runs for each blow. */
  strike(target: Entity, by: Entity, point: Point | undefined): void;
}

/**
 * Lets the action `hammer` strike an entity that is not a fitting. The entity's prefab gives two hooks, in which
 * `point` is the world point that the blow was aimed at, if any:
 *
 * - `whyNot(target, by, point)` returns a reason to refuse the blow, and must change nothing.
 * - `strike(target, by, point)` runs for each blow.
 *
 * `whyNot` runs only when a character tries the action. It does not affect the offered actions, so clients are offered
 * `hammer` on every entity that has this component.
 */
export const Hammerable = defineComponent<object, HammerHooks>({
  name: "fittings.hammerable",
  data: z.object({}),
});

const anyRadius = z.number().min(0).max(MAX_PLATFORM_RADIUS_U);
const burnTime = z.number().positive();

/**
 * Makes an entity a wooden fitting, which burns for `burnSeconds` and can be hammered down. Call it from a prefab's
 * `build`.
 *
 * The entity gets the `radius` unless it has a shape. With `throughHull`, taking it down leaves a puncture in the deck.
 * Throws for a bad radius or time.
 */
export function buildFitting(
  fitting: Entity,
  radius: number,
  burnSeconds: number,
  throughHull = false,
): void {
  checkArgument(fitting, "radius", anyRadius, radius);
  checkArgument(fitting, "burnSeconds", burnTime, burnSeconds);
  if (!shapeOf(fitting)) fitting.radius = radius;
  if (fitting.world.hasPlugin("fire")) fitting.add(Burnable, { seconds: burnSeconds });
  fitting.add(Fitting, { throughHull });
}

/** Strikes a fitting once with a hammer. The last blow takes the fitting down. */
export function strike(fitting: Entity, by: Entity): void {
  fitting.emit("hammered", { by: by.id });
  if (!fitting.has(Fitting)) return;
  const { blowsLeft, throughHull } = fitting.get(Fitting);
  if (blowsLeft > 1 && !fitting.hasTag("burnt")) {
    fitting.edit(Fitting).blowsLeft--;
    return;
  }
  const { platform, position } = fitting;
  fitting.world.remove(fitting);
  if (throughHull) platform?.emit("fitting_torn_out", position);
}
