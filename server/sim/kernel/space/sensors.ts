import { convertPose, rootOf, WORLD } from "../../../../shared/frames.ts";
import {
  distance,
  length,
  MAX_PLATFORM_RADIUS_U,
  type Pose,
  wrapAngle,
} from "../../../../shared/geometry.ts";
import type { AnyComponent, Motion } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { byId } from "../entities/entity-set.ts";
import { WORK } from "../tasks/roles.ts";
import type { World } from "../world.ts";

/** A longer move in one tick counts as a jump, which passes over nothing. */
const MAX_STRIDE_U = 2 * MAX_PLATFORM_RADIUS_U;

/** An entity's pose in its frame, before it first changed. */
interface Start extends Pose {
  radius: number;
  platform: Entity | undefined;
  teleports: number;
}

/**
 * Runs the `senseMotion` hooks of the entities near which something has changed. A world has one of these only while some
 * entity has such a hook. It holds nothing that a save needs, since every hook runs once after a load.
 */
export class Sensors implements Motion {
  /** See `Motion.margin`. */
  margin = 0;
  readonly #world: World;
  readonly #components: readonly AnyComponent[];
  #starts = new Map<Entity, Start>();
  /** The starts of the changes that the hooks are being told of. */
  #told = new Map<Entity, Start>();
  readonly #due = new Set<Entity>();
  /** An entity from this id up has appeared in this tick. */
  #firstNewId = 0;
  /** No rider's centre, and no part of a sensor that rides, has been further than this beyond its platform's circle. */
  #overhang = 0;

  constructor(world: World) {
    this.#world = world;
    this.#components = [...world.registry.components.values()].filter(({ senseMotion }) => senseMotion);
    for (const entity of world.entities.values()) if (entity.platform) this.note(entity);
  }

  /** Call before an entity's pose or frame changes, and when it appears, vanishes, or gets a new size or new tags. */
  note(entity: Entity): void {
    if (this.#starts.has(entity)) return;
    const { x, z, rotation, radius, platform, teleports } = entity;
    this.#starts.set(entity, { x, z, rotation, radius, platform, teleports });
  }

  /**
   * Starts a tick, and says whether the world still has a sensor. What has moved since the hooks last ran counts as having
   * jumped, because a world that was saved in between would not know where it had been.
   */
  begin(): boolean {
    if (this.#starts.size > 0) this.#findDue();
    this.#firstNewId = this.#world.nextId;
    return this.#count() > 0;
  }

  #count(): number {
    let count = 0;
    for (const component of this.#components) count += this.#world.roster(component).size;
    return count;
  }

  run(): void {
    if (this.#starts.size === 0 && this.#due.size === 0) return;
    this.#findDue();
    const due = [...this.#due].sort(byId);
    this.#due.clear();
    for (const sensor of due)
      for (const component of this.#components)
        if (sensor.has(component))
          this.#world.tasks.run(WORK, component, "senseMotion", sensor, component.senseMotion, sensor, this);
  }

  /** See `Motion.startOf`. */
  startOf(entity: Entity): Pose | undefined {
    const start = this.#told.get(entity);
    if (entity.id >= this.#firstNewId || (start && start.teleports !== entity.teleports)) return undefined;
    const { platform } = start ?? entity;
    if (platform && !this.startOf(platform)) return undefined;
    const pose = this.#formerPose(entity);
    return distance(pose, entity.position) <= MAX_STRIDE_U ? pose : undefined;
  }

  #formerPose(entity: Entity): Pose {
    const { x, z, rotation, platform } = this.#told.get(entity) ?? entity;
    const pose = { x, z, rotation };
    return platform ? convertPose(pose, this.#formerPose(platform), WORLD) : pose;
  }

  #isSensor(entity: Entity): boolean {
    for (const component of this.#components) if (entity.has(component)) return true;
    return false;
  }

  #findDue(): void {
    this.#told = this.#starts;
    this.#starts = new Map();
    const roots = new Set<Entity>();
    const jumps: Entity[] = [];
    let stride = 0;
    let turn = 0;
    for (const [entity, start] of this.#told) {
      const { platform, radius } = entity;
      const isSensor = this.#isSensor(entity);
      if (isSensor) this.#due.add(entity);
      if (platform) this.#noteOverhang(entity, platform, isSensor);
      // A deck that has shrunk leaves its riders further out.
      if (radius < start.radius)
        for (const rider of entity.riders) this.#noteOverhang(rider, entity, this.#isSensor(rider));
      const moved =
        start.platform === platform
          ? distance(start, entity)
          : distance(this.#formerPose(entity), entity.position);
      if (moved > MAX_STRIDE_U || start.teleports !== entity.teleports) jumps.push(entity);
      else {
        const turned = isSensor || entity.aboard ? Math.abs(wrapAngle(entity.rotation - start.rotation)) : 0;
        stride = Math.max(stride, moved + turned * radius);
        turn = Math.max(turn, turned);
      }
      roots.add(rootOf(entity));
    }
    // A rider, its platform, a sensor and the sensor's platform may each have moved.
    this.margin = this.#overhang + 4 * (stride + turn * this.#overhang);
    // After a load, everything has changed and every sensor is due already.
    if (this.#due.size >= this.#count() && [...this.#due].every((each) => this.#isSensor(each))) return;
    for (const root of roots) this.#wakeNear(root, root.radius);
    for (const entity of jumps) this.#wakeNear(this.#formerPose(entity), entity.radius);
  }

  #noteOverhang(rider: Entity, platform: Entity, isSensor: boolean): void {
    const reach = length(rider.x, rider.z) + (isSensor ? rider.radius : 0);
    this.#overhang = Math.max(this.#overhang, reach - platform.radius);
  }

  #wakeNear(point: Pose, radius: number): void {
    for (const root of this.#world.space.roots(point, radius + this.margin + this.#overhang))
      for (const component of this.#components) {
        if (root.has(component)) this.#due.add(root);
        if (root.aboard) for (const rider of root.ridersWith(component)) this.#due.add(rider);
      }
  }
}
