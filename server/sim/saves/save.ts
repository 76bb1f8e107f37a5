import { whyBadComponent, whyBadData } from "../kernel/changes/integrity.ts";
import type { Entity } from "../kernel/entities/entity.ts";
import type { World } from "../kernel/world.ts";
import type { Sliced } from "../slices.ts";
import { layOut } from "./changes.ts";
import { SAVE_FORMAT, type SavedEntity, savedWorld } from "./format.ts";

/** The whole world as JSON. Only entities that have changed since the last call are written anew. Throws if it would not load. */
export function saveWorld(world: World): string {
  settle(world);
  checkSpawnPoints(world);
  const lines = Array.from(world.entities.values(), (entity) => savedForm(entity).text);
  return writeSave(world, changingPart(world), world.spawnPoints, lines).join("");
}

/** The parts of a whole save's text. `changing` is the part of its head that a tick can change. */
export function writeSave(
  { registry, terrain }: World,
  changing: object,
  spawnPoints: unknown,
  entities: Iterable<string>,
): string[] {
  const plugins = registry.plugins.map((plugin) => plugin.name);
  return layOut(JSON.stringify({ ...changing, plugins, terrain: terrain.data, spawnPoints }), entities);
}

export function checkSpawnPoints({ spawnPoints }: World): void {
  const problem = whyBadData(savedWorld.shape.spawnPoints, spawnPoints);
  if (problem) throw new Error(`Bad spawnPoints: ${problem}`);
}

/** Writes each entity ahead of a world's first save, which then has only to join them. */
export function* preparingSave(world: World): Sliced<void> {
  world.changes.reconcile();
  for (const entity of world.entities.values()) {
    savedForm(entity);
    yield;
  }
}

/** A fingerprint of all that a tick can change. Two worlds with the same history have the same one. */
export function hashWorld(world: World): string {
  settle(world);
  let hash = hashValue(changingPart(world));
  for (const entity of world.entities.values()) {
    const saved = savedForm(entity);
    saved.hash ??= hashValue(JSON.parse(saved.text));
    hash = mix(hash, saved.hash);
  }
  return hash.toString(16).padStart(8, "0");
}

/** Takes in what was changed outside a tick. A resource can be changed through a reference that was kept. */
export function settle(world: World): void {
  world.changes.reconcile();
  for (const resource of world.resources.keys()) world.changes.noteResource(resource);
  world.changes.verify();
}

function changingPart(world: World): object {
  const resources = Object.fromEntries([...world.resources].map(([resource, data]) => [resource.name, data]));
  const ledger = world.ledger.save();
  return {
    format: SAVE_FORMAT,
    tick: world.tick,
    random: world.random.state,
    nextId: world.nextId,
    resources,
    ...(ledger && { ledger }),
  };
}

/** An entity as JSON, kept until it next changes. */
export function savedForm(entity: Entity): NonNullable<Entity["saved"]> {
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
    x: entity.x,
    z: entity.z,
    rotation: entity.rotation || undefined,
    radius: entity.radius || undefined,
    shape: entity.geometry?.text,
    platform: entity.platform?.id,
    holder: entity.holder?.id,
    cuts: entity.teleports || undefined,
    unsettled: entity.unsettled || undefined,
    tags: unlessEmpty([...entity.tags]),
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
