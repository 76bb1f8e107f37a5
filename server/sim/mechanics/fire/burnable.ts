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

/**
 * Lets an entity be set on fire. It burns for `seconds`, and is then tagged `burnt`. With null, it burns until it is
 * put out.
 *
 * A change of `seconds` also applies to a fire that is already burning. Fire does not spread.
 *
 * A burnt fitting never works again. A seat ejects its sitters, an anchor stops dragging, a sail closes and a winch
 * drops its load.
 */
export const Burnable: Component<{ seconds: number | null }> = defineComponent({
  name: "burnable",
  /** With null for `seconds`, a fire burns until it is put out. */
  data: z.object({ seconds: z.number().positive().nullable() }),
  timers: [BurnOut],
  changed: (entity, { seconds }) => burnFor(entity, entity.hasTag("fire") ? seconds : null),
  removed: (entity) => entity.removeTag("fire"),
});

/** Returns `burning` or `burnt` if fire keeps an entity from being used, and otherwise undefined. */
export function whyCharred(entity: Entity): Refusal {
  if (entity.hasTag("burnt")) return "burnt";
  return entity.hasTag("fire") ? "burning" : undefined;
}

export const whyNotIgnite = (entity: Entity): Refusal =>
  entity.has(Burnable) ? whyCharred(entity) : "wrong_target";

/** Sets an entity on fire. Refuses with `wrong_target` if it has no `Burnable`, or with `burning` or `burnt`. */
export function ignite(entity: Entity): Refusal {
  const refusal = whyNotIgnite(entity);
  if (refusal) return refusal;
  entity.stopTimer(BurnOut);
  burnFor(entity, entity.get(Burnable).seconds);
  entity.addTag("fire");
  entity.emit("onignite");
  return undefined;
}

/** Puts out the fire on an entity. Does nothing if the entity is not burning. */
export function extinguish(entity: Entity): void {
  if (!entity.hasTag("fire")) return;
  entity.stopTimer(BurnOut);
  entity.removeTag("fire");
  entity.emit("onextinguish");
}
