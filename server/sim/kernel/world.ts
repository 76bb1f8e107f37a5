import { distance, type Point, TAU, wrapAngle } from "../../../shared/geometry.ts";
import { soundPoint } from "../../../shared/limits.ts";
import type { Terrain } from "../../../shared/terrain.ts";
import { ticksIn } from "../../../shared/time.ts";
import type { Tuning } from "../../../shared/tuning.ts";
import { BATCH, type Sliced } from "../slices.ts";
import { ChangedHooks } from "./changes/changed-hooks.ts";
import { Checks } from "./changes/checks.ts";
import { checkWorld } from "./changes/integrity.ts";
import { CHANGE, ChangeRecord } from "./changes/record.ts";
import { CommandQueue } from "./commands/command-queue.ts";
import { Ledger } from "./commands/ledger.ts";
import { Travel } from "./commands/travel.ts";
import type { AnyComponent, Resource } from "./entities/component.ts";
import { Entity } from "./entities/entity.ts";
import { byId, EntitySet, NONE } from "./entities/entity-set.ts";
import type { EventName, Observer } from "./entities/events.ts";
import { checkSpawn, whyNotSpawn } from "./entities/prefab.ts";
import { frozenCopy, readOnlyGetter, setReadOnly, withoutWrites } from "./entities/read-only.ts";
import { Timers } from "./entities/timers.ts";
import type { Registry } from "./plugins/registry.ts";
import { Random } from "./random.ts";
import { hold } from "./relations/limbo.ts";
import { release, releaseAll } from "./relations/occupancy.ts";
import { changeFrame } from "./space/frames.ts";
import type { Sensors } from "./space/sensors.ts";
import { Space } from "./space/spatial-index.ts";
import { PART } from "./tasks/roles.ts";
import { Tasks } from "./tasks/tasks.ts";
import { UndoLog } from "./tasks/undo-log.ts";
import { TickRunner } from "./tick.ts";

/** However low the entity limit, there is room past it for what the rules themselves spawn. */
const LEAST_OVERRUN = 1000;

/** Ids travel to clients as 32 bits. */
export const MAX_ID = 0xffff_ffff;

export interface SpawnOptions extends Point {
  /** Radians from +x towards +z. The default is 0. */
  rotation?: number;
  /** The prefab's own properties, and the `name` and `tags` that every prefab takes. */
  properties?: Record<string, unknown>;
}

/** @internal */
export interface WorldParts {
  name: string;
  registry: Registry;
  tuning: Tuning;
  terrain: Terrain;
  spawnPoints: readonly Point[];
  seed: number;
}

const TICK = readOnlyGetter("world.tick", "only a tick moves it on", function (this: World) {
  return this.ticksRun;
});

/** `world.entities` throws on `set` and `delete`, so the kernel calls the prototype's own. */
const { set: mapSet, delete: mapDelete } = Map.prototype;

/** One running world: its entities, its terrain and its tick. A plugin reaches it as `entity.world`. */
export class World {
  /** The name by which clients join the world. A save does not hold the name, so an imported world takes its new one. */
  declare readonly name: string;
  /** Every number of the rules, with the defaults filled in. Do not change it, since it is not saved, recorded or rolled back. */
  declare readonly tuning: Tuning;
  /** The land and water, which never change. */
  declare readonly terrain: Terrain;
  /** Where the map has new players appear. */
  declare readonly spawnPoints: readonly Point[];
  /** The seeded random numbers that a plugin must use, in place of `Math.random`. */
  declare readonly random: Random;
  /** The number of the tick in progress, or of the last one. */
  declare readonly tick: number;
  /** Every entity by rising id, stowed ones included. */
  declare readonly entities: ReadonlyMap<number, Entity>;

  /** An index of the entities that ride nothing, by kind. It is cheaper than `near`, and measures to outlines and not centres. */
  declare readonly space: Space;

