import type { Component, Entity, Refusal } from "../../kernel/index.ts";
import {
  announceTags,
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
import { countdown } from "../vitals/countdown.ts";

export interface OccupiableHooks {
  onOccupied(cage: Entity, creature: Entity): void;
  onEmptied(cage: Entity): void;
  onPerish(cage: Entity, creature: Entity): void;
}

export interface OccupierHooks {
  onOccupied(creature: Entity, cage: Entity): void;
}

const data = z.object({
  /** The tag that a creature needs to go in. With null, the cage admits nothing. */
  type: z.string().min(1).nullable().default(null),
  occupant: entityId.nullable().default(null),
});
type CageData = z.output<typeof data>;

/** Remembers the last `occupant` whose hooks have run, so that `changed` can recognise a game's edit. */
const previousOccupant = trackPrevious<number | null>();

/** The cages that are running their hooks for a lost occupant. Their tags change only afterwards, as in the original. */
const emptying = new WeakSet<Entity>();

const isFull = ({ occupant }: CageData, cage: Entity): boolean => occupant !== null || emptying.has(cage);

/**
 * Makes an entity a cage, which keeps one creature stowed out of the world.
 *
 * - `type` is the tag that a creature needs to go in. With null, the cage admits nothing.
 * - `occupant` is the id of the creature inside, or null.
 *
 * A prefab can give the hooks `onOccupied(cage, creature)`, `onEmptied(cage)` and `onPerish(cage, creature)`.
 * `onEmptied` runs however the occupant leaves. Loading a full cage runs no hook.
 */
export const Occupiable: Component<CageData, OccupiableHooks> = defineComponent<CageData, OccupiableHooks>({
  name: "occupiable",
  data,
  tags: { occupied: isFull, "*_occupiable": (data, cage) => !isFull(data, cage) && data.type },
  removed(cage, { occupant }) {
    previousOccupant(cage, null);
    followHeld(cage);
    const creature = cage.world.entity(occupant);
    if (creature?.holder === cage) unstow(creature, cage.position);
  },
  changed(cage, { occupant }) {
    const wasFull = previousOccupant(cage, occupant) !== null;
    if (occupant !== null && cagedIn(cage)?.holder !== cage) setOccupant(cage, null);
    followHeld(cage);
    if (!wasFull || cagedIn(cage)) return;
    // An edit has cleared `occupant`, so the creature goes free as if it were harvested.
    const disowned = cage.held.filter((creature) => creature.has(Occupier));
    cage.hooks(Occupiable).onEmptied?.(cage);
    for (const creature of disowned) if (creature.holder === cage) unstow(creature, cage.position);
  },
  on: {
    let_go(cage, { held }) {
      if (cage.get(Occupiable).occupant !== held.id) return;
      held.stopTimer(Perish);
      loseOccupant(cage, () => cage.hooks(Occupiable).onEmptied?.(cage));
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
  /** How long the creature lives in a cage. Null means for ever. */
  perishSeconds: z.number().positive().nullable().default(null),
});
type OccupierData = z.output<typeof occupierData>;

/**
 * Lets a creature be put in a cage. It dies after `perishSeconds` there, or never if that is null. Time already spent
 * in the cage counts against a new value. Emit `perished` on a caged creature to have it die at once.
 *
 * A prefab can give the hook `onOccupied(creature, cage)`.
 */
export const Occupier: Component<OccupierData, OccupierHooks> = defineComponent<OccupierData, OccupierHooks>({
  name: "occupier",
  data: occupierData,
  timers: [Perish],
  changed: followLifetime,
  on: {
    perished(creature) {
      const cage = cageOf(creature);
      if (!cage) return;
      loseOccupant(cage, () => {
        unstow(creature, cage.position);
        cage.hooks(Occupiable).onEmptied?.(cage);
        cage.hooks(Occupiable).onPerish?.(cage, creature);
      });
      creature.world.remove(creature);
    },
    exitlimbo: (creature) => creature.stopTimer(Perish),
  },
});

/** Returns the creature in a cage, or undefined if the cage is empty. Throws if the entity is not a cage. */
export const cagedIn = (cage: Entity): Entity | undefined => cage.world.entity(cage.get(Occupiable).occupant);

const cageOf = (creature: Entity): Entity | undefined =>
  creature.holder?.find(Occupiable)?.occupant === creature.id ? creature.holder : undefined;

const perishIn = countdown(Perish);

function followLifetime(creature: Entity): void {
  perishIn(creature, cageOf(creature) ? creature.get(Occupier).perishSeconds : null);
}

/** Starts the occupant's perish timer, and stops that of any other creature stowed in the cage. */
function followHeld(cage: Entity): void {
  for (const creature of cage.held) if (creature.has(Occupier)) followLifetime(creature);
}

function setOccupant(cage: Entity, occupant: number | null): void {
  cage.edit(Occupiable).occupant = occupant;
  previousOccupant(cage, occupant);
  announceTags(cage);
}

function loseOccupant(cage: Entity, runHooks: () => void): void {
  emptying.add(cage);
  try {
    setOccupant(cage, null);
    runHooks();
  } finally {
    emptying.delete(cage);
  }
  // A hook may have taken the cage down, or put another creature in it.
  if (cage.has(Occupiable)) setOccupant(cage, cage.get(Occupiable).occupant);
}

/**
 * Sets the tag that a creature needs to go into a cage. With null, the cage admits nothing. Throws for any other value,
 * or if the entity is not a cage.
 */
export function setOccupantType(cage: Entity, type: string | null): void {
  if (!data.shape.type.safeParse(type).success) throw new Error(`The type of ${cage} must be a tag or null`);
  cage.edit(Occupiable).type = type;
  announceTags(cage);
}

/**
 * Returns the reason why a creature cannot go into a cage, or undefined if it can. Throws if the entity is not a cage.
 *
 * The reason is `occupied`, `no_such_entity` or `unsuitable`. A creature is `unsuitable` if it lacks `Occupier` or the
 * cage's tag, is caged already, or is a platform with anything aboard.
 */
export function whyNotCage(cage: Entity, creature: Entity): Refusal {
  const { type, occupant } = cage.get(Occupiable);
  if (occupant !== null) return "occupied";
  if (creature.removed || cage.removed) return "no_such_entity";
  const fits = type && creature.hasTag(type) && creature.has(Occupier) && creature.riders.length === 0;
  return fits && !cageOf(creature) && !encloses(creature, cage) ? undefined : "unsuitable";
}

/** Stows a creature in a cage, and runs the `onOccupied` hooks of both. Refuses as `whyNotCage` does. */
export function putInCage(cage: Entity, creature: Entity): Refusal {
  const refusal = whyNotCage(cage, creature);
  if (refusal) return refusal;
  setOccupant(cage, creature.id);
  creature.hooks(Occupier).onOccupied?.(creature, cage);
  cage.hooks(Occupiable).onOccupied?.(cage, creature);
  stow(creature, cage);
  followLifetime(creature);
  return undefined;
}

/**
 * Takes the creature out of a cage, puts it back in the world and returns it. Returns undefined if the cage is empty,
 * or if the creature is not an `Item` and so cannot be carried.
 */
export function harvest(cage: Entity): Entity | undefined {
  const creature = cagedIn(cage);
  if (!creature?.has(Item)) return undefined;
  setOccupant(cage, null);
  cage.hooks(Occupiable).onEmptied?.(cage);
  unstow(creature, cage.position);
  return creature;
}
