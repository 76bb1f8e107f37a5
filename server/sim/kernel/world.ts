import { distance, type Point, TAU, wrapAngle } from "../../../shared/geometry.ts";
import type { Terrain } from "../../../shared/terrain.ts";
import { ticksIn } from "../../../shared/time.ts";
import type { Tuning } from "../../../shared/tuning.ts";
import { CommandQueue } from "./command-queue.ts";
import type { AnyComponent, Resource } from "./component.ts";
import { Entity } from "./entity.ts";
import { byId, EntitySet } from "./entity-set.ts";
import type { EventName, Observer } from "./events.ts";
import { changeFrame } from "./frames.ts";
import { hold } from "./limbo.ts";
import { release, releaseAll } from "./occupancy.ts";
import { checkSpawn } from "./prefab.ts";
import { Random } from "./random.ts";
import type { Registry } from "./registry.ts";
import { Space } from "./spatial-index.ts";
import { runTick } from "./tick.ts";
import { Timers } from "./timers.ts";

/** However low the entity limit, there is room past it for a newcomer's kit or a wreck's debris. */
const LEAST_OVERRUN = 1000;

export interface SpawnOptions extends Point {
  rotation?: number;
  properties?: Record<string, unknown>;
}

/** @internal */
export interface WorldParts {
  registry: Registry;
  tuning: Tuning;
  terrain: Terrain;
  spawnPoints: readonly Point[];
  seed: number;
}

/** The kernel: entities, and the services that mechanics share. It knows no mechanic. */
export class World {
  readonly tuning: Tuning;
  readonly terrain: Terrain;
  readonly spawnPoints: readonly Point[];
  /** The only source of chance that a mechanic may use. */
  readonly random: Random;
  /** The number of the tick in progress, or of the last one. */
  readonly tick: number = 0;
  /** Every entity by rising id, stowed ones included. */
  readonly entities: ReadonlyMap<number, Entity> = new Map();

  /** @internal */ readonly registry: Registry;
  /** @internal */ readonly space = new Space();
  /** @internal */ readonly timers = new Timers(this);
  /** @internal */ readonly commands: CommandQueue;
  /** @internal */ readonly resources = new Map<Resource<unknown>, unknown>();
  /** @internal */ nextId = 1;
  /** @internal Entities that have changed, while a room is there to empty the list. */
  changed: Entity[] | undefined = undefined;

  readonly #rosters = new Map<AnyComponent, { all: EntitySet; awake: EntitySet }>();
  #observers: readonly Observer[] = [];
  #unsettled: Entity[] = [];

  /** @internal */
  constructor(parts: WorldParts) {
    this.registry = parts.registry;
    this.tuning = parts.tuning;
    this.terrain = parts.terrain;
    this.spawnPoints = parts.spawnPoints;
    this.random = new Random(parts.seed);
    this.commands = new CommandQueue(parts.tuning.limits.queuedCommands);
    for (const component of parts.registry.components.values()) {
      this.#rosters.set(component, { all: new EntitySet(), awake: new EntitySet() });
    }
    for (const resource of parts.registry.resources.values())
      this.resources.set(resource, resource.data.parse({}));
  }

  /** Runs one tick. */
  step(): void {
    (this as { tick: number }).tick++;
    runTick(this);
  }

  /** Lets time pass for the timers that allow it, such as a kelp patch's, with no ticks run. */
  skipTime(seconds: number): void {
    this.timers.skip(ticksIn(seconds));
  }

  // Finding things

  entity(id: number | null): Entity | undefined {
    return id === null ? undefined : this.entities.get(id);
  }

  entitiesWith(component: AnyComponent): readonly Entity[] {
    return this.roster(component).all.list;
  }

  /** Every entity whose centre is within `reach` of a world point, by rising id. */
  near(point: Point, reach: number): Entity[] {
    return this.space
      .roots(point, reach)
      .flatMap((root) => [root, ...root.riders])
      .filter((entity) => distance(entity.position, point) <= reach)
      .sort(byId);
  }

  /** The platform under a world point. */
  platformAt(point: Point): Entity | undefined {
    return this.space.platforms.near(point, 0)[0];
  }

