import type { Component, Entity, Refusal } from "../../kernel/index.ts";
import { defineComponent, defineTimer, z } from "../../kernel/index.ts";
import { countdown } from "../vitals/countdown.ts";

const BurnOut = defineTimer({
  name: "burnable.burn_out",
  skippable: true,
  run(entity) {
    entity.removeTag("fire");
    entity.addTag("burnt");
    entity.emit("onburnt");
  },
});

const burnFor = countdown(BurnOut);

/** What can be set on fire. A change of `seconds` counts for a fire that is already burning too. */
export const Burnable: Component<{ seconds: number | null }> = defineComponent({
  name: "burnable",
  /** With null for `seconds`, a fire burns until it is put out. */
  data: z.object({ seconds: z.number().positive().nullable() }),
  timers: [BurnOut],
  changed: (entity, { seconds }) => burnFor(entity, entity.hasTag("fire") ? seconds : null),
  removed: (entity) => entity.removeTag("fire"),
});

/** Why something that burns cannot be used, lit or taken. */
export function whyCharred(entity: Entity): Refusal {
  if (entity.hasTag("burnt")) return "burnt";
  return entity.hasTag("fire") ? "burning" : undefined;
}

export const whyNotIgnite = (entity: Entity): Refusal =>
  entity.has(Burnable) ? whyCharred(entity) : "wrong_target";

/** Sets something on fire. Refuses what cannot burn, is burning or has burnt. */
export function ignite(entity: Entity): Refusal {
  const refusal = whyNotIgnite(entity);
  if (refusal) return refusal;
  entity.stopTimer(BurnOut);
  burnFor(entity, entity.get(Burnable).seconds);
  entity.addTag("fire");
  entity.emit("onignite");
  return undefined;
}

/** Puts out a fire, if there is one. */
export function extinguish(entity: Entity): void {
  if (!entity.hasTag("fire")) return;
  entity.stopTimer(BurnOut);
  entity.removeTag("fire");
  entity.emit("onextinguish");
}
