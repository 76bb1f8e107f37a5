import { z } from "zod";
import { MAX_PLATFORM_RADIUS_U } from "../../../../shared/tuning.ts";
import { checkArgument } from "../../kernel/arguments.ts";
import { defineComponent } from "../../kernel/component.ts";
import type { Entity } from "../../kernel/entity.ts";
import { Burnable } from "../fire/burnable.ts";
import { puncture } from "../hull/damage.ts";
import { Hull } from "../hull/hull.ts";

/** Something built, which a hammer takes down. */
export const Fitting = defineComponent({
  name: "fitting",
  data: z.object({
    blowsLeft: z.int().min(1).default(3),
    /** Whether taking it down holes the deck. */
    throughHull: z.boolean().default(false),
  }),
  added: (fitting) => fitting.addTag("fitting"),
  removed: (fitting) => fitting.removeTag("fitting"),
});

/** What every wooden fitting has: a size, a burn time, and a hammer's way with it. Throws for unsound numbers. */
export function buildFitting(
  fitting: Entity,
  radius: number,
  burnSeconds: number,
  throughHull = false,
): void {
  checkArgument(fitting, "radius", z.number().min(0).max(MAX_PLATFORM_RADIUS_U), radius);
  checkArgument(fitting, "burnSeconds", z.number().positive(), burnSeconds);
  fitting.radius = radius;
  fitting.add(Burnable, { seconds: burnSeconds });
  fitting.add(Fitting, { throughHull });
}

/** One blow of a hammer. The last takes it down. */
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
  if (throughHull && platform?.has(Hull)) puncture(platform, position, "medium");
}
