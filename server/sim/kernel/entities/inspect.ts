import { TICK_S } from "../../../../shared/time.ts";
import type { Occupancy } from "../relations/occupancy.ts";
import type { Entity } from "./entity.ts";

/** A place that is held, with ids for entities. */
interface PlaceSnapshot extends Omit<Occupancy, "kind" | "host"> {
  kind: string;
  host: number;
  occupant: number;
}

/** All that a world holds about one entity, as plain JSON. Other entities appear by id. */
export interface EntitySnapshot {
  /** The entity's id. */
  id: number;
  /** The prefab that it was made from. */
  prefab: string;
  /** The name that clients show. */
  name: string | null;
  /** Its pose in the frame of `platform`. */
  local: { x: number; z: number; rotation: number };
  /** The platform that it rides. */
  platform: number | null;
  /** Its size, in u. */
  radius: number;
  /** Its polygons as text, if it is no circle. */
  shape?: string;
  /** All of its tags, sorted. */
  tags: string[];
  /** Each component's data, by the component's name. */
  components: Record<string, unknown>;
  /** The components whose tick work is running. */
  awake: string[];
  /** The seconds until each running timer fires. */
  timers: Record<string, number>;
  /** The place that it holds. */
  occupying: PlaceSnapshot | null;
  /** The places that others hold on it, in order of arrival. */
  occupants: PlaceSnapshot[];
  /** What rides it. */
  riders: number[];
  /** Whether it is out of the world, with or without a holder. */
  stowed: boolean;
  /** What it is stowed in. */
  holder: number | null;
  /** What is stowed in it. */
  held: number[];
}

function placeOf({ id, occupying: place }: Entity): PlaceSnapshot[] {
  return place ? [{ ...place, kind: place.kind.name, host: place.host.id, occupant: id }] : [];
}

const idsOf = (entities: readonly Entity[]): number[] => entities.map(({ id }) => id);

/** A copy of an entity's whole state, with what clients do not see. It works on a stowed entity too. */
export function stateOf(entity: Entity): EntitySnapshot {
  const { id, prefab, x, z, rotation, radius, components, world } = entity;
  const state: EntitySnapshot = {
    id,
    prefab,
    name: entity.name ?? null,
    local: { x, z, rotation },
    platform: entity.platform?.id ?? null,
    radius,
    ...(entity.geometry && { shape: entity.geometry.text }),
    tags: [...entity.tags],
    components: Object.fromEntries(components.map((component) => [component.name, entity.get(component)])),
    awake: components.filter((component) => entity.isAwake(component)).map(({ name }) => name),
    timers: Object.fromEntries(
      [...(entity.timers ?? [])].map(([timer, due]) => [timer.name, (due - world.tick) * TICK_S]),
    ),
    occupying: placeOf(entity)[0] ?? null,
    occupants: entity.occupants.flatMap(placeOf),
    riders: idsOf(entity.riders),
    stowed: entity.inLimbo,
    holder: entity.holder?.id ?? null,
    held: idsOf(entity.held),
  };
  return structuredClone(state);
}

const isEmpty = (value: unknown): boolean =>
  value === null || value === false || (typeof value === "object" && Object.keys(value).length === 0);

/** JSON would print NaN as null, and so hide the very fault that is being looked for. */
function brief(_key: string, value: unknown): unknown {
  if (typeof value !== "number") return value;
  return Number.isFinite(value) ? Number(value.toFixed(3)) : String(value);
}

/** What `stateOf` gives, on one line for a log. Empty parts are left out, and numbers have three decimals at most. */
export function debugString(entity: Entity): string {
  const { id, prefab, components, ...rest } = stateOf(entity);
  const parts = [
    ...Object.entries(rest).filter(([, value]) => !isEmpty(value)),
    ...Object.entries(components),
  ];
  return [prefab, id, ...parts.map(([name, value]) => `${name}=${JSON.stringify(value, brief)}`)].join(" ");
}
