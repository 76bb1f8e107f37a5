import type { z } from "zod";
import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import { MAX_PLATFORM_RADIUS_U, type Point } from "../../../../shared/geometry.ts";
import { prepareForContact } from "../../../../shared/shape/piece-tree.ts";
import type { Shape } from "../../../../shared/shape/shape.ts";
import type { Tag } from "../../../../shared/tags.ts";
import { TICK_S, ticksIn } from "../../../../shared/time.ts";
import { CHANGE, DATA, dataOf, editOf, LOUD } from "../changes/record.ts";
import { unstow } from "../relations/limbo.ts";
import { type Occupancy, release } from "../relations/occupancy.ts";
import { isStowedAboard, moveInFrame } from "../space/frames.ts";
import type { Riders } from "../space/riders.ts";
import { Sensors } from "../space/sensors.ts";
import { scaled } from "../space/shapes.ts";
import type { Cell, SpatialIndex } from "../space/spatial-index.ts";
import { teleport } from "../space/teleport.ts";
import { filingOf } from "../tasks/filing.ts";
import { parseWith, SCHEMA, WORK } from "../tasks/roles.ts";
import type { Task } from "../tasks/tasks.ts";
import type { World } from "../world.ts";
import type { AnyComponent, Component, Frozen } from "./component.ts";
import { NONE } from "./entity-set.ts";
import type { EventData, EventName } from "./events.ts";
import { hooksOf } from "./hooks.ts";
import { Layout } from "./layout.ts";
import { describeIssues } from "./prefab.ts";
import { frozenCopy, readOnlyGetter, setReadOnly } from "./read-only.ts";
import { tagSet, toggleTag } from "./tag-set.ts";
import {
  announceTags,
  derives,
  deriveTag,
  flipTag,
  gatherTagRules,
  markTagInputs,
  outdatedTags,
  type TagRule,
} from "./tags.ts";
import type { Timer } from "./timers.ts";

/** The members that only the kernel writes, and seldom. See `Entity.set`. */
const TIES = ["platform", "occupying", "occupants", "holder", "held", "removed", "teleports"] as const;

const lacks = (entity: Entity, { name }: AnyComponent): Error =>
  new Error(`${entity} has no component "${name}"`);

/** A thing in the world: an id, a pose in a frame, tags and components. */
export class Entity {
  /** The world that the entity belongs to. */
  declare readonly world: World;
  /** The entity's number, which outlives restarts and is never reused. */
  declare readonly id: number;
  /** The name of the prefab that the entity was made from. */
  declare readonly prefab: string;

  /** The entity's x in the frame of `platform`. For its point in the world, see `position`. */
  declare readonly x: number;
  /** The entity's z in the frame of `platform`. */
  declare readonly z: number;
  /** Radians from +x towards +z, in the frame of `platform`. */
  declare readonly rotation: number;
  /** The platform that the entity rides, if any. */
  declare readonly platform: Entity | undefined;

  // What a tick reads is declared together, so that it lies together in memory. A number that starts as undefined
  // would be allocated anew on every write.
  #x = 0;
  #z = 0;
  #rotation = 0;
  #radius = 0;
  /** @internal Its shape, or undefined for a circle. */
  geometry: Shape | undefined = undefined;
  /** @internal */ layout = Layout.EMPTY;
  /** The data of each of `components`. */
  #data: readonly unknown[] = NONE;
  /** @internal Its tags as of the last `tag_added` or `tag_removed`. */
  storedTags: ReadonlySet<string>;
  #inLimbo = false;
  /** @internal The changes that concern any of its `tagRules`. */ tagInputs = 0;
  // The changes that each reader of the `ChangeRecord` has yet to take.
  /** @internal */ forHooks = 0;
  /** @internal */ forMembership = 0;
  /** @internal */ forChecks = 0;
  /** @internal */ forPatches = 0;
  /** @internal */ forSaves = 0;
  /** @internal */ forJson = 0;

  /** The place that the entity holds, if any. */
  declare readonly occupying: Occupancy | undefined;
  /** The characters who hold a place on the entity, in order of arrival. */
  declare readonly occupants: readonly Entity[];

  /** The entity that this entity is stowed in, if any. */
  declare readonly holder: Entity | undefined;
  /** The entities that are stowed in this entity. */
  declare readonly held: readonly Entity[];

  /** Whether `world.remove` has removed the entity. */
  declare readonly removed: boolean;

  /** The entity's components, in the order added. */
  declare readonly components: readonly AnyComponent[];

  /** How often the entity has been teleported, modulo 256. */
  declare readonly teleports: number;

