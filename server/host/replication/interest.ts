import { distance, type Point } from "../../../shared/geometry.ts";
import type { WorldState } from "../../../shared/schema.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";
import { byId } from "../../sim/kernel/entities/entity-set.ts";
import { forgetStructures, keepIdsSmall } from "./patch-writer.ts";
import { Group, Member, type Viewer } from "./viewer.ts";

/** What is in view stays so until it is this share of the radius further out, so nothing flickers at the edge. */
const HYSTERESIS = 1 / 8;

/** A view gains up to this many entities in one patch, and loses as many. A view that needs more catches up over later patches. */
export const MOST_AT_ONCE = 1000;

/** Programs expect their first state to hold the whole view, so it may have this many entities. A larger view starts with only the nearest. */
export const MOST_IN_FIRST_STATE = 5000;

/** The views that are catching up share this many entities in each patch, so that a vast view does not hold up other worlds. */
export const CATCH_UP_PER_PATCH = 250;

/** Catching up stops for this patch after this long, which happens while the garbage collector runs. */
const CATCH_UP_MS = 8;

/** Listing what a vast view lacks is costly, so it is done only this often, or after its player has moved a long way. */
const RELIST_TICKS = 60;

export const isGone = (entity: Entity): boolean => entity.removed || entity.inLimbo;

/** Who sees what. Viewers watch groups, so a boat comes and goes with all aboard. */
export class Interest {
  readonly viewers = new Map<Entity, Viewer>();
  readonly mirrors = new Map<Entity, Member>();
  /** The mirrors that are new in this patch, and have no data yet. */
  readonly unfilled: Member[] = [];
  readonly #groups = new Map<Entity, Group>();
  readonly #state: WorldState;
  readonly #now: () => number;
  readonly #radius: number;
  readonly #outerRadius: number;
  /** Groups and mirrors that may have no viewer left, for `sweep`. */
  readonly #unwatched = new Set<Group>();
  readonly #ungrouped = new Set<Member>();
  /** The viewers that have something `toWatch` or `toUnwatch`, in the order of their turns. */
  readonly #behind = new Set<Viewer>();

  /** `now` tells the time in ms. With none, a share is never cut short, and runs repeat exactly. */
  constructor(state: WorldState, radius: number, now = (): number => 0) {
    this.#now = now;
    this.#state = state;
    this.#radius = radius;
    this.#outerRadius = radius * (1 + HYSTERESIS);
  }

  remove(viewer: Viewer): void {
    if (this.viewers.get(viewer.player) === viewer) this.viewers.delete(viewer.player);
    this.#behind.delete(viewer);
    for (const group of viewer.groups) this.#release(viewer, group);
    viewer.groups.clear();
  }

  /** Works out a whole view again, from where its player now is. */
  refresh(viewer: Viewer): void {
    const { player } = viewer;
    viewer.orphaned = isGone(player);
    if (viewer.orphaned) return;
    const { position, world } = player;
    const isFilling =
      this.#behind.has(viewer) && distance(viewer, position) < this.#outerRadius - this.#radius;
    if (!isFilling || world.tick >= viewer.listedAt + RELIST_TICKS) this.#list(viewer, position, !isFilling);
    this.#watch(viewer, player.platform ?? player);
  }

