import type { z } from "zod";
import { Entity } from "../kernel/entity.ts";
import { attach } from "../kernel/frames.ts";
import { hold } from "../kernel/limbo.ts";
import { holderOf, link } from "../kernel/occupancy.ts";
import { describeIssues } from "../kernel/prefab.ts";
import type { World } from "../kernel/world.ts";
import {
  MIGRATIONS,
  SAVE_FORMAT,
  type SavedEntity,
  type SavedWorld,
  SaveError,
  savedWorld,
} from "./format.ts";

const damaged = (what: string): SaveError => new SaveError("damaged", `The save is damaged: ${what}`);

/** Runs a part of loading, in which any other error can only mean that the save is damaged. */
export function blamingTheSave<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SaveError
      ? error
      : damaged(error instanceof Error ? error.message : String(error));
  }
}

/** Reads a save's JSON, and brings it to today's format. */
export function parseSave(text: string): SavedWorld {
  let save: object = JSON.parse(text);
  const format = (save as { format?: unknown } | null)?.format;
  if (typeof format !== "number" || !Number.isInteger(format) || format < 1)
    throw damaged("it names no format");
  if (format > SAVE_FORMAT) {
    throw new SaveError(
      "newer_format",
      `The save has format ${format}, and this release reads up to ${SAVE_FORMAT}: upgrade Keelson`,
    );
  }
  for (let from = format; from < SAVE_FORMAT; from++)
    save = { ...MIGRATIONS[from]?.(save), format: from + 1 };
  return check(savedWorld, save, "its outline");
}

function check<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw damaged(`${what}: ${describeIssues(parsed.error)}`);
  return parsed.data;
}

/** Fills an empty world from a save. No prefab is built and no event fires. */
export function restore(world: World, save: SavedWorld): void {
  const loader = new Loader(world, save);
  (world as { tick: number }).tick = save.tick;
  world.random.state = save.random;
  world.nextId = save.nextId;
  for (const [name, data] of Object.entries(save.resources)) {
    const resource = loader.declared("resource", world.registry.resources, name);
    world.resources.set(resource, check(resource.data, data, `resource ${name}`));
  }
  for (const saved of save.entities) loader.create(saved);
  for (const saved of save.entities) loader.relate(saved);
  for (const entity of world.entities.values()) checkRelations(entity);
  for (const plugin of world.registry.plugins) plugin.loaded?.(world);
  world.changes.reconcile();
}

class Loader {
  readonly #world: World;
  readonly #save: SavedWorld;
  #lastId = 0;

  constructor(world: World, save: SavedWorld) {
    this.#world = world;
    this.#save = save;
  }

  declared<T>(kind: string, table: ReadonlyMap<string, T>, name: string): T {
    const found = table.get(name);
    if (found) return found;
    const present = new Set(this.#world.registry.plugins.map((plugin) => plugin.name));
    const missing = this.#save.plugins.filter((plugin) => !present.has(plugin));
    const advice =
      missing.length > 0 ? `it was made with the missing plugin ${missing.join(", ")}` : "no plugin has it";
    throw new SaveError("missing_plugin", `The save needs the ${kind} "${name}": ${advice}`);
  }

  create(saved: SavedEntity): void {
    const world = this.#world;
    const { registry } = world;
    if (saved.id <= this.#lastId || saved.id >= world.nextId)
      throw damaged(`the id ${saved.id} is out of order`);
    this.#lastId = saved.id;
    this.declared("prefab", registry.prefabs, saved.prefab);

    const entity = new Entity(world, saved.id, saved.prefab, saved, saved.rotation, saved.tags);
    world.enter(entity);
    entity.name = saved.name;
    entity.radius = saved.radius;
    entity.cuts = saved.cuts;
    if (saved.unsettled) world.unsettle(entity);
    for (const [name, data] of Object.entries(saved.components)) {
      const component = this.declared("component", registry.components, name);
      entity.install(component, check(component.data, data, `${name} of ${entity}`));
      if (saved.awake.includes(name)) entity.wake(component);
    }
    for (const [name, tick] of Object.entries(saved.timers)) {
      const timer = this.declared("timer", registry.timers, name);
      const owned = entity.components.some((component) => component.timers?.includes(timer));
      if (!owned || tick <= world.tick) throw damaged(`the timer ${name} of ${entity} cannot fire`);
      world.timers.set(entity, timer, tick);
    }
  }

  relate(saved: SavedEntity): void {
    const entity = this.#entity(saved.id);
    if (saved.platform) attach(entity, this.#entity(saved.platform));
    if (saved.holder) {
      const holder = this.#entity(saved.holder);
      for (let outer: Entity | undefined = holder; outer; outer = outer.holder) {
        if (outer === entity) throw damaged(`${entity} is stowed in itself`);
      }
      hold(entity, holder);
    }
    this.#world.space.file(entity);
    for (const { id, kind, slot, spot, pose } of saved.occupants) {
      const occupant = this.#entity(id);
      if (occupant.occupying) throw damaged(`${occupant} holds two places`);
      if (slot !== null && holderOf(entity, slot)) throw damaged(`two hold one place on ${entity}`);
      link(occupant, {
        kind: this.declared("place", this.#world.registry.places, kind),
        host: entity,
        slot,
        spot,
        pose,
      });
    }
  }

  #entity(id: number): Entity {
    const entity = this.#world.entity(id);
    if (!entity) throw damaged(`it refers to the entity ${id}, which it lacks`);
    return entity;
  }
}

function checkRelations(entity: Entity): void {
  const { platform, holder, occupying } = entity;
  if (
    platform &&
    (!platform.hasTag("walkableplatform") || platform.platform || platform.inLimbo || entity.inLimbo)
  ) {
    throw damaged(`${entity} cannot stand on ${platform}`);
  }
  if (holder && !entity.inLimbo) throw damaged(`${entity} is both held and in the world`);
  if (occupying?.host.occupying) throw damaged(`${entity} holds a place on something that holds one`);
  if (
    occupying &&
    (entity.hasTag("walkableplatform") || ![occupying.host, occupying.host.platform].includes(platform))
  ) {
    throw damaged(`${entity} cannot hold a place on ${occupying.host}`);
  }
  const needed = occupying?.kind.requires;
  if (needed && !occupying.host.has(needed))
    throw damaged(`${entity} holds a place that ${occupying.host} lacks`);
  for (const component of entity.components) {
    const missing = component.requires?.find((other) => !entity.has(other));
    if (missing) throw damaged(`${entity} has ${component.name} without ${missing.name}`);
  }
}
