import { z } from "zod";
import { Item } from "../items/item.ts";
import { entityId, type Refusal } from "../kernel/action.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { stow, unstow } from "../kernel/limbo.ts";
import { defineTimer } from "../kernel/timers.ts";

export interface OccupiableHooks {
  onOccupied(cage: Entity, creature: Entity): void;
  onEmptied(cage: Entity): void;
  onPerish(cage: Entity, creature: Entity): void;
}

export interface OccupierHooks {
  onOccupied(creature: Entity, cage: Entity): void;
}

const data = z.object({
  /** The tag that a creature needs to go in. Null admits none. */
  type: z.string().min(1).nullable().default(null),
  occupant: entityId.nullable().default(null),
});
type CageData = z.output<typeof data>;

/** A cage: it keeps one creature, out of the world. */
export const Occupiable: Component<CageData, OccupiableHooks> = defineComponent<CageData, OccupiableHooks>({
  name: "occupiable",
  data,
  added: refreshTags,
  removed(cage, { type, occupant }) {
    cage.removeTag("occupied");
    if (type) cage.removeTag(`${type}_occupiable`);
    const creature = cage.world.entity(occupant);
    if (creature) unstow(creature, cage.position);
  },
  fields: { caged: (_, cage) => cagedIn(cage)?.prefab },
});

const Perish = defineTimer({
  name: "occupier.perish",
  skippable: true,
  run: (creature) => creature.emit("perished"),
});

const occupierData = z.object({
  /** How long it lives in a cage. Null is for ever. */
  perishSeconds: z.number().positive().nullable().default(null),
});
type OccupierData = z.output<typeof occupierData>;

/** A creature that can be caged. Emit `perished` on it to have it die there. */
export const Occupier: Component<OccupierData, OccupierHooks> = defineComponent<OccupierData, OccupierHooks>({
  name: "occupier",
  data: occupierData,
  timers: [Perish],
  on: {
    perished(creature) {
      const cage = cageOf(creature);
      if (!cage) return;
      unstow(creature, cage.position);
      cage.hooks(Occupiable).onEmptied?.(cage);
      cage.hooks(Occupiable).onPerish?.(cage, creature);
      setOccupant(cage, undefined);
      creature.world.remove(creature);
    },
    onremove(creature) {
      const cage = cageOf(creature);
      if (cage) empty(cage);
    },
    exitlimbo: (creature) => creature.stopTimer(Perish),
  },
});

export const cagedIn = (cage: Entity): Entity | undefined => cage.world.entity(cage.get(Occupiable).occupant);

const cageOf = (creature: Entity): Entity | undefined =>
  creature.holder?.find(Occupiable)?.occupant === creature.id ? creature.holder : undefined;

function refreshTags(cage: Entity): void {
  const { type, occupant } = cage.get(Occupiable);
  cage.setTag("occupied", occupant !== null);
  if (type) cage.setTag(`${type}_occupiable`, occupant === null);
}

function setOccupant(cage: Entity, creature: Entity | undefined): void {
  cage.edit(Occupiable).occupant = creature?.id ?? null;
  refreshTags(cage);
}

function empty(cage: Entity): void {
  setOccupant(cage, undefined);
  cage.hooks(Occupiable).onEmptied?.(cage);
}

export function setOccupantType(cage: Entity, type: string | null): void {
  const old = cage.get(Occupiable).type;
  if (old === type) return;
  if (old) cage.removeTag(`${old}_occupiable`);
  cage.edit(Occupiable).type = type;
  refreshTags(cage);
}

export function whyNotCage(cage: Entity, creature: Entity): Refusal {
  const { type, occupant } = cage.get(Occupiable);
  if (occupant !== null) return "occupied";
  if (creature.removed || cage.removed) return "no_such_entity";
  return type && creature.hasTag(type) && creature.has(Occupier) && !cageOf(creature)
    ? undefined
    : "unsuitable";
}

export function putInCage(cage: Entity, creature: Entity): Refusal {
  const refusal = whyNotCage(cage, creature);
  if (refusal) return refusal;
  setOccupant(cage, creature);
  creature.hooks(Occupier).onOccupied?.(creature, cage);
  cage.hooks(Occupiable).onOccupied?.(cage, creature);
  stow(creature, cage);
  const { perishSeconds } = creature.get(Occupier);
  if (perishSeconds !== null) creature.startTimer(Perish, perishSeconds);
  return undefined;
}

/** Returns the occupant to the world, if it is one that can be carried. */
export function harvest(cage: Entity): Entity | undefined {
  const creature = cagedIn(cage);
  if (!creature?.has(Item)) return undefined;
  empty(cage);
  unstow(creature, cage.position);
  return creature;
}
