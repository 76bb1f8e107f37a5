import { createWorld, type Entity, type Simulation } from "../../server/sim/index.ts";
import { distance, ORIGIN, type Point } from "../../shared/geometry.ts";
import { TICK_MS } from "../../shared/time.ts";
import type { Controls } from "../bots/bot-client.ts";
import { nameOf } from "../plan.ts";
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
import { type Duty, dutyOf } from "../regatta/duties.ts";

const MOORING_GAP_U = 24;
const MOORINGS_PER_ROW = 150;
/** Moored boats keep more than a hop from the island, and from the furthest that a crewed boat strays. */
const MOORING_CLEARANCE_U = MAX_STRAY_U + 12;

interface Member {
  controls: Controls;
  duty: Duty;
  dueMs: number;
}

/** The regatta in a simulation with no sockets. Its crews give the commands that the bots' messages would become. */
export class HeadlessRegatta {
  readonly world: Simulation = createWorld({ map: "open-sea" });
  /** The crewed ones, in the order of their marks. */
  readonly boats: Entity[] = [];
  readonly #members: Member[] = [];

  constructor(boats: number, seed = 1) {
    for (let number = 0; number < boats; number++) this.#launch(number, seed);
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

  /** Runs some ticks, and returns the mean ms of one. The crews' own thinking is not timed. */
  time(ticks: number): number {
    let total = 0;
    for (let tick = 0; tick < ticks; tick++) {
      for (const member of this.#members) {
        member.dueMs -= TICK_MS;
        if (member.dueMs <= 0) member.dueMs += member.duty(member.controls);
      }
      const began = performance.now();
      this.world.step();
      total += performance.now() - began;
    }
    return total / ticks;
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

  #launch(number: number, seed: number): void {
    const { world } = this;
    const start = startOf(number, seed);
    this.boats.push(world.spawn("boat", start));
    const [wheel, chair] = [WHEEL, CHAIR, ...CARGO].map((thing) =>
      world.spawn(thing.prefab, aboard(start, thing)),
    );
    for (const [place, { role, ...spot }] of CREW.entries()) {
      const index = number * CREW_SIZE + place;
      world.submit({ type: "join", key: `bot:${index}`, name: nameOf({ index }) }, (joined) => {
        if (!joined.ok || !joined.entity) throw new Error(`Bot ${index} could not join`);
        joined.entity.teleport(aboard(start, spot));
        const controls = this.#controlsOf(joined.entity);
        if (role === "helm" && wheel) controls.act("take_wheel", { target: wheel.id });
        if (role === "sitter" && chair) controls.act("sit", { target: chair.id });
        const random = seeded(seed, index);
        const duty = dutyOf(role, markOf(number), random);
        // Duties start after the leap to the wheel, and are spread over several ticks.
        if (duty) this.#members.push({ controls, duty, dueMs: 500 + 1000 * random() });
      });
    }
  }

  #controlsOf({ id }: Entity): Controls {
    return {
      move: (x, z) => this.world.submit({ type: "move", id, x, z }),
      act: (action, args) => this.world.submit({ type: "act", id, action, args }),
    };
  }
}