  /** @internal */ readonly registry: Registry;
  /** @internal */ readonly timers = new Timers(this);
  /** @internal */ readonly changes = new ChangeRecord();
  /** @internal */ readonly changedHooks = new ChangedHooks(this);
  /** @internal */ readonly checks = new Checks(this);
  /** @internal */ readonly tasks = new Tasks(this);
  /** @internal */ readonly undo = new UndoLog(this);
  /** @internal What `tick` gives. */ ticksRun = 0;
  /** @internal */ readonly commands: CommandQueue;
  /** @internal */ readonly ledger: Ledger;
  /** @internal */ readonly travel = new Travel(this);
  /** @internal */ readonly resources = new Map<Resource<unknown>, unknown>();
  /** @internal Undefined while no entity has a `senseMotion` hook. */ sensors: Sensors | undefined =
    undefined;
  /** @internal */ stepping = false;
  /** @internal */ nextId = 1;

  /** @internal By slot, the entities for which a component's tick work runs. A set is dropped once it is empty, so a tick passes over it. */
  readonly awake: (EntitySet | undefined)[] = [];
  /** By slot, the entities that have a component. Each is made on first need, since a small world has few kinds of thing. */
  readonly #rosters: (EntitySet | undefined)[] = [];
  readonly #ticks = new TickRunner(this);
  #observers: readonly Observer[] = [];

  /** @internal */
  constructor(parts: WorldParts) {
    for (const key of ["name", "tuning", "terrain", "spawnPoints"] as const)
      setReadOnly<World, typeof key>(this, key, parts[key]);
    setReadOnly(this, "random", new Random(parts.seed));
    setReadOnly(
      this,
      "entities",
      withoutWrites(new Map(), "Entities come and go by world.spawn and world.remove"),
    );
    setReadOnly(this, "space", new Space());
    Object.defineProperty(this, "tick", TICK);
    this.registry = parts.registry;
    this.ledger = new Ledger(parts.tuning.limits);
    this.commands = new CommandQueue(parts.tuning.limits.queuedCommands);
    for (const resource of parts.registry.resources.values()) {
      this.resources.set(resource, resource.data.parse({}));
      this.checks.noteResource(resource);
    }
  }

  /** Runs one tick. Throws if it leaves anything that a save could not hold. */
  step(): void {
    this.checkMayStep();
    try {
      this.#beginTick();
      this.#ticks.advance(Number.POSITIVE_INFINITY);
    } finally {
      this.stepping = false;
    }
  }

  /** @internal Throws if a plugin's function is running. */
  checkMayStep(): void {
    if (!this.stepping && !this.tasks.isReading) return;
    throw new Error(
      "A world cannot be stepped from within its own tick, and its run, act, join, leave and runCommand all step it; " +
        "in a plugin, use perform to try an action",
    );
  }

  /** @internal The same as `step`. The world is half-stepped in a pause, and must not be read. */
  *ticking(): Sliced<void> {
    this.checkMayStep();
    try {
      this.#beginTick();
      while (!this.#ticks.advance(BATCH)) yield;
    } finally {
      this.stepping = false;
    }
  }

  #beginTick(): void {
    this.stepping = true;
    this.tasks.reset();
    this.changedHooks.runDue(Number.POSITIVE_INFINITY, true);
    this.ticksRun++;
    if (this.sensors?.begin() === false) this.sensors = undefined;
    this.#ticks.begin();
  }

  /** Lets time pass for the `skippable` timers, with no ticks run. Throws unless `seconds` is 0 or more. */
  skipTime(seconds: number): void {
    if (!(seconds >= 0)) throw new Error(`Cannot skip ${seconds} s`);
    this.timers.skip(ticksIn(seconds));
  }

  /** Whether the world runs a plugin or a built-in mechanic, by name. */
  hasPlugin(name: string): boolean {
    const inGame = this.registry.nameOf("plugin", name);
    return this.registry.plugins.some((plugin) => plugin.name === inGame);
  }

  /**
   * Has `undo` run if the code that is running now fails and a server takes back what it did. A plugin needs this only
   * for a cache that it keeps outside components and resources. `undo` must not throw, or change the world.
   */
  onUndo(undo: () => void): void {
    if (typeof undo !== "function") throw new Error(`onUndo takes a function, not ${String(undo)}`);
    this.undo.add(undo);
  }

  // Telling the backend

  /**
   * Sends JSON to the game's backend, once the save that holds this tick is committed.
   *
   * Throws for a name that is not a word, for data that is not JSON or is over 16,384 characters, while `reportsFull`, and in a field, a `target` rule
   * or a `loaded` hook.
   */
  report(name: string, data?: unknown): void {
    // A TypeError, so that from `loaded` it counts as the plugin's bug and not as damage to the save.
    if (this.tasks.isReading)
      throw new TypeError(
        "Cannot report from a field, a target rule or a loaded hook: an undo or a replay would not repeat it",
      );
    this.ledger.report(name, data);
    this.onUndo(() => this.ledger.retract());
  }

