import type { z } from "zod";
import { rootOf } from "../../../shared/frames.ts";
import { NAME_PREFIX } from "../../../shared/names.ts";
import { parsePolygons } from "../../../shared/shape/polygons.ts";
import { Shape } from "../../../shared/shape/shape.ts";
import {
  whyBadComponent,
  whyBadHolder,
  whyBadPlace,
  whyBadPlatform,
  whyBadRelations,
} from "../kernel/changes/integrity.ts";
import type { AnyComponent, Resource } from "../kernel/entities/component.ts";
import { Entity } from "../kernel/entities/entity.ts";
import { describeIssues } from "../kernel/entities/prefab.ts";
import { derives } from "../kernel/entities/tags.ts";
import type { Plugin } from "../kernel/plugins/plugin.ts";
import { trial } from "../kernel/plugins/trial.ts";
import { encloses, hold, holdAll } from "../kernel/relations/limbo.ts";
import { link, occupantAt, release } from "../kernel/relations/occupancy.ts";
import { changeFrame, linkPlatform } from "../kernel/space/frames.ts";
import { isBug, parseWith, SCHEMA, WORK } from "../kernel/tasks/roles.ts";
import type { World } from "../kernel/world.ts";
import { BATCH, eachOf, finish, type Sliced } from "../slices.ts";
import { droppedKeys } from "./dropped-keys.ts";
import {
  CHANGE_FORMAT,
  MIGRATIONS,
  SAVE_FORMAT,
  type SavedEntity,
  type SavedWorld,
  SaveError,
  savedEntity,
  savedWorld,
} from "./format.ts";
import { parsingJson } from "./parse-json.ts";
import { repair } from "./repair.ts";

/** The parts of an entity that a plugin could once spoil. Any other fault in its outline is damage. */
const REPAIRABLE = ["x", "z", "rotation", "radius", "name", "tags", "timers", "occupants"];

/** For a built-in field with no default, on an entity whose prefab does not give it the component. */
const BLANKS = [0, 1, false, "", "wood"];

const withSpawnPoints = savedWorld.pick({ spawnPoints: true }).loose();

const damaged = (what: string): SaveError => new SaveError("damaged", `The save is damaged: ${what}`);

