import { whyBadComponent, whyBadData } from "../kernel/changes/integrity.ts";
import type { Entity } from "../kernel/entities/entity.ts";
import type { World } from "../kernel/world.ts";
import { BATCH, eachOf, finish, type Sliced } from "../slices.ts";
import { layOut } from "./changes.ts";
import { SAVE_FORMAT, type SavedEntity, type SavedWorld, savedWorld } from "./format.ts";

/** All of a save but its entities and what never changes. What a game could change in place is held as JSON. */
export interface Head {
  tick: number;
  random: number;
  nextId: number;
  resources: Map<string, string>;
  ledger: SavedWorld["ledger"];
  travel: SavedWorld["travel"];
  spawnPoints: string;
}

/** A caller that knows the ledger to be unchanged may pass its saved form. */
export function readHead(world: World, ledger = world.ledger.save()): Head {
  const resources = new Map<string, string>();
  for (const [{ name }, data] of world.resources) resources.set(name, JSON.stringify(data));
  const { tick, nextId } = world;
  return {
    tick,
    random: world.random.state,
    nextId,
    resources,
    ledger,
    travel: world.travel.save(),
    spawnPoints: JSON.stringify(world.spawnPoints),
  };
}

/** The whole world as JSON. Only entities that have changed since the last call are written anew. Throws if it would not load. */
export function saveWorld(world: World): string {
  finish(catchingUp(world));
  checkSpawnPoints(world);
  const lines = Array.from(world.entities.values(), (entity) => savedForm(entity).text);
  return writeSave(world, readHead(world), lines).join("");
}

/** The one writer of a whole save. It gives the parts of the text. */
export function writeSave({ registry, terrain }: World, head: Head, entities: Iterable<string>): string[] {
  const plugins = registry.plugins.map((plugin) => plugin.name);
  const fixed = { plugins, terrain: terrain.data, spawnPoints: JSON.parse(head.spawnPoints) };
  return layOut(JSON.stringify({ ...changingPart(head), ...fixed }), entities);
}

export const parseEach = (texts: Iterable<[string, string]>): Record<string, unknown> =>
  Object.fromEntries(Array.from(texts, ([name, text]) => [name, JSON.parse(text)]));

function changingPart({ tick, random, nextId, resources, ledger, travel }: Head): object {
  return {
    format: SAVE_FORMAT,
    tick,
    random,
    nextId,
    resources: parseEach(resources),
    ...(ledger && { ledger }),
    ...(travel && { travel }),
  };
}

export function checkSpawnPoints({ spawnPoints }: World): void {
  const problem = whyBadData(savedWorld.shape.spawnPoints, spawnPoints);
  if (problem) throw new Error(`Bad spawnPoints: ${problem}`);
}

/** Writes each entity ahead of a world's first save, which then has only to join them. */
export function* preparingSave(world: World): Sliced<void> {
  world.changedHooks.runDue();
  yield* writingAhead(world.entities.values());
}

export const writingAhead = (entities: Iterable<Entity>): Sliced<void> =>
  eachOf(entities, (entity) => entity.removed || savedForm(entity));

/** A fingerprint of all that a tick can change. Two worlds with the same history have the same one. */
export function hashWorld(world: World): string {
  finish(catchingUp(world));
  let hash = hashValue(changingPart(readHead(world)));
  for (const entity of world.entities.values()) {
    const saved = savedForm(entity);
    saved.hash ??= hashValue(JSON.parse(saved.text));
    hash = mix(hash, saved.hash);
  }
  return hash.toString(16).padStart(8, "0");
}

/** Runs the hooks and checks that changes outside a tick have made due. Throws if the world would not load. */
export function* catchingUp(world: World): Sliced<void> {
  while (!world.changedHooks.runDue(BATCH)) yield;
  // A resource can be changed through a reference that was kept.
  for (const resource of world.resources.keys()) world.checks.noteResource(resource);
  while (!world.checks.runDue(BATCH)) yield;
}

/** An entity as JSON, kept until it next changes. */
export function savedForm(entity: Entity): NonNullable<Entity["saved"]> {
  if (entity.forJson !== 0) entity.saved = undefined;
  entity.forJson = 0;
  entity.saved ??= { text: JSON.stringify(describe(entity)) };
  return entity.saved;
}

const unlessEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

/** What has its default is left out. */
function describe(entity: Entity): Partial<SavedEntity> {
  const components: Record<string, unknown> = {};
  const awake: string[] = [];
  for (const component of entity.components) {
    // Data can be changed through a reference that was kept, which no tick would notice.
    const problem = whyBadComponent(entity, component);
    if (problem) throw new Error(problem);
    components[component.name] = entity.get(component);
    if (component.tick && entity.isAwake(component)) awake.push(component.name);
  }
  return {
    id: entity.id,
    prefab: entity.prefab,
    name: entity.name,
    origin: entity.origin,
    x: entity.x,
    z: entity.z,
    rotation: entity.rotation || undefined,
    radius: entity.radius || undefined,
    shape: entity.geometry?.text,
    platform: entity.platform?.id,
    holder: entity.holder?.id,
    // The format calls the count of teleports `cuts`, as the wire does.
    cuts: entity.teleports || undefined,
    unsettled: entity.unsettled || undefined,
    tags: unlessEmpty([...entity.storedTags]),
    components,
    awake: unlessEmpty(awake),
    timers: entity.timers?.size
      ? Object.fromEntries([...entity.timers].map(([timer, tick]) => [timer.name, tick]))
      : undefined,
    occupants: unlessEmpty(
      entity.occupants.flatMap(({ id, occupying: place }) =>
        place ? [{ id, kind: place.kind.name, slot: place.slot, spot: place.spot, pose: place.pose }] : [],
      ),
    ),
  };
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) >>> 0;
}

/** The order of an object's keys does not count, since loading may change it. */
function hashValue(value: unknown): number {
  if (Array.isArray(value)) return value.reduce<number>((hash, item) => mix(hash, hashValue(item)), 1);
  if (typeof value === "object" && value !== null) {
    let sum = 2;
    for (const [key, item] of Object.entries(value))
      sum = (sum + mix(mix(3, hashValue(key)), hashValue(item))) >>> 0;
    return sum;
  }
  const text = String(value);
  let hash = 4;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}
