import { type Point, type Pose, TAU } from "../../shared/geometry.ts";
import { seeded } from "../random.ts";

// Where the regatta's boats sail. Each has a mark of its own, and its helmsman always steers at it. A boat under
// sail cannot stop there, so it circles the mark at full speed for ever, and no bot needs to know where it is.

export const CREW_SIZE = 4;
export const MAX_BOATS = 2500;

/** A boat swings out to 17 u as it gets under way, and then settles on a circle of 12. */
export const MAX_STRAY_U = 20;

/** The distance between marks. Boats that stray towards each other stay beyond a hop, and a view holds about five. */
const MARK_GAP_U = 52;

/**
 * Boats at the edge of a fleet see fewer others, and a larger fleet has less edge. So the fleet is made of equal
 * squares, out of each other's sight and the island's, and every hundred players cost the same.
 */
const SQUADRON_SIDE = 5;
export const SQUADRON_BOATS = SQUADRON_SIDE ** 2;
const SQUADRON_GAP_U = 132;
const SQUADRONS_PER_ROW = 10;

export function markOf(boat: number): Point {
  const squadron = Math.floor(boat / SQUADRON_BOATS);
  // A square fills from one corner outwards, so that a part of one is compact too.
  const place = boat % SQUADRON_BOATS;
  const shell = Math.floor(Math.sqrt(place));
  const along = place - shell ** 2;
  const [column, row] = along <= shell ? [shell, along] : [along - shell - 1, shell];
  const coordinate = (square: number, line: number): number =>
    SQUADRON_GAP_U / 2 + square * (SQUADRON_GAP_U + (SQUADRON_SIDE - 1) * MARK_GAP_U) + line * MARK_GAP_U;
  return {
    x: coordinate(squadron % SQUADRONS_PER_ROW, column),
    z: coordinate(Math.floor(squadron / SQUADRONS_PER_ROW), row),
  };
}

/**
 * Each boat leaves its mark on a heading of its own. Their circles are then out of step, so boats come into view and go.
 * Boats of analog crews have no helmsman, so all sail along +x, where they never meet.
 */
export const startOf = (boat: number, seed: number, analog = false): Pose => ({
  ...markOf(boat),
  rotation: analog ? 0 : seeded(seed, -2 - boat)() * TAU,
});

/** Something aboard, at an offset from the boat's centre in world axes. */
export interface Stowed extends Point {
  prefab: string;
}

export const WHEEL: Stowed = { prefab: "steering_wheel", x: -2.2, z: 0 };
export const CHAIR: Stowed = { prefab: "chair", x: 2.2, z: 0 };
export const MAST: Stowed = { prefab: "mast", x: 0, z: 0 };
export const CARGO: readonly Stowed[] = [
  { prefab: "anchor", x: 0, z: -2.8 },
  { prefab: "boards", x: -1.5, z: 2.2 },
  { prefab: "log", x: -0.5, z: 2.8 },
  { prefab: "twigs", x: 0.5, z: 2.8 },
  { prefab: "wood_patch", x: 1.5, z: 2.2 },
];

export type Role = "helm" | "sitter" | "walker" | "stick";

/** By place in the crew: what each does, and where it is put aboard. */
export const CREW: readonly (Point & { role: Role })[] = [
  { role: "helm", x: -1.3, z: 0 },
  { role: "sitter", x: 1.3, z: 0 },
  { role: "walker", x: 0, z: 1.5 },
  { role: "walker", x: 0, z: -1.5 },
];

/** A direction would take a helmsman or a sitter out of its place, so an analog crew has neither. */
export const roleAt = (place: number, analog = false): Role =>
  analog ? "stick" : (CREW[place]?.role ?? "walker");

export const aboard = (boat: Point, offset: Point): Point => ({ x: boat.x + offset.x, z: boat.z + offset.z });
