import type { Component, Entity, Refusal } from "../../kernel/index.ts";
import {
  defineComponent,
  defineTimer,
  encloses,
  entityId,
  stow,
  trackPrevious,
  unstow,
  z,
} from "../../kernel/index.ts";
import { Item } from "../items/index.ts";

export interface OccupiableHooks {
  onOccupied(cage: Entity, creature: Entity): void;
  onEmptied(cage: Entity): void;
  onPerish(cage: Entity, creature: Entity): void;
}

export interface OccupierHooks {
  onOccupied(creature: Entity, cage: Entity): void;
}

const data = z.object({
  /** The tag that a creature needs to go in. Null admits none. Throws for anything else, or for what is no cage. */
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
    followHeld(cage);
    const creature = cage.world.entity(occupant);
    if (creature?.holder === cage) unstow(creature, cage.position);
  },
  changed(cage) {
    if (cage.get(Occupiable).occupant !== null && cagedIn(cage)?.holder !== cage)
      cage.edit(Occupiable).occupant = null;
    followHeld(cage);
    // An edit that clears `occupant` leaves the tag `occupied` behind, which is how it is noticed here.
    const disowned = cage.get(Occupiable).occupant === null && cage.hasTag("occupied");
    refreshTags(cage);
    if (disowned)
      for (const creature of cage.held) if (creature.has(Occupier)) unstow(creature, cage.position);
  },
  on: {
    let_go(cage, { held }) {
      if (cage.get(Occupiable).occupant !== held.id) return;
      held.stopTimer(Perish);
      cage.edit(Occupiable).occupant = null;
      cage.hooks(Occupiable).onEmptied?.(cage);
      refreshTags(cage);
    },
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
  changed: followLifetime,
  on: {
    perished(creature) {
      const cage = cageOf(creature);
      if (!cage) return;
      cage.edit(Occupiable).occupant = null;
      unstow(creature, cage.position);
      cage.hooks(Occupiable).onEmptied?.(cage);
      cage.hooks(Occupiable).onPerish?.(cage, creature);
      refreshTags(cage);
      creature.world.remove(creature);
    },
    exitlimbo: (creature) => creature.stopTimer(Perish),
  },
});

/** The creature in a cage, if there is one. Throws for what is no cage. */
export const cagedIn = (cage: Entity): Entity | undefined => cage.world.entity(cage.get(Occupiable).occupant);

const cageOf = (creature: Entity): Entity | undefined =>
  creature.holder?.find(Occupiable)?.occupant === creature.id ? creature.holder : undefined;

const previousLifetime = trackPrevious<number | null>();

/** The time that a creature has spent perishing counts against a new lifetime. */
function followLifetime(creature: Entity): void {
  const { perishSeconds } = creature.get(Occupier);
  const before = previousLifetime(creature, perishSeconds);
  const left = creature.timeLeft(Perish);
  if (perishSeconds === null || !cageOf(creature)) creature.stopTimer(Perish);
  else if (left === undefined) creature.startTimer(Perish, perishSeconds);
  else if (before !== null && before !== perishSeconds)
    creature.startTimer(Perish, Math.max(0, left + perishSeconds - before));
}

/** Only the occupant perishes, of all that is stowed in a cage. */
function followHeld(cage: Entity): void {
  for (const creature of cage.held) if (creature.has(Occupier)) followLifetime(creature);
}

function refreshTags(cage: Entity): void {
  // A hook may have taken the cage down.
  if (!cage.has(Occupiable)) return;
  const { type, occupant } = cage.get(Occupiable);
  const vacancy = type && occupant === null ? `${type}_occupiable` : undefined;
  cage.setTag("occupied", occupant !== null);
  for (const tag of cage.tags) if (tag.endsWith("_occupiable") && tag !== vacancy) cage.removeTag(tag);
  if (vacancy) cage.addTag(vacancy);
}

function setOccupant(cage: Entity, creature: Entity | undefined): void {
  cage.edit(Occupiable).occupant = creature?.id ?? null;
  refreshTags(cage);
}

/** Sets the tag that a creature needs to go in. Null admits none. */
export function setOccupantType(cage: Entity, type: string | null): void {
  if (!data.shape.type.safeParse(type).success) throw new Error(`The type of ${cage} must be a tag or null`);
  cage.edit(Occupiable).type = type;
  refreshTags(cage);
}

/** Why a creature cannot go in: `occupied`, `no_such_entity` or `unsuitable`. Throws for what is no cage. */
export function whyNotCage(cage: Entity, creature: Entity): Refusal {
  const { type, occupant } = cage.get(Occupiable);
  if (occupant !== null) return "occupied";
  if (creature.removed || cage.removed) return "no_such_entity";
  const fits = type && creature.hasTag(type) && creature.has(Occupier) && creature.riders.length === 0;
  return fits && !cageOf(creature) && !encloses(creature, cage) ? undefined : "unsuitable";
}

/** Stows a creature in a cage, and calls the `onOccupied` hooks of both. It refuses as `whyNotCage` does. */
export function putInCage(cage: Entity, creature: Entity): Refusal {
  const refusal = whyNotCage(cage, creature);
  if (refusal) return refusal;
  setOccupant(cage, creature);
  creature.hooks(Occupier).onOccupied?.(creature, cage);
  cage.hooks(Occupiable).onOccupied?.(cage, creature);
  stow(creature, cage);
  followLifetime(creature);
  return undefined;
}

/** Returns the occupant to the world, if it is one that can be carried. */
export function harvest(cage: Entity): Entity | undefined {
  const creature = cagedIn(cage);
  if (!creature?.has(Item)) return undefined;
  setOccupant(cage, undefined);
  cage.hooks(Occupiable).onEmptied?.(cage);
  unstow(creature, cage.position);
  return creature;
}
