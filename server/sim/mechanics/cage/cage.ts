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
  /** The tag that a creature needs to go in. Null admits none. */
  type: z.string().min(1).nullable().default(null),
  occupant: entityId.nullable().default(null),
});
type CageData = z.output<typeof data>;

/** Remembers the last `occupant` whose hooks have run, so that `changed` can recognise a game's edit. */
const previousOccupant = trackPrevious<number | null>();

/** The cages that are running their hooks for a lost occupant. Their tags change only afterwards, as in the original. */
const emptying = new WeakSet<Entity>();

const isFull = ({ occupant }: CageData, cage: Entity): boolean => occupant !== null || emptying.has(cage);

/** A cage: it keeps one creature, out of the world. Loading a full one runs no hook. */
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

/** The creature in a cage, if there is one. Throws for what is no cage. */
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

/** Sets the tag that a creature needs to go in. Null admits none. Throws for anything else, or for what is no cage. */
export function setOccupantType(cage: Entity, type: string | null): void {
  if (!data.shape.type.safeParse(type).success) throw new Error(`The type of ${cage} must be a tag or null`);
  cage.edit(Occupiable).type = type;
  announceTags(cage);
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
  setOccupant(cage, creature.id);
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
  setOccupant(cage, null);
  cage.hooks(Occupiable).onEmptied?.(cage);
  unstow(creature, cage.position);
  return creature;
}