  /** Whether the entity waits for the membership phase to find what it stands on. See `World.unsettle`. */
  declare readonly unsettled: boolean;

  /** @internal The derived tags of its components and its place. */ tagRules: readonly TagRule[] = NONE;
  /** @internal */ timers: Map<Timer, number> | undefined = undefined;
  /** @internal */ aboard: Riders | undefined = undefined;
  /** @internal */ index: SpatialIndex | undefined = undefined;
  /** @internal */ cell: Cell | undefined = undefined;
  /** @internal */ inCell = 0;
  // What `OpenWater` keeps for it.
  /** @internal */ travel = 0;
  /** @internal */ clearUntil = 0;
  /** @internal */ searchesToRetry = 0;
  /** @internal The task that made the changes which have yet to be checked. */
  author: Task | undefined = undefined;
  /** @internal Its saved form, when that was last asked for. See `savedForm`. */
  saved: { text: string; hash?: number } | undefined = undefined;

  /** @internal Its lasting identity, if it has travelled. See `Travel.identityOf`. */
  origin: string | undefined = undefined;

  #name: string | undefined = undefined;

  static readonly #GETTERS = {
    x: readOnlyGetter("entity.x", "use moveTo", function (this: Entity) {
      return this.#x;
    }),
    z: readOnlyGetter("entity.z", "use moveTo", function (this: Entity) {
      return this.#z;
    }),
    rotation: readOnlyGetter("entity.rotation", "use moveTo", function (this: Entity) {
      return this.#rotation;
    }),
    unsettled: readOnlyGetter("entity.unsettled", "use world.unsettle", function (this: Entity) {
      return this.forMembership !== 0;
    }),
  };

  /** @internal */
  constructor(
    world: World,
    id: number,
    prefab: string,
    at: Point,
    rotation: number,
    tags: Iterable<string> = [],
  ) {
    setReadOnly(this, "world", world);
    setReadOnly(this, "id", id);
    for (const key of ["platform", "occupying", "holder"] as const) setReadOnly(this, key, undefined);
    setReadOnly(this, "removed", false);
    for (const key of ["occupants", "held", "components"] as const) setReadOnly(this, key, frozenCopy(NONE));
    setReadOnly(this, "prefab", prefab);
    setReadOnly(this, "teleports", 0);
    Object.defineProperties(this, Entity.#GETTERS);
    this.#x = at.x;
    this.#z = at.z;
    this.#rotation = rotation;
    this.storedTags = tagSet(tags);
    this.#inLimbo = this.storedTags.has("INLIMBO");
  }

  /** The entity's prefab and id, such as "chair 12", for messages. */
  toString(): string {
    return `${this.prefab} ${this.id}`;
  }

  /** The name that clients show. Setting it throws for anything but text or undefined. */
  get name(): string | undefined {
    return this.#name;
  }

  set name(name: string | undefined) {
    if (name !== undefined && typeof name !== "string") throw new Error(`The name of ${this} must be text`);
    this.mark(CHANGE.state);
    this.#name = name;
  }

  // Where it is

  /** The entity's point in the world, whatever it rides. */
  get position(): Point {
    return convertPoint(this, this.platform, WORLD);
  }

  /**
   * The radius in u of the entity's circle, or of the circle that encloses its shape. Setting it scales any shape, and throws
   * unless it is from 0 to `MAX_PLATFORM_RADIUS_U`.
   */
  get radius(): number {
    return this.#radius;
  }

  set radius(radius: number) {
    if (!(typeof radius === "number" && radius >= 0 && radius <= MAX_PLATFORM_RADIUS_U))
      throw new Error(`The radius of ${this} must be from 0 to ${MAX_PLATFORM_RADIUS_U} u, not ${radius}`);
    const before = this.#radius;
    this.resize(radius, this.geometry && scaled(this, this.geometry, radius));
    // A resized obstacle may now overlap a character or a boat, so the mechanics must check it as if it had moved.
    if (this.#radius !== before && this.hasTag("solid") && !this.removed) this.world.unsettle(this);
  }

  /** @internal A shape brings its own radius. */
  resize(radius: number, geometry: Shape | undefined): void {
    if (geometry?.text !== this.geometry?.text && !this.removed) this.world.unsettle(this);
    if (geometry) prepareForContact(geometry);
    this.mark(CHANGE.structure);
    this.world.sensors?.note(this);
    this.geometry = geometry;
    this.#radius = geometry?.radius ?? radius;
    this.world.space.file(this);
    for (const rider of this.riders) if (rider.geometry) this.world.space.noteOverhang(rider);
  }

  /** Whether the entity is stowed, and so out of the world and unseen. See `stow`. */
  get inLimbo(): boolean {
    return this.#inLimbo;
  }

  /** The entities that stand on this platform, by rising id. */
  get riders(): readonly Entity[] {
    const list = this.aboard?.list ?? NONE;
    return this.world.tasks.author?.isBuiltIn === false ? frozenCopy(list) : list;
  }

  /** The riders that have a component or a tag, by rising id. */
  ridersWith(component: AnyComponent | Tag): readonly Entity[] {
    const { changedHooks, registry } = this.world;
    const mayLag = typeof component === "string" && !changedHooks.isIdle && registry.mayLag(component);
    const list = (mayLag ? this.aboard?.tagged(component) : this.aboard?.with(component)) ?? NONE;
    return this.world.tasks.author?.isBuiltIn === false ? frozenCopy(list) : list;
  }

  /** Moves the entity to a point in its own frame, and clients draw the movement smoothly. Throws for a bad point or angle. */
  moveTo(point: Point, rotation: number = this.#rotation): void {
    moveInFrame(this, point, rotation);
  }

  /** @internal Writes its pose, with no other effect. */
  place(x: number, z: number, rotation: number): void {
    this.mark(CHANGE.pose);
    this.world.sensors?.note(this);
    this.#x = x;
    this.#z = z;
    this.#rotation = rotation;
  }

  /**
   * Puts the entity at a world point, aboard any platform there. Clients draw no movement in between.
   *
   * The entity loses its place. Its occupants lose theirs too, but they come along if the entity is a platform or they are
   * locked in. A rider of a stowed platform is unstowed. Throws for a bad point.
   */
  teleport(point: Point): void {
    if (isStowedAboard(this)) unstow(this, point);
    else teleport(this, point);
  }

  // Tags

  /** The entity's tags as they are now. The set that you get never changes. */
  get tags(): ReadonlySet<Tag> {
    const { storedTags } = this;
    return this.forHooks & this.tagInputs ? outdatedTags(this).reduce(toggleTag, storedTags) : storedTags;
  }

  /** Whether the entity has a tag. */
  hasTag(tag: Tag): boolean {
    const change = this.forHooks & this.tagInputs;
    return change === 0 ? this.storedTags.has(tag) : deriveTag(this, tag, change);
  }

  /** Gives the entity a tag, as `setTag` does. */
  addTag(tag: Tag): void {
    this.setTag(tag, true);
  }

  /** Takes a tag away, as `setTag` does. */
  removeTag(tag: Tag): void {
    this.setTag(tag, false);
  }

  /**
   * Adds or removes a tag, and fires `tag_added` or `tag_removed` if that is a change. It does nothing to a tag that
   * the entity's components or place derive, or that a plugin reserves. Throws unless the tag is text.
   */
  setTag(tag: Tag, present: boolean): void {
    // A tag that has just lost its rule is an ordinary one from now on.
    if (this.forHooks !== 0 && this.tagRules[0]?.test === false) announceTags(this);
    if (this.storedTags.has(tag) !== Boolean(present)) this.#flipIfFree(tag, present);
  }

  #flipIfFree(tag: Tag, present: boolean): void {
    if (typeof tag !== "string") throw new Error(`A tag of ${this} must be text, not ${String(tag)}`);
    // A lock belongs to a place, so there is none without one.
    if (tag === "place_locked" && present && !this.occupying) return;
    if (!this.world.registry.reservedTags.has(tag) && !derives(this, tag)) flipTag(this, tag);
  }

  /** @internal Stores a tag that it lacks, or removes one that it has. It fires no event. */
  toggleTag(tag: string): void {
    this.mark(tag === "INLIMBO" ? CHANGE.structure | CHANGE.frame : CHANGE.structure);
    this.storedTags = toggleTag(this.storedTags, tag);
    if (tag === "INLIMBO") this.#inLimbo = !this.#inLimbo;
    this.platform?.aboard?.forgetTag(tag);
    this.world.space.file(this);
  }

  // Components

  /** Whether the entity has a component. */
  has(component: AnyComponent): boolean {
    return this.layout.positions[component.slot] !== undefined;
  }

  /** A component's data, to read. Throws if the entity lacks it. */
  get<Data>(component: Component<Data>): Frozen<Data> {
    const position = this.layout.positions[component.slot];
    if (position === undefined) throw lacks(this, component);
    const data = this.#data[position] as Frozen<Data>;
    if (this.world.undo.copies) this.world.undo.copyRead(data);
    return data;
  }

  /** A component's data, to read, or undefined if the entity lacks the component. */
  find<Data>(component: Component<Data>): Frozen<Data> | undefined {
    return this.layout.positions[component.slot] === undefined ? undefined : this.get(component);
  }

  /** A component's data, to change now. Throws as `get` does, and the tick throws if the schema refuses the result. */
  edit<Data>(component: Component<Data>): Data {
    const data = this.get(component) as Data;
    const { undo } = this.world;
    this.mark(editOf(this.layout.positions[component.slot] as number));
    if (undo.copies) undo.copyData(data);
    return data;
  }

  /**
   * A cheaper `edit`, for data that changes in most ticks, such as fuel that burns.
   *
   * The mechanics do not look at the entity again. The change is still checked, saved and sent, and a game's own hooks, tags,
   * fields and `target` rules see it as usual. When a game edits a built-in component, this is the same as `edit`.
   */
  editQuietly<Data>(component: Component<Data>): Data {
    const { undo, tasks, registry } = this.world;
    if (!tasks.isTrusted && registry.isBuiltIn(component)) return this.edit(component);
    const data = this.get(component) as Data;
    const change = dataOf(this.layout.positions[component.slot] as number);
    this.mark(registry.watchedByGame[component.slot] ? change | CHANGE.watched : change);
    if (undo.copies) undo.copyData(data);
    return data;
  }

  /**
   * Adds a component, in place of any of the same kind. What `data` leaves out takes its default. Throws for bad data,
   * if one that it `requires` is missing, or if no plugin of this world lists it.
   */
  add<Data>(component: Component<Data>, data: Partial<Data> = {}): void {
    if (this.removed) return;
    const { registry } = this.world;
    const note =
      registry.components.get(component.name) !== component &&
      registry.leftOutNote("components", component.name);
    if (note) throw new Error(`${this} cannot have the component "${component.name}"${note}`);
    const missing = component.requires?.find((other) => !this.has(other));
    if (missing) throw new Error(`${this} needs the component "${missing.name}" before "${component.name}"`);
    const parsed = parseWith(
      SCHEMA,
      this.world,
      component,
      "data",
      component.data,
      data,
    ) as z.ZodSafeParseResult<Data>;
    if (!parsed.success)
      throw new Error(`Bad data for "${component.name}" on ${this}: ${describeIssues(parsed.error)}`);
    this.drop(component);
    this.install(component, parsed.data);
    this.wake(component);
    this.world.tasks.run(WORK, component, "added", this, component.added, this, parsed.data as Frozen<Data>);
    if (component.tags) announceTags(this);
  }

  /** @internal */
  install(component: AnyComponent, data: unknown): void {
    this.world.roster(component).add(this);
    if (component.senseMotion) this.world.sensors ??= new Sensors(this.world);
    this.world.sensors?.note(this);
    // A `removed` hook may have added it again.
    this.#takeOut(component);
    this.#arrange(this.layout.with(component), this.#data.concat([data]));
    this.platform?.aboard?.forget();
    this.mark(CHANGE.structure);
  }

  #takeOut(component: AnyComponent): void {
    const position = this.layout.positions[component.slot];
    if (position !== undefined)
      this.#arrange(this.layout.without(component), this.#data.toSpliced(position, 1));
  }

  #arrange(layout: Layout, data: readonly unknown[]): void {
    this.mark(CHANGE.state);
    this.layout = layout;
    this.#data = data;
    setReadOnly(this as Entity, "components", layout.components);
    gatherTagRules(this);
  }

  /** @internal Takes away its components, timers, tags and ties, with no hook or event. See `World.withdraw`. */
  strip(): void {
    const { world } = this;
    for (const timer of [...(this.timers?.keys() ?? [])]) this.stopTimer(timer);
    for (const component of this.components) {
      world.roster(component).delete(this);
      world.setAwake(this, component, false);
    }
    this.platform?.aboard?.delete(this);
    for (const tie of ["platform", "holder", "occupying"] as const) this.set(tie, undefined);
    for (const tie of ["held", "occupants"] as const) this.set(tie, frozenCopy(NONE));
    this.#arrange(Layout.EMPTY, NONE);
    gatherTagRules(this, true);
    this.storedTags = tagSet(NONE);
    this.forMembership = 0;
  }

  /** Removes a component, and those that require it. */
  drop(component: AnyComponent): void {
    if (!this.has(component)) return;
    for (const other of this.components) if (other.requires?.includes(component)) this.drop(other);
    const data = this.find(component);
    this.sleep(component);
    for (const timer of component.timers ?? []) this.stopTimer(timer);
    this.#takeOut(component);
    this.world.roster(component).delete(this);
    this.platform?.aboard?.forget();
    this.mark(CHANGE.structure);
    this.world.tasks.run(WORK, component, "removed", this, component.removed, this, data);
    for (const occupant of this.occupants)
      if (occupant.occupying?.kind.requires === component) release(occupant, "host_removed");
    if (component.tags) announceTags(this);
  }

  /** The hooks that the entity's prefab has for a component. A failure in a hook is blamed on that prefab. */
  hooks<Data, Hooks>(component: Component<Data, Hooks>): Partial<Hooks> {
    return hooksOf(this, component as AnyComponent) as Partial<Hooks>;
  }

  /** Starts a component's tick work again. */
  wake(component: AnyComponent): void {
    if (!component.tick || !this.has(component) || this.isAwake(component)) return;
    this.mark(CHANGE.state);
    this.world.setAwake(this, component, true);
  }

  /** Stops a component's tick work, so that it costs nothing. */
  sleep(component: AnyComponent): void {
    if (!this.isAwake(component)) return;
    this.mark(CHANGE.state);
    this.world.setAwake(this, component, false);
    // Its `changed` hook may wake it again. Loading runs that hook, so a running world must run it too.
    if (component.changed) this.mark(editOf(this.layout.positions[component.slot] as number));
  }

  /** Whether a component's tick work is running. Throws for a component that no plugin lists. */
  isAwake(component: AnyComponent): boolean {
    return this.world.isAwake(this, component);
  }

  // Events and timers

  /** Fires an event on the entity. Listeners run at once, and clients hear of it if a plugin lists it in `events`. */
  emit<Name extends EventName>(name: Name, ...[data]: EventData<Name>): void {
    if (this.forHooks !== 0) announceTags(this);
    this.world.dispatch(this, name, data);
  }

  /**
   * Starts a timer, or starts it over. It fires in a later tick, however short. Throws if the time is not finite, or
   * no component lists the timer.
   */
  startTimer(timer: Timer, seconds: number): void {
    if (!Number.isFinite(seconds)) throw new Error(`The timer "${timer.name}" cannot run for ${seconds} s`);
    const due = Math.min(this.world.tick + Math.max(1, ticksIn(seconds)), Number.MAX_SAFE_INTEGER);
    if (!this.removed) this.world.timers.set(this, timer, due);
  }

  /** Stops a timer, if it is running. */
  stopTimer(timer: Timer): void {
    this.world.timers.clear(this, timer);
  }

  /** Seconds until a timer fires, or undefined if the timer is not running. */
  timeLeft(timer: Timer): number | undefined {
    const tick = this.timers?.get(timer);
    return tick === undefined ? undefined : (tick - this.world.tick) * TICK_S;
  }

  /** @internal Writes one of its ties, with no other effect. */
  set<Key extends (typeof TIES)[number]>(key: Key, value: Entity[Key]): void {
    this.mark(CHANGE.state);
    this.world.sensors?.note(this);
    setReadOnly(this as Entity, key, value);
    if (key === "occupying") gatherTagRules(this);
  }

  /** @internal Returns a function that makes it as it is now, but for the data inside its components. */
  restorer(): () => void {
    const { x, z, rotation, geometry, author, storedTags, layout, tagRules, tagInputs } = this;
    const [name, radius, data, inLimbo] = [this.#name, this.#radius, this.#data, this.#inLimbo];
    const rewind = this.world.changes.rewinder(this);
    const ties = TIES.map((key) => this[key]);
    const refile = filingOf(this);
    return () =>
      refile(() => {
        this.place(x, z, rotation);
        [this.#name, this.#radius, this.#inLimbo] = [name, radius, inLimbo];
        this.#arrange(layout, data);
        for (const [at, key] of TIES.entries()) if (this[key] !== ties[at]) this.set(key, ties[at]);
        Object.assign(this, { geometry, author, storedTags, tagRules, tagInputs });
        rewind();
      });
  }

  /** @internal Marks a change in the world's record, as bits of `CHANGE`. Call it before making the change, so that an undo can copy it. */
  mark(change: number): void {
    const { world } = this;
    if (world.undo.copies) world.undo.copyEntity(this);
    else world.undo.missed = true;
    if (change & DATA) this.#markData(change);
    else world.changes.mark(this, change);
    // A holder's fields describe what it holds.
    this.holder?.mark(CHANGE.state);
  }

  #markData(change: number): void {
    const { changes, tasks, checks, registry } = this.world;
    const isChecked = change & CHANGE.structure && !tasks.isTrusted;
    if (isChecked && this.author !== tasks.author) checks.noteAuthor(this);
    changes.mark(this, isChecked ? change | CHANGE.untrusted : change);
    if (change & LOUD || registry.gameDerivesTags) markTagInputs(this);
  }
}
