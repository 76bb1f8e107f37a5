import type { AnyComponent } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { EntitySet, NONE } from "../entities/entity-set.ts";

/**
 * Who is on a platform. Mechanics ask each tick for the riders with a component rather than keeping lists
 * that could go stale, so the answers are remembered until something comes or goes.
 */
export class Riders extends EntitySet {
  /** By the slot of the component asked for. */
  #answers: (readonly Entity[] | undefined)[] = [];

  override add(entity: Entity): void {
    super.add(entity);
    this.forget();
  }

  override delete(entity: Entity): void {
    super.delete(entity);
    this.forget();
  }

  forget(): void {
    this.#answers = [];
  }

  with(component: AnyComponent): readonly Entity[] {
    let riders = this.#answers[component.slot];
    if (!riders) {
      const found = this.list.filter((rider) => rider.has(component));
      riders = found.length > 0 ? found : NONE;
      this.#answers[component.slot] = riders;
    }
    return riders;
  }
}
