import type { TargetedAction } from "../shared/actions.ts";
import { decodeFields, SHAPE_FIELD } from "../shared/field-encoding.ts";
import { MAX_PLATFORM_RADIUS_U } from "../shared/geometry.ts";
import { longestGap } from "../shared/patch-rate.ts";
import type { EntityState, WorldState } from "../shared/schema.ts";
import { isMoving, poseAt } from "../shared/steady-motion.ts";
import { TICK_HZ, ticksIn } from "../shared/time.ts";
import { bounded, boundedCoordinate, rateInForce } from "./bounds.ts";
import type { Emitter } from "./emitter.ts";
import { Replica } from "./entity.ts";
import type { ClientEvents } from "./events.ts";

/** Bounds the pose history of a page that has stopped drawing. Drawing never lags this far. */
const MAX_HISTORY_TICKS = ticksIn(3);

/** Keeps the entities in step with the schema, and fires the events of what changed. */
export class Replicas {
  readonly entities = new Map<number, Replica>();
  /** The entities that the last patch removed. The events that follow it may still be about them. */
  readonly #justLeft = new Map<number, Replica>();
  /** From each of the schema's structures to the entity that it belongs to. */
  readonly #owners = new WeakMap<object, EntityState>();
  /** Those in steady motion, which every patch moves on, whether or not it names them. */
  readonly #moving = new Set<EntityState>();
  readonly #events: Emitter<ClientEvents>;
  #tick = 0;
  #fullRate = TICK_HZ;
  /** The most ticks between two patches of a moving view, at the rate that the last patch announced. */
  #longestGap = 1;

  constructor(events: Emitter<ClientEvents>) {
    this.#events = events;
  }

  /** The entity that an event is about. One for the whole world may be out of view, and then has only its id. */
  subjectOf(id: number): Replica {
    return this.entities.get(id) ?? this.#justLeft.get(id) ?? new Replica(id, "");
  }

  /** Lets go of every entity, since the next state is another world's, in which the same ids name other things. */
  leaveWorld(): void {
    for (const replica of this.entities.values()) this.#events.queue("entity_left", replica);
    this.entities.clear();
  }

  /** Starts from a new connection's whole state. */
  open(state: WorldState, patchRate: number): void {
    this.#fullRate = patchRate;
    this.#moving.clear();
    this.apply(state, undefined);
  }

  /**
   * `changed` holds the structures that the patch touched. Without it, this is a whole state.
   * Histories keep only what drawing from `drawTick` on will need, so a client that draws nothing keeps next to nothing.
   */
  apply(state: WorldState, changed: ReadonlySet<object> | undefined, drawTick = this.#tick): void {
    const neededFrom = Math.min(this.#tick, Math.max(drawTick - 1, state.tick - MAX_HISTORY_TICKS));
    this.#justLeft.clear();
    const stale = new Map<EntityState, "pose" | "all">();
    for (const source of this.#moving) stale.set(source, "pose");
    for (const ref of changed ?? []) {
      const owner = this.#owners.get(ref);
      if (owner) stale.set(owner, ref === owner && stale.get(owner) !== "all" ? "pose" : "all");
    }
    const entered = !changed || changed.has(state.entities) ? this.#matchMembers(state, stale, !changed) : [];
    // A restarted world may have gone back in time. Entities that have left keep their history, and so their last pose.
    if (!changed) for (const replica of this.entities.values()) replica.history.clear();

    for (const [source, what] of stale) {
      const replica = state.entities.get(String(source.id)) === source && this.entities.get(source.id);
      if (replica && isMoving(source)) this.#moving.add(source);
      else this.#moving.delete(source);
      if (!replica) continue;
      this.#copyPose(source, replica, state.tick);
      replica.history.forgetBefore(neededFrom);
      if (what === "all") this.#copyData(source, replica, !entered.includes(replica));
    }
    for (const replica of this.#justLeft.values()) this.#events.queue("entity_left", replica);
    // Platforms first, so that a listener can hang a rider on what it drew for the platform.
    for (const replica of entered.sort((a, b) => Number(!!a.platform) - Number(!!b.platform))) {
      this.#events.queue("entity_entered", replica);
    }
    this.#tick = state.tick;
    this.#longestGap = longestGap(this.#fullRate, rateInForce(state, this.#fullRate));
  }

  #matchMembers(state: WorldState, stale: Map<EntityState, "pose" | "all">, whole: boolean): Replica[] {
    for (const [id, replica] of this.entities) {
      if (state.entities.has(String(id))) continue;
      this.entities.delete(id);
      this.#justLeft.set(id, replica);
    }
    const entered: Replica[] = [];
    state.entities.forEach((source) => {
      if (!whole && this.#owners.has(source)) return;
      for (const ref of [source, source.tags, source.numbers, source.texts, source.actions])
        this.#owners.set(ref, source);
      stale.set(source, "all");
      if (this.entities.has(source.id)) return;
      const replica = new Replica(source.id, source.prefab);
      this.entities.set(source.id, replica);
      entered.push(replica);
    });
    return entered;
  }

  #copyPose(source: EntityState, replica: Replica, tick: number): void {
    const platform = this.entities.get(source.platform);
    const pose = poseAt(source, tick);
    const x = boundedCoordinate(pose.x);
    const z = boundedCoordinate(pose.z);
    const { rotation } = pose;
    Object.assign(replica, {
      platform,
      x,
      z,
      rotation,
      radius: bounded(source.radius, 0, 2 * MAX_PLATFORM_RADIUS_U),
    });
    // After a longer gap the view was still, so the patches that the server left out would have shown it where it was.
    const previousTick = tick - this.#tick <= this.#longestGap ? this.#tick : tick - TICK_HZ / this.#fullRate;
    replica.history.record(
      { tick, frame: platform?.history, x, z, rotation, cuts: source.cuts },
      previousTick,
    );
  }

  #copyData(source: EntityState, replica: Replica, announce: boolean): void {
    for (const tag of replica.tags) {
      if (source.tags.has(tag)) continue;
      replica.tags.delete(tag);
      this.#events.queue("tag_removed", replica, tag);
    }
    for (const tag of source.tags.keys()) {
      if (replica.tags.has(tag)) continue;
      replica.tags.add(tag);
      if (announce) this.#events.queue("tag_added", replica, tag);
    }
    replica.fields = decodeFields(source.numbers, source.texts);
    replica.shapeText = source.texts.get(SHAPE_FIELD);
    replica.actions = new Map(source.actions.entries() as Iterable<[TargetedAction, number]>);
  }
}