function refused(title: string, what: string, cause?: unknown): SaveError {
  const message = `The save does not suit ${title}: ${what}. Mend the plugin, and it opens`;
  return Object.assign(new SaveError("plugin_refused", message), cause === undefined ? {} : { cause });
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Runs loading, in which any other error can only mean that the save is damaged. */
export function* blamingTheSave<T>(work: Sliced<T>): Sliced<T> {
  try {
    return yield* work;
  } catch (error) {
    throw error instanceof SaveError ? error : damaged(messageOf(error));
  }
}

/** Reads a save's JSON, and brings it to today's format. */
export function* parsingSave(text: string, warn: (warning: string) => void): Sliced<SavedWorld> {
  let save = (yield* parsingJson(text)) as { format: number };
  const format = (save as { format?: unknown } | null)?.format;
  if (typeof format !== "number" || !Number.isInteger(format) || format < 1)
    throw damaged("it names no format");
  if (format > SAVE_FORMAT) {
    throw new SaveError(
      "newer_format",
      `The save has format ${format}, and this release reads up to ${SAVE_FORMAT}: upgrade Keelson`,
    );
  }
  if (format === CHANGE_FORMAT)
    throw new SaveError(
      "newer_format",
      `The save has format ${format}: it is a change, and needs the whole save before it`,
    );
  for (let migrate = MIGRATIONS[format]; migrate; migrate = MIGRATIONS[save.format]) save = migrate(save);
  // The first release let a plugin spoil a spawn point.
  repair(withSpawnPoints, save, {
    fresh: () => [],
    lastResort: [[]],
    report: warn,
  });
  const parsed = savedWorld.safeParse(save);
  if (!parsed.success) throw damaged(`its outline: ${describeIssues(parsed.error)}`);
  return parsed.data;
}

/** Fills an empty world from a save, or adds entities from another world to a running one. No event fires, unless something has to be put right. */
export class Loader {
  readonly #world: World;
  /** The plugins that the save was made with. */
  #plugins: readonly string[] = [];
  readonly #warn: (warning: string) => void;
  /** The warnings about dropped keys. Each is given once, however many entities it applies to. */
  readonly #dropped = new Set<string>();
  /** What each holder holds. A holder is given it all at once, since its list is copied for each change. */
  readonly #held = new Map<Entity, Entity[]>();
  #lastId = 0;

  constructor(world: World, warn: (warning: string) => void) {
    this.#world = world;
    this.#warn = warn;
  }

  /** A game's `changed` hooks do not run, since one that fails must not keep a world shut. See `markGameHooks`. */
  *restore(save: SavedWorld): Sliced<void> {
    const world = this.#world;
    world.changedHooks.skipsGameCode = true;
    this.#plugins = save.plugins;
    world.ticksRun = save.tick;
    world.random.state = save.random;
    world.nextId = save.nextId;
    if (save.ledger) world.ledger.restore(save.ledger);
    if (save.travel) world.travel.restore(save.travel);
    for (const [name, data] of Object.entries(save.resources)) {
      const resource = this.#declared("resource", world.registry.resources, name);
      world.resources.set(resource, this.#read(resource, data, undefined));
    }
    const entities: SavedEntity[] = [];
    yield* eachOf(save.entities, (given) => entities.push(this.#create(given)));
    yield* eachOf(entities, (saved) => this.#relate(saved));
    yield* this.#fillingHolders();
    yield* eachOf(world.entities.values(), (entity) => this.#dropForgedTags(entity));
    yield* this.#runningHooks();
    yield* eachOf(world.entities.values(), (entity) => this.#cutBadTies(entity));
    yield* eachOf(world.registry.plugins, (plugin) => this.#runLoaded(plugin));
    yield* this.#runningHooks();
    yield* eachOf(world.entities.values(), (entity) => this.#check(entity));
    world.changedHooks.skipsGameCode = false;
  }

  /** Adds entities whose ids are new and whose data has been parsed. Their `changed` hooks are left due. */
  admit(entities: readonly SavedEntity[]): Entity[] {
    const admitted = entities.map((saved) => this.#build(saved, (_, data) => data));
    for (const saved of entities) this.#relate(saved);
    finish(this.#fillingHolders());
    for (const entity of admitted) this.#dropForgedTags(entity);
    for (const entity of admitted) this.#cutBadTies(entity);
    return admitted;
  }

  #fillingHolders(): Sliced<void> {
    return eachOf(this.#held, ([holder, held]) => holdAll(held, holder));
  }

  /** A plugin calls a save damaged by throwing. An error that JavaScript raised is its bug, and no fault of the save's. */
  #runLoaded(plugin: Plugin): void {
    const { tasks } = this.#world;
    try {
      tasks.reading(
        (world) => tasks.run(WORK, plugin, "loaded", undefined, plugin.loaded, world),
        this.#world,
      );
    } catch (error) {
      const title = this.#ownTitleOf(plugin);
      if (!title) throw error;
      if (isBug(error)) throw refused(title, `its loaded hook failed: ${messageOf(error)}`, error);
      throw Object.assign(damaged(`${messageOf(error)}, says the loaded hook of ${title}`), { cause: error });
    }
  }

  /** Undefined for what is built in. */
  #ownTitleOf(declared: object): string | undefined {
    const { registry } = this.#world;
    return registry.isBuiltIn(declared) ? undefined : registry.titleOf(declared);
  }

  #declared<T>(kind: string, table: ReadonlyMap<string, T>, name: string): T {
    // A few saves name a built-in component or timer by its mechanic and a dot, with no prefix.
    const found = table.get(name) ?? (name.includes(".") ? table.get(NAME_PREFIX + name) : undefined);
    if (found) return found;
    const present = new Set(this.#world.registry.plugins.map((plugin) => plugin.name));
    const missing = this.#plugins.filter((plugin) => !present.has(plugin));
    const advice =
      missing.length > 0 ? `it was made with the missing plugin ${missing.join(", ")}` : "no plugin has it";
    const note = this.#world.registry.leftOut.length > 0 ? "; see `without`" : "";
    throw new SaveError("missing_plugin", `The save needs the ${kind} "${name}": ${advice}${note}`);
  }

  /** Built-in data is repaired. Only its author can say what a plugin's should be, so that is refused. */
  #read(owner: AnyComponent | Resource<unknown>, data: unknown, entity: Entity | undefined): unknown {
    const title = this.#ownTitleOf(owner);
    const subject = entity ? `${owner.name} of ${entity}` : `resource ${owner.name}`;
    let parsed: z.ZodSafeParseResult<unknown>;
    try {
      parsed = parseWith(SCHEMA, this.#world, owner, "data", owner.data, data) as typeof parsed;
    } catch (error) {
      throw title ? refused(title, `${subject}: ${messageOf(error)}`, error) : error;
    }
    if (parsed.success) {
      if (title) this.#warnOfDropped(title, data, parsed.data);
      return parsed.data;
    }
    const problem = `${subject}: ${describeIssues(parsed.error)}`;
    if (title) throw refused(title, problem);
    const fresh = entity && this.#fresh(entity.prefab)?.find(owner as AnyComponent);
    const mended = repair(owner.data, data, {
      fresh: (field) => (fresh ? [(fresh as Record<string, unknown>)[field]] : []),
      lastResort: BLANKS,
      report: (change) => this.#warn(`${subject}: ${change}`),
    });
    if (!mended) throw damaged(problem);
    return owner.data.parse(data);
  }

  /** A schema passes over keys that it does not know, so a slip in a field's name would lose its data unseen. */
  #warnOfDropped(title: string, saved: unknown, parsed: unknown): void {
    for (const path of droppedKeys(saved, parsed)) {
      const warning = `${title}: its schema drops the saved key ${JSON.stringify(path)}`;
      if (!this.#dropped.has(warning)) this.#warn(warning);
      this.#dropped.add(warning);
    }
  }

  #readOutline(given: unknown): SavedEntity {
    const parsed = savedEntity.safeParse(given);
    if (parsed.success) return parsed.data;
    const { id, prefab } = (given ?? {}) as Partial<SavedEntity>;
    const mended =
      parsed.error.issues.every(({ path }) => REPAIRABLE.includes(String(path[0]))) &&
      repair(savedEntity, given, {
        fresh: (field) => (field === "radius" ? [this.#fresh(String(prefab))?.radius] : []),
        lastResort: [0],
        report: (change) => this.#warn(`${prefab} ${id}: ${change}`),
      });
    if (!mended) throw damaged(`${prefab} ${id}: ${describeIssues(parsed.error)}`);
    return savedEntity.parse(given);
  }

  /** A new entity of a prefab, unless that cannot be built without properties. */
  #fresh(prefab: string): Entity | undefined {
    try {
      return trial(this.#world, prefab);
    } catch {
      return undefined;
    }
  }

  #create(given: unknown): SavedEntity {
    const saved = this.#readOutline(given);
    if (saved.id <= this.#lastId || saved.id >= this.#world.nextId)
      throw damaged(`the id ${saved.id} is out of order`);
    this.#lastId = saved.id;
    this.#build(saved, (component, data, entity) => this.#read(component, data, entity));
    return saved;
  }

  #build(
    saved: SavedEntity,
    read: (component: AnyComponent, data: unknown, entity: Entity) => unknown,
  ): Entity {
    const world = this.#world;
    const { registry } = world;
    const prefab = this.#declared("prefab", registry.prefabs, registry.nameOf("prefab", saved.prefab));

    const entity = new Entity(world, saved.id, prefab.name, saved, saved.rotation, saved.tags);
    world.enter(entity);
    entity.name = saved.name;
    entity.origin = saved.origin;
    world.travel.file(entity, true);
    entity.geometry = saved.shape === undefined ? undefined : Shape.of(parsePolygons(saved.shape));
    entity.resize(saved.radius, entity.geometry);
    entity.set("teleports", saved.cuts);
    if (saved.unsettled) world.unsettle(entity);
    for (const [name, data] of Object.entries(saved.components)) {
      const component = this.#declared("component", registry.components, name);
      entity.install(component, read(component, data, entity));
      if (saved.awake.includes(name)) entity.wake(component);
    }
    for (const component of entity.components) {
      const missing = component.requires?.find((other) => !entity.has(other));
      if (missing) throw this.#unfit(component, `${entity} has ${component.name} without ${missing.name}`);
    }
    for (const [name, tick] of Object.entries(saved.timers)) {
      const timer = this.#declared("timer", registry.timers, name);
      // A game may start its own timers on any entity.
      if (registry.isBuiltIn(timer) && !entity.components.some(({ timers }) => timers?.includes(timer)))
        this.#warn(`${entity}: the timer ${name} had no component, and is stopped`);
      else world.timers.set(entity, timer, Math.max(tick, world.tick + 1));
    }
    return entity;
  }

  #unfit(component: AnyComponent, problem: string): SaveError {
    const title = this.#ownTitleOf(component);
    return title ? refused(title, problem) : damaged(problem);
  }

  #relate(saved: SavedEntity): void {
    const world = this.#world;
    const entity = world.entity(saved.id) as Entity;
    const find = (id: number | undefined, as: string): Entity | undefined => {
      const other = world.entity(id ?? null);
      if (id !== undefined && !other) this.#warn(`${entity}: its ${as}, entity ${id}, is not in the save`);
      return other;
    };
    const platform = find(saved.platform, "platform");
    if (platform && (rootOf(platform) === entity || encloses(entity, platform)))
      this.#warn(`${entity} cannot stand on ${platform}, so that is undone`);
    else linkPlatform(entity, platform);
    if (saved.platform && !entity.platform) world.unsettle(entity);
    const holder = find(saved.holder, "holder");
    if (holder && encloses(entity, holder)) throw damaged(`${entity} is stowed in itself`);
    if (holder) {
      entity.set("holder", holder);
      if (!this.#held.get(holder)?.push(entity)) this.#held.set(holder, [entity]);
    }
    world.space.file(entity);
    for (const { id, kind, ...place } of saved.occupants) {
      const occupant = find(id, "occupant");
      if (!occupant) continue;
      if (occupant.occupying) throw damaged(`${occupant} holds two places`);
      if (place.slot !== null && occupantAt(entity, place.slot))
        throw damaged(`two hold one place on ${entity}`);
      link(occupant, { ...place, kind: this.#declared("place", world.registry.places, kind), host: entity });
    }
  }

  /** A released plugin could give a reserved tag to anything. */
  #dropForgedTags(entity: Entity): void {
    for (const tag of entity.storedTags)
      if (this.#world.registry.reservedTags.has(tag) && !derives(entity, tag)) entity.toggleTag(tag);
  }

  #cutBadTies(entity: Entity): void {
    const cut = (problem: string | undefined, undo: () => void): void => {
      if (!problem) return;
      this.#warn(`${problem}, so that is undone`);
      undo();
      this.#world.unsettle(entity);
    };
    cut(whyBadPlatform(entity), () => changeFrame(entity, undefined));
    cut(whyBadHolder(entity), () => hold(entity, undefined));
    cut(whyBadPlace(entity), () => release(entity, "interrupted"));
  }

  #check(entity: Entity): void {
    for (const component of entity.components) {
      const problem = whyBadComponent(entity, component);
      if (problem) throw this.#unfit(component, problem);
    }
    const problem = whyBadRelations(entity);
    if (problem) throw damaged(problem);
    this.#world.changes.forChecks.take(entity);
  }

  *#runningHooks(): Sliced<void> {
    const { changedHooks, tasks } = this.#world;
    try {
      while (!changedHooks.runDue(BATCH)) yield;
    } catch (error) {
      throw tasks.author ? refused(tasks.author.name, messageOf(error)) : error;
    }
  }
}
