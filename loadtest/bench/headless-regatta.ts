import type { Entity } from "../../server/sim/index.ts";
import { distance, ORIGIN, type Point } from "../../shared/geometry.ts";
import { seeded } from "../random.ts";
import {
  aboard,
  CARGO,
  CHAIR,
  CREW,
  CREW_SIZE,
  MAST,
  MAX_STRAY_U,
  markOf,
  startOf,
  WHEEL,
} from "../regatta/course.ts";
import { dutyOf } from "../regatta/duties.ts";
import { HeadlessScene } from "./headless-scene.ts";

const MOORING_GAP_U = 24;
const MOORINGS_PER_ROW = 150;
/** Moored boats keep more than a hop from the island, and from the furthest that a crewed boat strays. */
const MOORING_CLEARANCE_U = MAX_STRAY_U + 12;

/** The regatta with no sockets. */
export class HeadlessRegatta extends HeadlessScene {
  /** The crewed ones, in the order of their marks. */
  readonly boats: Entity[] = [];

  constructor(boats: number, seed = 1, vessel = "boat") {
    super();
    for (let number = 0; number < boats; number++) this.#launch(number, seed, vessel);
    for (const boat of this.boats)
      this.world.spawn(MAST.prefab, { ...aboard(boat, MAST), properties: { open: true } });
  }

  /** Moors bare boats in among the fleet and all round it, clear of its courses. */
  addSleepers(count: number): void {
    const taken: Point[] = [ORIGIN, ...this.boats.map((_, number) => markOf(number))];
    for (let spot = 0, left = count; left > 0; spot++) {
      const at = {
        x: (spot % MOORINGS_PER_ROW) * MOORING_GAP_U,
        z: Math.floor(spot / MOORINGS_PER_ROW) * MOORING_GAP_U,
      };
      if (taken.some((point) => distance(point, at) < MOORING_CLEARANCE_U)) continue;
      this.world.spawn("boat", at);
      left--;
    }
  }

  /** Whether every boat is still under way near its mark, with all its crew aboard. */
  get held(): boolean {
    return this.boats.every(
      (boat, number) =>
        boat.hasTag("boat_moving") &&
        distance(boat, markOf(number)) <= MAX_STRAY_U &&
        boat.riders.filter((rider) => rider.hasTag("player")).length === CREW_SIZE,
    );
  }

  #launch(number: number, seed: number, vessel: string): void {
    const { world } = this;
    const start = startOf(number, seed);
    const boat = world.spawn(vessel, start);
    // A galleon keeps its cabin, and is fitted out as every boat of the regatta is.
    for (const rider of boat.riders) if (rider.hasTag("fitting")) world.remove(rider);
    this.boats.push(boat);
    const [wheel, chair] = [WHEEL, CHAIR, ...CARGO].map((thing) =>
      world.spawn(thing.prefab, aboard(start, thing)),
    );
    for (const [place, { role, ...spot }] of CREW.entries()) {
      const index = number * CREW_SIZE + place;
      const random = seeded(seed, index);
      this.join(index, random, (player, controls) => {
        player.teleport(aboard(start, spot));
        if (role === "helm" && wheel) controls.act("take_wheel", { target: wheel.id });
        if (role === "sitter" && chair) controls.act("sit", { target: chair.id });
        return dutyOf(role, markOf(number), random);
      });
    }
  }
}
