import { clamp, defineComponent, defineTimer, type Entity, z } from "../../kernel/index.ts";

const SOAKED = 100;

const Dry = defineTimer({ name: "wetness.dry", run: (entity) => addWetness(entity, -1) });

/**
 * Records how wet an entity is, as a `value` from 0 to 100. Change it with `addWetness`, which also starts the drying.
 */
export const Wetness = defineComponent({
  name: "wetness",
  data: z.object({ value: z.number().min(0).max(SOAKED).default(0) }),
  timers: [Dry],
  fields: { wetness: ({ value }) => Math.round(value) || undefined },
});

/**
 * Adds to an entity's wetness, which stays between 0 and 100. The entity then dries by a point every
 * `player.drySeconds`, counted from this call. Does nothing to an entity with no `Wetness`.
 */
export function addWetness(entity: Entity, amount: number): void {
  if (!entity.has(Wetness)) return;
  const wetness = entity.edit(Wetness);
  wetness.value = clamp(wetness.value + amount, 0, SOAKED);
  if (wetness.value > 0) entity.startTimer(Dry, entity.world.tuning.player.drySeconds);
}