  /** Whether as many reports wait for the backend as a world keeps. Check it where play should go on without one. */
  get reportsFull(): boolean {
    return this.ledger.reportsShare >= 1;
  }

  // Finding things

  /** The entity with an id, or undefined if the id is null or the entity is gone. */
  entity(id: number | null): Entity | undefined {
    return id === null ? undefined : this.entities.get(id);
  }

  /** The entities that have a component, stowed or not, by rising id. Throws for a component that no plugin lists. */
  entitiesWith(component: AnyComponent): readonly Entity[] {
    const list = this.#rosters[this.#slotOf(component)]?.list ?? NONE;
    return this.tasks.author?.isBuiltIn === false ? frozenCopy(list) : list;
  }

  /** The entities whose tick work for a component is running, by rising id. */
  entitiesAwake(component: AnyComponent): readonly Entity[] {
    const list = this.awake[this.#slotOf(component)]?.list ?? NONE;
    return this.tasks.author?.isBuiltIn === false ? frozenCopy(list) : list;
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

  /** The depth of the water at a world point, in the units that measure an anchor's or a winch's line. */
  depthAt(point: Point): number {
    return this.tuning.depth[this.terrain.kindAt(point)];
  }

  /** A resource's data, to read or change. The tick throws at its end if the schema refuses the result. */
  resource<Data>(resource: Resource<Data>): Data {
    if (!this.resources.has(resource))
      throw new Error(`The resource "${resource.name}" is not in any plugin`);
    const data = this.resources.get(resource) as Data;
    this.undo.copyResource(data);
    this.checks.noteResource(resource);
    return data;
  }

  // Making and removing things

  /** Whether the entity limit is reached. Check it before spawning on someone's request. */
  get full(): boolean {
    return this.entities.size >= this.tuning.limits.entities;
  }

  /** Says in words why `spawn` would throw for a prefab and its properties, or returns undefined. */
  whyNotSpawn(prefab: string, properties: object = {}): string | undefined {
    return whyNotSpawn(this, prefab, properties);
  }

  /**
   * Makes an entity from a prefab, at `{ x, z, rotation?, properties? }` in the world, aboard any platform there.
   *
   * Throws for a bad point, and for what `whyNotSpawn` names. It works when the world is `full`, but throws at twice the entity
   * limit, or at 1,000 past the limit if that is more.
   */
  spawn(name: string, { x, z, rotation = 0, properties = {} }: SpawnOptions): Entity {
    const point = soundPoint({ x, z });
    if (!point || !Number.isFinite(rotation))
      throw new Error(`Cannot spawn ${name} at (${x}, ${z}), facing ${rotation}`);
    const checked = checkSpawn(this, name, properties);
    if (typeof checked === "string") throw new Error(`Cannot spawn ${name}: ${checked}`);
    // A mechanic cannot be refused a leak or some flotsam, so a spawn may pass the limit. This stops a plugin that spawns without end.
    const limit = this.tuning.limits.entities;
    if (this.entities.size >= limit + Math.max(limit, LEAST_OVERRUN))
      throw new Error(`Cannot spawn ${name}: the world is far past its limit of ${limit} entities`);
    if (this.nextId > MAX_ID) throw new Error(`Cannot spawn ${name}: the world has used all of its ids`);

    const { prefab, tags } = checked;
    const entity = new Entity(this, this.nextId++, prefab.name, point, wrapAngle(rotation % TAU), tags);
    this.enter(entity);
    entity.name = checked.name;
    const build = prefab.build.bind(prefab, entity, this.tuning, checked.properties);
    this.tasks.run(PART, prefab, "build", entity, build);
    entity.emit("spawned");
    return entity;
  }

  /** Removes an entity for good, with whatever is stowed in it or, if it is a stowed platform, aboard it. Throws for an entity of another world. */
  remove(entity: Entity): void {
    checkWorld(this, entity);
    if (entity.removed) return;
    entity.set("removed", true);
    this.space.file(entity);
    entity.emit("onremove");
    release(entity, "occupant_removed");
    if (entity.inLimbo) for (const rider of entity.riders) this.remove(rider);
    for (const component of entity.components.toReversed()) entity.drop(component);
    releaseAll(entity, "host_removed");
    for (const held of entity.held) this.remove(held);
    for (const timer of [...(entity.timers?.keys() ?? [])]) entity.stopTimer(timer);
    const { holder } = entity;
    hold(entity, undefined);
    holder?.emit("let_go", { held: entity });
    changeFrame(entity, undefined);
    this.#exit(entity);
  }

  /** @internal Takes out entities that live on in another world, with no hook or event. Nothing else may be tied to them. */
  withdraw(entities: readonly Entity[]): void {
    for (const entity of entities) {
      entity.set("removed", true);
      this.space.file(entity);
      entity.strip();
      this.#exit(entity);
    }
  }

  #exit(entity: Entity): void {
    mapDelete.call(this.entities, entity.id);
    this.travel.file(entity, false);
    this.onUndo(() => this.#reinsert(entity));
    entity.mark(CHANGE.structure | CHANGE.frame);
  }

  /** Calls an observer for every event, before any listener. Returns a function that stops this. An observer must change nothing. */
  observe(observer: Observer): () => void {
    if (typeof observer !== "function")
      throw new Error(`An observer must be a function, not ${String(observer)}`);
    const owned = this.tasks.owned(observer);
    return this.observeAsEmitted((entity, name, data) =>
      owned(entity, this.registry.nameOf("event", name) as EventName, data),
    );
  }

  /** @internal The same as `observe`, but a built-in event has its full name, which tells it from a game's own. */
  observeAsEmitted(observer: Observer): () => void {
    const stop = (): void => {
      this.#observers = this.#observers.filter((each) => each !== observer);
    };
    this.#observers = [...this.#observers, observer];
    this.onUndo(stop);
    return stop;
  }

  /** @internal */
  enter(entity: Entity): void {
    mapSet.call(this.entities, entity.id, entity);
    this.onUndo(() => {
      mapDelete.call(this.entities, entity.id);
      entity.set("removed", true);
      this.space.file(entity);
    });
    this.space.file(entity);
    entity.mark(CHANGE.structure | CHANGE.frame);
  }

  /** A map keeps the order of insertion, and this one must be by rising id. */
  #reinsert(entity: Entity): void {
    this.travel.file(entity, true);
    const later = [...this.entities.values()].filter(({ id }) => id > entity.id);
    for (const each of [entity, ...later]) {
      mapDelete.call(this.entities, each.id);
      mapSet.call(this.entities, each.id, each);
    }
  }

  /** @internal */
  dispatch(entity: Entity, name: EventName, data: unknown): void {
    for (const observer of this.#observers) observer(entity, name, data);
    const subscriptions = this.registry.subscriptions.get(name);
    if (!subscriptions) return;
    for (const { component, callback } of subscriptions)
      if (!component || entity.has(component)) this.tasks.call(callback, entity, entity, data);
  }

  /** @internal The entities that have a component. */
  roster(component: AnyComponent): EntitySet {
    const roster = this.#rosters[this.#slotOf(component)] ?? new EntitySet();
    this.#rosters[component.slot] = roster;
    return roster;
  }

  /** @internal */
  isAwake(entity: Entity, component: AnyComponent): boolean {
    return this.awake[this.#slotOf(component)]?.has(entity) === true;
  }

  /** @internal Lists an entity for a component's tick work, or takes it off that list, with no other effect. */
  setAwake(entity: Entity, component: AnyComponent, isAwake: boolean): void {
    const awake = this.awake[this.#slotOf(component)] ?? new EntitySet();
    if (isAwake) awake.add(entity);
    else awake.delete(entity);
    this.awake[component.slot] = awake.size > 0 ? awake : undefined;
  }

  #slotOf(component: AnyComponent): number {
    if (this.registry.listed[component.slot] !== component)
      throw new Error(`The component "${component.name}" is not in the components of any plugin`);
    return component.slot;
  }

  /** Has the next membership phase find what an entity stands on. Moving it does this by itself. */
  unsettle(entity: Entity): void {
    checkWorld(this, entity);
    if (entity.forMembership === 0) entity.mark(CHANGE.footing);
  }
}
