import type { Tag } from "../../../../shared/tags.ts";
import type { AnyComponent } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { EntitySet, NONE } from "../entities/entity-set.ts";

/** A game may ask about any number of tags, so only the latest answers are kept. */
const MAX_REMEMBERED_TAGS = 8;

/**
 * Who is on a platform. Mechanics ask each tick for the riders with a component or a tag rather than keeping lists
 * that could go stale, so the answers are remembered until something comes or goes.
 */
export class Riders extends EntitySet {
  /** By the slot of the component asked for. */
  #byComponent: (readonly Entity[] | undefined)[] = [];
  /** Tags and their answers, in turn. A deck is asked about very few, for which a list is quicker than a map. */
  #byTag: (string | readonly Entity[])[] = [];

  override add(entity: Entity): void {
    super.add(entity);
    this.forget();
  }

  override delete(entity: Entity): void {
    super.delete(entity);
    this.forget();
  }

  forget(): void {
    this.#byComponent = [];
    this.#byTag = [];
  }

  /** Call when a rider has gained or lost a tag. */
  forgetTag(tag: string): void {
    const at = this.#byTag.indexOf(tag);
    if (at >= 0) this.#byTag.splice(at, 2);
  }

  with(wanted: AnyComponent | string): readonly Entity[] {
    if (typeof wanted !== "string") return this.#byComponent[wanted.slot] ?? this.#findComponent(wanted);
    const answers = this.#byTag;
    for (let at = 0; at < answers.length; at += 2)
      if (answers[at] === wanted) return answers[at + 1] as readonly Entity[];
    return this.#findTag(wanted);
  }

  /** The riders with a tag, found afresh. */
  tagged(tag: string): readonly Entity[] {
    return this.#where((rider) => rider.hasTag(tag as Tag));
  }

  #findComponent(component: AnyComponent): readonly Entity[] {
    const riders = this.#where((rider) => rider.has(component));
    this.#byComponent[component.slot] = riders;
    return riders;
  }

  #findTag(tag: string): readonly Entity[] {
    const riders = this.tagged(tag);
    this.#byTag = this.#byTag.slice(2 - 2 * MAX_REMEMBERED_TAGS).concat([tag, riders]);
    return riders;
  }

  #where(test: (rider: Entity) => boolean): readonly Entity[] {
    const found = this.list.filter(test);
    // A copy has no spare room at its end.
    return found.length > 0 ? found.slice() : NONE;
  }
}
