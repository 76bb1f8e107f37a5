import { bearing, type Entity, type Point, polar, pushBoat, setShape } from "../../server/sim/index.ts";
import { ORIGIN } from "../../shared/geometry.ts";
import { HeadlessScene } from "./headless-scene.ts";

/** What is added to a hull's speed in each tick, which is far more than a sail gives. */
const PUSH = 0.3;

/** Pushes are this far off the straight line, so that hulls slide as they press. */
const SLANT = 0.1;

const OFFSHORE: Point = { x: 200, z: 0 };

/** Hulls of one shape that are driven without pause: one against the island, or two against each other. */
export class HeadlessCollision extends HeadlessScene {
  /** The longest tick since the hulls were launched, their first collision included. */
  worstMs = 0;
  readonly #hulls: Entity[];
  #hits = 0;

  constructor(shape: Point[][], against: "shore" | "twin") {
    super();
    const spots = against === "shore" ? [{ x: 60, z: 0 }] : [OFFSHORE, { x: OFFSHORE.x + 70, z: 1 }];
    this.#hulls = spots.map((spot) => {
      const hull = this.world.spawn("plank_raft", spot);
      hull.addTag("invincible");
      setShape(hull, shape);
      return hull;
    });
    this.world.step();
    this.world.observe((_, event) => {
      if (event === "on_collide") this.#hits++;
    });
  }

  get held(): boolean {
    return this.#hits > 0 && this.#hulls.every((hull) => hull.hasTag("boat") && !hull.hasTag("halted"));
  }

  override time(ticks: number): number {
    let total = 0;
    for (let tick = 0; tick < ticks; tick++) {
      for (const [index, hull] of this.#hulls.entries())
        pushBoat(hull, polar(ORIGIN, bearing(hull, this.#hulls[1 - index] ?? ORIGIN) + SLANT, PUSH));
      const ms = super.time(1);
      this.worstMs = Math.max(this.worstMs, ms);
      total += ms;
    }
    return total / ticks;
  }
}

/** Plank rafts that are spawned on one spot. */
export class HeadlessPile extends HeadlessScene {
  held = true;
  readonly #count: number;

  constructor(count: number) {
    super();
    this.#count = count;
  }

  /** Makes a pile, runs its first tick and clears it away. Returns the ms of all but the clearing. */
  override time(): number {
    const began = performance.now();
    const rafts = Array.from({ length: this.#count }, () => this.world.spawn("plank_raft", OFFSHORE));
    this.world.step();
    const ms = performance.now() - began;
    this.held &&= new Set(rafts.map(({ x, z }) => `${x},${z}`)).size === rafts.length;
    for (const raft of rafts) this.world.remove(raft);
    this.world.step();
    return ms;
  }
}
