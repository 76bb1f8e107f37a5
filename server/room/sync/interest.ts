import type { WorldState } from "../../../shared/schema.ts";
import type { Entity } from "../../sim/kernel/entity.ts";
import { Mirror } from "./mirror.ts";
import type { Viewer } from "./viewer.ts";

/** What is in view stays so until it is this share of the radius further out, so nothing flickers at the edge. */
const HYSTERESIS = 1 / 8;

export const isGone = (entity: Entity): boolean => entity.removed || entity.inLimbo;

/** Who sees what. A rider is seen by exactly those who see its platform, so a boat comes and goes with all aboard. */
export class Interest {
  readonly viewers = new Map<Entity, Viewer>();
  readonly mirrors = new Map<Entity, Mirror>();
  readonly #state: WorldState;
  readonly #radius: number;
  readonly #outerRadius: number;
  readonly #unwatched = new Set<Mirror>();

  constructor(state: WorldState, radius: number) {
    this.#state = state;
    this.#radius = radius;
    this.#outerRadius = radius * (1 + HYSTERESIS);
  }

  remove(viewer: Viewer): void {
    if (this.viewers.get(viewer.player) === viewer) this.viewers.delete(viewer.player);
    for (const mirror of viewer.seen) this.#hide(viewer, mirror);
  }

  /** Works out a whole view again, from where its player now is. */
  refresh(viewer: Viewer): void {
    const { player } = viewer;
    if (isGone(player)) return;
    Object.assign(viewer, player.position);
    for (const mirror of viewer.seen) {
      const { entity } = mirror;
      if (!isWithin(viewer, entity.platform ?? entity, this.#outerRadius)) this.#hide(viewer, mirror);
    }
    for (const root of player.world.space.roots(viewer, this.#radius)) this.#showWithRiders(viewer, root);
    this.#showWithRiders(viewer, player.platform ?? player);
  }

  /** Call for an entity that has appeared, vanished, been teleported or changed frame. It cannot wait for `refresh`. */
  reassign(entity: Entity): void {
    const mirror = this.mirrors.get(entity);
    if (isGone(entity) || entity.platform) {
      const due = entity.platform && this.mirrors.get(entity.platform)?.viewers;
      if (mirror) for (const viewer of mirror.viewers) if (!due?.has(viewer)) this.#hide(viewer, mirror);
      for (const viewer of due ?? []) viewer.show(this.#mirrorOf(entity));
      return;
    }
    for (const viewer of mirror?.viewers ?? []) {
      if (isWithin(viewer, entity, this.#outerRadius)) continue;
      for (const part of [entity, ...entity.riders]) this.#hide(viewer, this.mirrors.get(part));
    }
    for (const viewer of this.viewers.values()) {
      if (isWithin(viewer, entity, this.#radius)) this.#showWithRiders(viewer, entity);
    }
  }

  /** Drops the mirrors that nobody sees any more. Call once their removal has been encoded. */
  sweep(): void {
    for (const mirror of this.#unwatched) {
      if (mirror.viewers.size > 0) continue;
      this.mirrors.delete(mirror.entity);
      this.#state.entities.delete(String(mirror.entity.id));
    }
    this.#unwatched.clear();
  }

  #showWithRiders(viewer: Viewer, root: Entity): void {
    const mirror = this.#mirrorOf(root);
    if (mirror.viewers.has(viewer)) return;
    viewer.show(mirror);
    for (const rider of root.riders) viewer.show(this.#mirrorOf(rider));
  }

  #hide(viewer: Viewer, mirror: Mirror | undefined): void {
    if (!mirror) return;
    viewer.hide(mirror);
    if (mirror.viewers.size === 0) this.#unwatched.add(mirror);
  }

  #mirrorOf(entity: Entity): Mirror {
    let mirror = this.mirrors.get(entity);
    if (!mirror) {
      mirror = new Mirror(entity);
      this.mirrors.set(entity, mirror);
      this.#state.entities.set(String(entity.id), mirror.state);
    }
    return mirror;
  }
}

function isWithin(viewer: Viewer, root: Entity, radius: number): boolean {
  return (root.x - viewer.x) ** 2 + (root.z - viewer.z) ** 2 <= (radius + root.radius) ** 2;
}
