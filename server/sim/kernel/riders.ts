import type { AnyComponent } from "./component.ts";
import type { Entity } from "./entity.ts";
import { EntitySet } from "./entity-set.ts";

/**
 * Who is on a platform. A boat asks each tick for its sails and anchors rather than keeping lists
 * that could go stale, so the answers are remembered until something comes or goes.
 */
export class Riders extends EntitySet {
  readonly #answers = new Map<AnyComponent, readonly Entity[]>();

  override add(entity: Entity): void {
    super.add(entity);
    this.forget();
  }

  override delete(entity: Entity): void {
    super.delete(entity);
    this.forget();
  }

  forget(): void {
    this.#answers.clear();
  }

  with(component: AnyComponent): readonly Entity[] {
    let riders = this.#answers.get(component);
    if (!riders) {
      riders = this.list.filter((rider) => rider.has(component));
      this.#answers.set(component, riders);
    }
    return riders;
  }
}
