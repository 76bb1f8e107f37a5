import type { WorldState } from "../../../shared/schema.ts";
import type { Entity } from "../../sim/kernel/entity.ts";
import { byId } from "../../sim/kernel/entity-set.ts";
import { forgetStructures, keepIdsSmall } from "./patch-writer.ts";
import { Group, Member, type Viewer } from "./viewer.ts";

/** What is in view stays so until it is this share of the radius further out, so nothing flickers at the edge. */
const HYSTERESIS = 1 / 8;

export const isGone = (entity: Entity): boolean => entity.removed || entity.inLimbo;

/** Who sees what. Viewers watch groups, so a boat comes and goes with all aboard. */
export class Interest {
  readonly viewers = new Map<Entity, Viewer>();
  readonly mirrors = new Map<Entity, Member>();
  readonly #groups = new Map<Entity, Group>();
  readonly #state: WorldState;
  readonly #radius: number;
  readonly #outerRadius: number;
  /** Groups and mirrors that may have no viewer left, for `sweep`. */
  readonly #unwatched = new Set<Group>();
  readonly #ungrouped = new Set<Member>();

  constructor(state: WorldState, radius: number) {
    this.#state = state;
    this.#radius = radius;
    this.#outerRadius = radius * (1 + HYSTERESIS);
  }

  remove(viewer: Viewer): void {
    if (this.viewers.get(viewer.player) === viewer) this.viewers.delete(viewer.player);
    for (const group of viewer.groups) this.#unwatch(viewer, group);
  }

  /** Works out a whole view again, from where its player now is. */
  refresh(viewer: Viewer): void {
    const { player } = viewer;
    viewer.orphaned = isGone(player);
    if (viewer.orphaned) return;
    ({ x: viewer.x, z: viewer.z } = player.position);
    for (const group of viewer.groups) {
      // A group whose root has just boarded a platform is left to `reassign`.
      if (!group.root.platform && !isWithin(viewer, group.root, this.#outerRadius))
        this.#unwatch(viewer, group);
    }
    // Oldest first, so that a client that takes the first chair it sees gets the same one when a map gains more.
    for (const root of player.world.space.roots(viewer, this.#radius).sort(byId)) this.#watch(viewer, root);
    this.#watch(viewer, player.platform ?? player);
  }

  /** Call for an entity that has appeared, vanished, been teleported or changed frame. It cannot wait for `refresh`. */
  reassign(entity: Entity): void {
    const own = this.#groups.get(entity);
    if (isGone(entity) || entity.platform) {
      this.#regroup(entity, entity.platform && this.#groups.get(entity.platform));
      for (const viewer of own?.viewers ?? []) this.#unwatch(viewer, own as Group);
      return;
    }
    const lastViewers = [...(this.mirrors.get(entity)?.group?.viewers ?? [])];
    this.#regroup(entity, own);
    for (const viewer of lastViewers) {
      if (isWithin(viewer, entity, this.#outerRadius)) this.#watch(viewer, entity);
      else if (own) this.#unwatch(viewer, own);
    }
    for (const viewer of this.viewers.values()) {
      if (isWithin(viewer, entity, this.#radius)) this.#watch(viewer, entity);
    }
  }

  /** After an undo, replaces each entity that it holds with the rebuilt world's copy. */
  rebind(copyOf: (entity: Entity) => Entity): void {
    const rekey = <Value>(map: Map<Entity, Value>, point: (value: Value, copy: Entity) => void): void => {
      const entries = [...map];
      map.clear();
      for (const [entity, value] of entries) {
        map.set(copyOf(entity), value);
        point(value, copyOf(entity));
      }
    };
    rekey(this.viewers, (viewer, player) => Object.assign(viewer, { player }));
    rekey(this.mirrors, (mirror, entity) => Object.assign(mirror, { entity }));
    rekey(this.#groups, (group, root) => Object.assign(group, { root }));
  }

  /** Drops what nobody sees any more. Call once its removal has been encoded. */
  sweep(): void {
    for (const group of this.#unwatched) {
      if (group.viewers.size > 0) continue;
      this.#groups.delete(group.root);
      for (const { entity } of group.members) this.#regroup(entity, undefined);
    }
    for (const { entity, group, parts } of this.#ungrouped) {
      if (group) continue;
      this.mirrors.delete(entity);
      this.#state.entities.delete(String(entity.id));
      forgetStructures(this.#state, parts);
    }
    this.#unwatched.clear();
    this.#ungrouped.clear();
  }

  #watch(viewer: Viewer, root: Entity): void {
    let group = this.#groups.get(root);
    if (group?.viewers.has(viewer)) return;
    if (!group) {
      group = new Group(root);
      this.#groups.set(root, group);
      for (const part of [root, ...root.riders]) this.#regroup(part, group);
    }
    viewer.startChange();
    viewer.groups.add(group);
    group.viewers.add(viewer);
    for (const mirror of group.members) viewer.show(mirror);
  }

  #unwatch(viewer: Viewer, group: Group): void {
    if (!group.viewers.delete(viewer)) return;
    viewer.startChange();
    viewer.groups.delete(group);
    for (const mirror of group.members) viewer.hide(mirror);
    if (group.viewers.size === 0) this.#unwatched.add(group);
  }

  /** Moves an entity to a group, or out of all. Those who watch both notice nothing. */
  #regroup(entity: Entity, to: Group | undefined): void {
    const mirror = this.mirrors.get(entity) ?? (to && this.#mirror(entity));
    const from = mirror?.group;
    if (!mirror || from === to) return;
    for (const viewer of from?.viewers ?? []) if (!to?.viewers.has(viewer)) viewer.hide(mirror);
    for (const viewer of to?.viewers ?? []) if (!from?.viewers.has(viewer)) viewer.show(mirror);
    from?.members.delete(mirror);
    to?.members.add(mirror);
    mirror.group = to;
    if (!to) this.#ungrouped.add(mirror);
  }

  #mirror(entity: Entity): Member {
    const mirror = new Member(entity);
    this.mirrors.set(entity, mirror);
    keepIdsSmall(this.#state, mirror.parts.length);
    this.#state.entities.set(String(entity.id), mirror.state);
    return mirror;
  }
}

function isWithin(viewer: Viewer, root: Entity, radius: number): boolean {
  return (root.x - viewer.x) ** 2 + (root.z - viewer.z) ** 2 <= (radius + root.radius) ** 2;
}