  /** The depth of the water at a world point, in line units. */
  depthAt(point: Point): number {
    return this.tuning.depth[this.terrain.kindAt(point)];
  }

  /** A resource's data, to read or change. */
  resource<Data>(resource: Resource<Data>): Data {
    if (!this.resources.has(resource))
      throw new Error(`The resource "${resource.name}" is not in any plugin`);
    return this.resources.get(resource) as Data;
  }

  // Making and removing things

  /** Whether the entity limit is reached. Check it before spawning on someone's request. */
  get full(): boolean {
    return this.entities.size >= this.tuning.limits.entities;
  }

  /** Makes an entity at a world point, aboard if that is over a deck. */
  spawn(name: string, { x, z, rotation = 0, properties = {} }: SpawnOptions): Entity {
    if (!Number.isFinite(x + z + rotation))
      throw new Error(`Cannot spawn ${name} at (${x}, ${z}), facing ${rotation}`);
    const checked = checkSpawn(this.registry, name, properties);
    if (typeof checked === "string") throw new Error(`Cannot spawn ${name}: ${checked}`);
    // Consequences such as leaks may pass the limit, since they cannot be refused. A runaway may not.
    const limit = this.tuning.limits.entities;
    if (this.entities.size >= limit + Math.max(limit, LEAST_OVERRUN))
      throw new Error(`Cannot spawn ${name}: the world is far past its limit of ${limit} entities`);

    const entity = new Entity(this, this.nextId++, name, { x, z }, wrapAngle(rotation % TAU), checked.tags);
    this.enter(entity);
    entity.name = checked.name;
    checked.prefab.build(entity, this.tuning, checked.properties);
    entity.emit("spawned");
    return entity;
  }

  /** Removes an entity for good, with whatever is stowed in it. */
  remove(entity: Entity): void {
    if (entity.removed) return;
    (entity as { removed: boolean }).removed = true;
    this.space.file(entity);
    entity.emit("onremove");
    release(entity, "occupant_removed");
    for (const component of entity.components.toReversed()) entity.drop(component);
    releaseAll(entity, "host_removed");
    for (const held of entity.held) this.remove(held);
    for (const timer of [...(entity.timers?.keys() ?? [])]) entity.stopTimer(timer);
    hold(entity, undefined);
    changeFrame(entity, undefined);
    (this.entities as Map<number, Entity>).delete(entity.id);
    entity.touch("frame");
  }

  /** Watches every event. Returns a function that stops watching. An observer must change nothing. */
  observe(observer: Observer): () => void {
    this.#observers = [...this.#observers, observer];
    return () => {
      this.#observers = this.#observers.filter((each) => each !== observer);
    };
  }

  /** @internal */
  enter(entity: Entity): void {
    (this.entities as Map<number, Entity>).set(entity.id, entity);
    this.space.file(entity);
    entity.touch("frame");
  }

  /** @internal */
  dispatch(entity: Entity, name: EventName, data: unknown): void {
    for (const observer of this.#observers) observer(entity, name, data);
    const subscriptions = this.registry.subscriptions.get(name);
    if (!subscriptions) return;
    for (const { component, listener } of subscriptions) {
      if (!component || entity.has(component)) listener(entity, data);
    }
  }

  /** @internal The entities that have a component, and those among them whose tick work runs. */
  roster(component: AnyComponent): { all: EntitySet; awake: EntitySet } {
    const roster = this.#rosters.get(component);
    if (!roster) throw new Error(`The component "${component.name}" is not in the components of any plugin`);
    return roster;
  }

  /** @internal Asks for an entity's membership to be worked out again. */
  unsettle(entity: Entity): void {
    if (entity.unsettled) return;
    entity.unsettled = true;
    entity.touch("pose");
    this.#unsettled.push(entity);
  }

  /** @internal Hands over the entities that wait for that, by rising id. */
  takeUnsettled(): Entity[] {
    const entities = this.#unsettled.sort(byId);
    this.#unsettled = [];
    for (const entity of entities) {
      entity.unsettled = false;
      entity.saved = undefined;
    }
    return entities;
  }
}
