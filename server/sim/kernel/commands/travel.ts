import { z } from "zod";
import type { Entity } from "../entities/entity.ts";
import { entityId } from "../entities/references.ts";
import type { World } from "../world.ts";
import { pointArgs } from "./action.ts";

const count = z.int().min(0);

/** An entity on its way to another world, with all that goes with it. It is never changed once it is made. */
export const parcelSchema = z.strictObject({
  /** Unique across the worlds and runs of a server. */
  id: z.string(),
  /** A world's name, or a wildcard. */
  to: z.string(),
  /** The source's tick at which it left. */
  tick: count,
  /** The lasting identity of each of `entities`. */
  travellers: z.array(z.string()),
  /** Its players who have accounts, absent ones too. */
  crew: z.array(z.strictObject({ key: z.string(), name: z.string().optional(), playing: z.boolean() })),
  at: z.union([z.string(), pointArgs]).optional(),
  /** The entity that was given to `transfer`. This and every other id in a parcel is the source's. */
  root: entityId,
  /** The deck that the root stood on, and where, for when it is sent back. */
  deck: pointArgs.extend({ id: entityId }).optional(),
  /** Each as a save holds it, by rising id. */
  entities: z.array(z.unknown()),
});

export type Parcel = z.output<typeof parcelSchema>;

export const savedTravel = z.strictObject({
  lineage: z.string().optional(),
  cursor: count.optional(),
  sent: count.optional(),
  outbox: z.array(parcelSchema).readonly().optional(),
});

export type SavedTravel = z.output<typeof savedTravel>;

/** Why a transfer did not happen, as the event `transfer_failed` gives it. */
export type TransferFailure =
  | "no_such_world" // the wildcard is not a type with quickMatch
  | "world_full" // the destination has no room for the whole crew
  | "refused" // the destination cannot be opened, or the entity could not leave after all
  | "unreachable" // the destination did not answer in time
  | "no_such_entity" // nothing in the destination has the name that `at` gives
  | "out_of_bounds" // the point that `at` gives is beyond the edge of the destination
  | "no_room" // there is no open water, or nowhere to stand
  | "entity_limit" // the destination would hold too many entities
  | "incompatible"; // the destination's plugins lack or refuse some of its data

/** A world's dealings with other worlds. */
export class Travel {
  /** Tells this world from any other that has had its name. A server sets it when it first opens the world. */
  lineage = "";
  /** The last entry of the world's travel log that it reflects. */
  cursor = 0;
  /** How many parcels the world has made. */
  sent = 0;
  /** The parcels that the store does not have yet, oldest first. The list is replaced, and never changed. */
  outbox: readonly Parcel[] = [];
  /** The entities that leave when this tick ends, each with the work that sends it off. */
  readonly leaving = new Map<Entity, () => void>();
  /** The entities that have come from elsewhere, by `origin`. */
  readonly #arrivals = new Map<string, Entity>();
  readonly #world: World;
  #isSending = false;

  constructor(world: World) {
    this.#world = world;
  }

  /** Starts the identity of each entity that was made in this world, and the id of each of its parcels. */
  get prefix(): string {
    return `${this.lineage || `${this.#world.name}/0`}:`;
  }

  /** The name that an entity keeps in every world, where its id changes. */
  identityOf(entity: Entity): string {
    return entity.origin ?? `${this.prefix}${entity.id}`;
  }

  /** The entity of this world that has an identity, if there is one. */
  find(identity: string): Entity | undefined {
    const arrival = this.#arrivals.get(identity);
    if (arrival) return arrival;
    const native = this.#world.entity(Number(identity.slice(identity.lastIndexOf(":") + 1)));
    return native && this.identityOf(native) === identity ? native : undefined;
  }

  /** Call when an entity has entered or left `world.entities`. */
  file(entity: Entity, isHere: boolean): void {
    if (entity.origin === undefined) return;
    if (isHere) this.#arrivals.set(entity.origin, entity);
    else this.#arrivals.delete(entity.origin);
  }

  /** Whether the character of an account is in the outbox. */
  holds(key: string): boolean {
    return this.outbox.some(({ crew }) => crew.some((member) => member.key === key));
  }

  /** Sends off all that is `leaving`. Each goes from a world that is fit to save, and leaves it so. */
  sendOff(): void {
    if (this.#isSending) return;
    const { changedHooks, checks } = this.#world;
    this.#isSending = true;
    try {
      for (const [entity, depart] of this.leaving) {
        try {
          depart();
        } finally {
          this.leaving.delete(entity);
        }
        changedHooks.runDue();
        checks.runDue();
      }
    } finally {
      this.#isSending = false;
    }
  }

  /** Undefined while there is nothing to keep. */
  save(): SavedTravel | undefined {
    const { lineage, cursor, sent, outbox } = this;
    if (lineage === "" && cursor === 0 && sent === 0) return undefined;
    return {
      ...(lineage !== "" && { lineage }),
      ...(cursor > 0 && { cursor }),
      ...(sent > 0 && { sent }),
      ...(outbox.length > 0 && { outbox }),
    };
  }

  restore({ lineage = "", cursor = 0, sent = 0, outbox = [] }: SavedTravel): void {
    Object.assign(this, { lineage, cursor, sent, outbox });
  }
}