  /** Lists what a view must gain and lose. With `atOnce`, each list that fits in one patch is applied now. */
  #list(viewer: Viewer, from: Point, atOnce: boolean): void {
    const { world } = viewer.player;
    ({ x: viewer.x, z: viewer.z } = from);
    if (!this.#behind.has(viewer) && this.#isWhole(viewer)) return;
    const isFirst = viewer.groups.size === 0;
    const passed: Entity[] = [];
    const seen = new Set<Entity>();
    for (const { root } of viewer.groups) {
      if (this.#isPassed(viewer, root)) passed.push(root);
      else seen.add(root);
    }
    const unseen = world.space.roots(viewer, this.#radius).filter((root) => !seen.has(root));

    if (atOnce && fits(passed, MOST_AT_ONCE))
      for (const root of passed.splice(0)) this.#unwatchIfPassed(viewer, root);
    // Oldest first, so that a client that takes the first chair it sees gets the same one when a map gains more.
    if (atOnce && fits(unseen, isFirst ? MOST_IN_FIRST_STATE : MOST_AT_ONCE))
      for (const root of unseen.splice(0).sort(byId)) this.#watch(viewer, root);
    viewer.listedAt = world.tick;
    viewer.toUnwatch = passed;
    viewer.toWatch = nearestLast(viewer, unseen);
    for (let left = isFirst ? CATCH_UP_PER_PATCH : 0; left > 0 && viewer.toWatch.length > 0; ) {
      const root = viewer.toWatch.pop() as Entity;
      this.#watch(viewer, root);
      left -= sizeOf(root);
    }
    if (passed.length + unseen.length > 0) this.#behind.add(viewer);
    else this.#behind.delete(viewer);
  }

  /**
   * Whether a view has nothing to gain or lose, as is usual. Counting is enough to show that nothing is missing: the
   * view must hold as many entities in range as the spatial indexes do.
   */
  #isWhole(viewer: Viewer): boolean {
    let inRange = 0;
    for (const { root } of viewer.groups) {
      if (root.index && isWithin(viewer, root, this.#radius)) inRange++;
      else if (this.#isPassed(viewer, root)) return false;
    }
    const { platforms, solids, others } = viewer.player.world.space;
    const radius = this.#radius;
    return (
      inRange ===
      platforms.count(viewer, radius) + solids.count(viewer, radius) + others.count(viewer, radius)
    );
  }

  /** Brings the views that are behind one patch's share closer to whole. Call after `refresh` and `reassign`. */
  catchUp(): void {
    if (this.#behind.size === 0) return;
    const deadline = this.#now() + CATCH_UP_MS;
    let left = CATCH_UP_PER_PATCH;
    const spend = (root: Entity): void => {
      left = this.#now() > deadline ? 0 : left - sizeOf(root);
    };
    for (const viewer of [...this.#behind]) {
      if (left <= 0) return;
      if (!viewer.hasRoom()) continue;
      const { toWatch, toUnwatch } = viewer;
      while (left > 0 && toWatch.length > 0) {
        const root = toWatch.pop() as Entity;
        // It may have gone, boarded or moved away while it waited.
        if (!isGone(root) && !root.platform && isWithin(viewer, root, this.#radius))
          this.#watch(viewer, root);
        spend(root);
      }
      while (left > 0 && toUnwatch.length > 0) {
        const root = toUnwatch.pop() as Entity;
        this.#unwatchIfPassed(viewer, root);
        spend(root);
      }
      this.#behind.delete(viewer);
      if (toWatch.length + toUnwatch.length > 0) this.#behind.add(viewer);
    }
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
      // What a full patch has no room for is found by the view's next `refresh`.
      if (isWithin(viewer, entity, this.#radius) && (viewer.change?.entering.size ?? 0) < MOST_AT_ONCE)
        this.#watch(viewer, entity);
    }
  }

  /** After a rebuild, replaces each entity that it holds with the rebuilt world's copy. */
  rebind(copyOf: (entity: Entity) => Entity): void {
    const rekey = <Value>(map: Map<Entity, Value>, point: (value: Value, copy: Entity) => void): void => {
      const entries = [...map];
      map.clear();
      for (const [entity, value] of entries) {
        map.set(copyOf(entity), value);
        point(value, copyOf(entity));
      }
    };
    // The next `refresh` lists the copies.
    this.#behind.clear();
    rekey(this.viewers, (viewer, player) => Object.assign(viewer, { player, toWatch: [], toUnwatch: [] }));
    rekey(this.mirrors, (mirror, entity) => Object.assign(mirror, { entity }));
    rekey(this.#groups, (group, root) => Object.assign(group, { root }));
  }

  /** Drops what nobody sees any more, or a patch's share of it. Call once its removal has been encoded. */
  sweep(): void {
    const most = this.#ungrouped.size + MOST_AT_ONCE;
    for (const group of this.#unwatched) {
      if (this.#ungrouped.size >= most) break;
      this.#unwatched.delete(group);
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
    if (this.#ungrouped.size > 0) this.#ungrouped.clear();
  }

  #watch(viewer: Viewer, root: Entity): void {
    let group = this.#groups.get(root);
    if (group?.viewers.has(viewer)) return;
    if (!group) {
      group = new Group(root);
      this.#groups.set(root, group);
      for (const part of [root, ...root.riders]) this.#regroup(part, group);
    }
    group.viewers.add(viewer);
    viewer.gain(group);
  }

  #unwatch(viewer: Viewer, group: Group): void {
    if (!group.viewers.has(viewer)) return;
    viewer.lose(group);
    this.#release(viewer, group);
  }

  #release(viewer: Viewer, group: Group): void {
    group.viewers.delete(viewer);
    if (group.viewers.size === 0) this.#unwatched.add(group);
  }

  /** A root that has just boarded a platform is left to `reassign`. */
  #isPassed(viewer: Viewer, root: Entity): boolean {
    return !root.platform && !isWithin(viewer, root, this.#outerRadius);
  }

  #unwatchIfPassed(viewer: Viewer, root: Entity): void {
    const group = this.#groups.get(root);
    if (group && this.#isPassed(viewer, root)) this.#unwatch(viewer, group);
  }

  /** Moves an entity to a group, or out of all. A viewer that watches both groups is sent nothing for it. */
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
    this.unfilled.push(mirror);
    keepIdsSmall(this.#state, mirror.parts.length);
    this.#state.entities.set(String(entity.id), mirror.state);
    return mirror;
  }
}

const sizeOf = (root: Entity): number => 1 + root.riders.length;

const fits = (roots: readonly Entity[], most: number): boolean =>
  roots.length <= most && roots.reduce((sum, root) => sum + sizeOf(root), 0) <= most;

/** It sorts by whole units of distance, since an exact sort of a whole world would take longer than a tick. */
function nearestLast(viewer: Viewer, roots: readonly Entity[]): Entity[] {
  if (roots.length === 0) return [];
  const rings: Entity[][] = [];
  for (const root of roots) {
    const ring = Math.floor(distance(viewer, root));
    rings[ring] ??= [];
    rings[ring].push(root);
  }
  const sorted: Entity[] = [];
  for (const ring of Object.values(rings)) for (const root of ring) sorted.push(root);
  return sorted.reverse();
}

function isWithin(viewer: Viewer, root: Entity, radius: number): boolean {
  return (root.x - viewer.x) ** 2 + (root.z - viewer.z) ** 2 <= (radius + root.radius) ** 2;
}
