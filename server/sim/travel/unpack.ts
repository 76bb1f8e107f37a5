import { whyBadData } from "../kernel/changes/integrity.ts";
import type { Parcel } from "../kernel/commands/travel.ts";
import type { AnyComponent } from "../kernel/entities/component.ts";
import { describeIssues } from "../kernel/entities/prefab.ts";
import { type Translation, TranslationError, translate } from "../kernel/entities/references.ts";
import { PARSER } from "../kernel/tasks/roles.ts";
import type { World } from "../kernel/world.ts";
import { type SavedEntity, savedEntity } from "../saves/format.ts";

/** A parcel's entities in the terms of the world that they are about to enter. */
interface Unpacked {
  /** By rising id, with their data parsed. */
  entities: SavedEntity[];
  root: SavedEntity | undefined;
  /** The world's `nextId` once they are in it. */
  nextId: number;
  /** What the world's plugins lack or refuse. Each such thing is left out of `entities`, or has its defaults. */
  problems: string[];
}

/** Gives parsed data, or what is wrong with it. A game's schema runs as a guard, so its failure is only a refusal. */
function read(
  world: World,
  component: AnyComponent,
  data: unknown,
  by: Translation,
): { data: unknown } | string {
  const { registry, tasks } = world;
  const parse = (): { data: unknown } | string => {
    let translated: unknown;
    try {
      translated = translate(component.data, data, by);
    } catch (error) {
      if (error instanceof TranslationError) return error.message;
      throw error;
    }
    const parsed = component.data.safeParse(translated);
    if (!parsed.success) return describeIssues(parsed.error);
    return (!registry.isBuiltIn(component) && whyBadData(component.data, parsed.data)) || parsed;
  };
  return tasks.run(PARSER, component, "data", undefined, parse) as { data: unknown } | string;
}

/** Changes nothing. On a return, the ids of what stayed behind are still good. */
export function unpack(world: World, parcel: Parcel, isReturn: boolean): Unpacked {
  const { registry } = world;
  const problems = new Set<string>();
  const has = (kind: string, table: ReadonlyMap<string, unknown>, name: string): boolean => {
    if (!table.has(name)) problems.add(`no plugin has the ${kind} "${name}"`);
    return table.has(name);
  };

  const packed = parcel.entities.flatMap((given, at): SavedEntity[] => {
    const { data, error } = savedEntity.safeParse(given);
    if (error) problems.add(`an entity is unreadable: ${describeIssues(error)}`);
    return data && has("prefab", registry.prefabs, data.prefab)
      ? [{ ...data, origin: parcel.travellers[at] }]
      : [];
  });
  let { nextId } = world;
  const ids = new Map(packed.map(({ id }) => [id, nextId++]));
  const strangers = new Map<number, number>();
  const by: Translation = {
    id(id) {
      if (!isReturn && !ids.has(id) && !strangers.has(id)) strangers.set(id, nextId++);
      return ids.get(id) ?? strangers.get(id) ?? id;
    },
    tick: (tick) => tick - parcel.tick + world.tick,
  };

  function componentsOf({ components, prefab }: SavedEntity): Record<string, unknown> {
    const kept = new Map<AnyComponent, unknown>();
    for (const [name, data] of Object.entries(components)) {
      if (!has("component", registry.components, name)) continue;
      const component = registry.components.get(name) as AnyComponent;
      let result = read(world, component, data, by);
      if (typeof result === "string") {
        problems.add(`${registry.titleOf(component)} refuses the data of a ${prefab}: ${result}`);
        result = read(world, component, {}, by);
      }
      if (typeof result !== "string") kept.set(component, result.data);
    }
    const isUnfounded = ({ requires = [] }: AnyComponent): boolean =>
      requires.some((other) => !kept.has(other));
    for (let lost = [...kept.keys()].find(isUnfounded); lost; lost = [...kept.keys()].find(isUnfounded)) {
      problems.add(`a ${prefab} lacks a component that "${lost.name}" requires`);
      kept.delete(lost);
    }
    return Object.fromEntries([...kept].map(([{ name }, data]) => [name, data]));
  }

  const entities = packed.map(
    (saved): SavedEntity => ({
      ...saved,
      id: ids.get(saved.id) as number,
      platform: ids.get(saved.platform ?? 0),
      holder: ids.get(saved.holder ?? 0),
      components: componentsOf(saved),
      timers: Object.fromEntries(
        Object.entries(saved.timers)
          .filter(([name]) => has("timer", registry.timers, name))
          .map(([name, due]) => [name, Math.min(by.tick(due), Number.MAX_SAFE_INTEGER)]),
      ),
      occupants: saved.occupants
        .filter(({ id, kind }) => ids.has(id) && has("place", registry.places, kind))
        .map((place) => ({ ...place, id: ids.get(place.id) as number })),
    }),
  );
  const root = entities.find(({ id }) => id === ids.get(parcel.root));
  return { entities, root, nextId, problems: [...problems] };
}
