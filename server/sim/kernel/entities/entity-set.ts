import type { Entity } from "./entity.ts";

export const NONE: readonly never[] = [];

export const byId = (a: Entity, b: Entity): number => a.id - b.id;

/** Sorts a list in place. Work goes by rising id, so most lists are in order already, and checking that is far cheaper. */
export function sortById(entities: Entity[]): Entity[] {
  for (let at = 1; at < entities.length; at++)
    if ((entities[at - 1] as Entity).id > (entities[at] as Entity).id) return entities.sort(byId);
  return entities;
}

/**
 * Entities, listed by rising id whatever order they came in. A loaded world therefore does its work
 * in the same order as the one that was saved.
 */
export class EntitySet {
  readonly #members = new Set<Entity>();
  #list: readonly Entity[] | undefined;

  get size(): number {
    return this.#members.size;
  }

  has(entity: Entity): boolean {
    return this.#members.has(entity);
  }

  add(entity: Entity): void {
    if (this.#members.has(entity)) return;
    this.#members.add(entity);
    this.#list = undefined;
  }

  delete(entity: Entity): void {
    if (this.#members.delete(entity)) this.#list = undefined;
  }

  /** `has`, for a member of an earlier `list`. It is quicker while the set has not changed. */
  stillHas(entity: Entity, list: readonly Entity[]): boolean {
    return this.#list === list || this.#members.has(entity);
  }

  /** A snapshot: the set may change while it is walked. */
  get list(): readonly Entity[] {
    this.#list ??= this.#members.size > 0 ? sortById([...this.#members]) : NONE;
    return this.#list;
  }
}
