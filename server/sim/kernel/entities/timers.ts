import { TICK_HZ } from "../../../../shared/time.ts";
import { CHANGE } from "../changes/record.ts";
import type { Role } from "../tasks/roles.ts";
import type { World } from "../world.ts";
import type { Entity } from "./entity.ts";
import { EntitySet } from "./entity-set.ts";

/** Something that happens to an entity later. It is saved by name, so list it in its component's `timers`. */
export interface Timer {
  /** The timer's key in a save, so it must never change. */
  name: string;
  /** Whether `world.skipTime` brings the timer forward. */
  skippable?: boolean;
  /** Runs at the start of the tick in which the timer is due. */
  run(entity: Entity): void;
}

/** Declares a timer. `startTimer` throws unless a component lists it in `timers`. */
export const defineTimer = (timer: Timer): Timer => timer;

/** A timer that is left out of its tick is not lost, but put off by this long. */
const RETRY_TICKS = 60 * TICK_HZ;

/** A timer that has run gives true. */
const TIMER: Role = { kind: "work", accept: () => true };

/** Knows which entities have a timer due at which tick, so that waiting costs nothing. */
export class Timers {
  readonly #world: World;
  readonly #due = new Map<number, EntitySet>();

  constructor(world: World) {
    this.#world = world;
  }

  /** How many ticks it holds a list for. */
  get size(): number {
    return this.#due.size;
  }

  set(entity: Entity, timer: Timer, tick: number): void {
    if (this.#world.registry.timers.get(timer.name) !== timer) {
      throw new Error(`The timer "${timer.name}" is not in the timers of any component`);
    }
    entity.mark(CHANGE.state);
    this.clear(entity, timer);
    entity.timers ??= new Map();
    entity.timers.set(timer, tick);
    const entities = this.#due.get(tick) ?? new EntitySet();
    this.#due.set(tick, entities);
    entities.add(entity);
  }

  clear(entity: Entity, timer: Timer): void {
    const tick = entity.timers?.get(timer);
    if (!entity.timers || tick === undefined) return;
    entity.mark(CHANGE.state);
    entity.timers.delete(timer);
    if ([...entity.timers.values()].includes(tick)) return;
    const entities = this.#due.get(tick);
    entities?.delete(entity);
    // An empty list is dropped now, since its tick may be an hour away.
    if (entities?.size === 0) this.#due.delete(tick);
  }

  fire(): void {
    const { tick: now, tasks } = this.#world;
    const due = this.#due.get(now);
    if (!due) return;
    for (const entity of due.list) {
      const timers = [...(entity.timers?.keys() ?? [])].sort((a, b) => (a.name < b.name ? -1 : 1));
      for (const timer of timers) {
        if (entity.timers?.get(timer) !== now) continue;
        this.clear(entity, timer);
        const ran: unknown = tasks.run(TIMER, timer, "run", entity, timer.run, entity);
        if (!ran) this.set(entity, timer, now + RETRY_TICKS);
      }
    }
    this.#due.delete(now);
  }

  skip(ticks: number): void {
    for (const entity of this.#world.entities.values()) {
      for (const [timer, tick] of [...(entity.timers ?? [])]) {
        if (timer.skippable) this.set(entity, timer, Math.max(this.#world.tick + 1, tick - ticks));
      }
    }
  }
}
