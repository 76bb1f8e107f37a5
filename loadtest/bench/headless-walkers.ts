import { type Entity, keepInside, type Point, polar, setShape, TAU } from "../../server/sim/index.ts";
import { seeded } from "../random.ts";
import { markOf } from "../regatta/course.ts";
import { walking } from "../regatta/duties.ts";
import { HeadlessScene } from "./headless-scene.ts";
import { PLANK_U } from "./hull-shapes.ts";

const PLANKS = 200;
const WALKERS_PER_DECK = 50;

/** A raft as a careless crew would build it: each plank beside any earlier one, so its rim is ragged and it has holes. */
function raggedRaft(seed: number): Point[][] {
  const random = seeded(seed, 0);
  const cells: Point[] = [{ x: 0, z: 0 }];
  while (cells.length < PLANKS) {
    const { x, z } = polar(
      cells[Math.floor(random() * cells.length)] as Point,
      (Math.floor(random() * 4) * TAU) / 4,
      1,
    );
    const next = { x: Math.round(x), z: Math.round(z) };
    if (Math.hypot(x, z) < 11 && !cells.some((cell) => cell.x === next.x && cell.z === next.z))
      cells.push(next);
  }
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ] as const;
  return cells.map((cell) =>
    corners.map(([x, z]) => ({ x: (cell.x + x) * PLANK_U, z: (cell.z + z) * PLANK_U })),
  );
}

/** Players who walk about decks at rest: rafts of 200 planks, or circles of the same area. */
export class HeadlessWalkers extends HeadlessScene {
  readonly #walkers = new Map<Entity, Entity>();

  constructor(walkers: number, kind: "planks" | "circle") {
    super();
    let deck: Entity | undefined;
    for (let index = 0; index < walkers; index++) {
      if (!deck || index % WALKERS_PER_DECK === 0) deck = this.#launch(index / WALKERS_PER_DECK, kind);
      const [home, random] = [deck, seeded(1, index)];
      this.join(index, random, (player) => {
        const spot = polar(home, random() * TAU, Math.sqrt(random()) * home.radius);
        player.teleport(keepInside(home, spot, player.radius));
        this.#walkers.set(player, home);
        return walking(random);
      });
    }
  }

  get held(): boolean {
    return [...this.#walkers].every(([walker, deck]) => walker.platform === deck && walker.hasTag("walking"));
  }

  #launch(number: number, kind: "planks" | "circle"): Entity {
    // Marks are far enough apart for the regatta's boats, and these need twice that.
    const { x, z } = markOf(number);
    const deck = this.world.spawn(kind === "planks" ? "plank_raft" : "boat", { x: 2 * x, z: 2 * z });
    if (kind === "planks") setShape(deck, raggedRaft(number));
    else deck.radius = PLANK_U * Math.sqrt(PLANKS / Math.PI);
    return deck;
  }
}
