import { z } from "zod";
import type { Refusal } from "../kernel/action.ts";
import { defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { defineTimer } from "../kernel/timers.ts";

const BurnOut = defineTimer({
  name: "burnable.burn_out",
  skippable: true,
  run(entity) {
    entity.removeTag("fire");
    entity.addTag("burnt");
    entity.emit("onburnt");
  },
});

export const Burnable = defineComponent({
  name: "burnable",
  /** Null burns until it is put out. */
  data: z.object({ seconds: z.number().positive().nullable() }),
  timers: [BurnOut],
  removed: (entity) => entity.removeTag("fire"),
});

/** Why something that burns cannot be used, lit or taken. */
export function whyCharred(entity: Entity): Refusal {
  if (entity.hasTag("burnt")) return "burnt";
  return entity.hasTag("fire") ? "burning" : undefined;
}

export const whyNotIgnite = (entity: Entity): Refusal =>
  entity.has(Burnable) ? whyCharred(entity) : "wrong_target";

export function ignite(entity: Entity): Refusal {
  const refusal = whyNotIgnite(entity);
  if (refusal) return refusal;
  const { seconds } = entity.get(Burnable);
  if (seconds !== null) entity.startTimer(BurnOut, seconds);
  entity.addTag("fire");
  entity.emit("onignite");
  return undefined;
}

export function extinguish(entity: Entity): void {
  if (!entity.hasTag("fire")) return;
  entity.stopTimer(BurnOut);
  entity.removeTag("fire");
  entity.emit("onextinguish");
}
