import { between, type Random, seeded } from "../../loadtest/random.ts";
import { dutyOf } from "../../loadtest/regatta/duties.ts";
import { ORIGIN, type Point, polar, radians, TAU } from "../../shared/geometry.ts";
import { TICK_HZ } from "../../shared/time.ts";

/** Gives the stick's direction at each tick in turn. */
type Hand = (random: Random) => (tick: number) => Point;

/** A stick at `angle` and `pace`, shaken by up to 2° and 2% of full speed. */
const shaken = (random: Random, angle: number, pace: number): Point =>
  polar(ORIGIN, angle + radians(between(random, -2, 2)), pace + between(random, -0.02, 0.02));

const sweep =
  (degreesPerSecond: number): Hand =>
  (random) => {
    const start = random() * TAU;
    return (tick) => shaken(random, start + radians((degreesPerSecond * tick) / TICK_HZ), 0.95);
  };

const HANDS = {
  tremor: sweep(0),
  "slow sweep": sweep(-20),
  sweep: sweep(90),
  weave: (random) => (tick) => shaken(random, Math.sin(tick / 10), 0.65 + 0.3 * Math.sin(tick / 23)),
  /** Two or three times a second it jumps elsewhere, or is let go. */
  flicks(random) {
    let [angle, pace] = [0, 1];
    return () => {
      if (random() < 0.08) [angle, pace] = [random() * TAU, random() < 0.2 ? 0 : between(random, 0.5, 1)];
      return pace === 0 ? ORIGIN : shaken(random, angle, pace);
    };
  },
  /** The benchmark's. */
  circles(random) {
    const duty = dutyOf("stick", ORIGIN, random)!;
    return () => {
      let direction: Point = ORIGIN;
      duty({ move: (x, z) => (direction = { x, z }), act() {} });
      return direction;
    };
  },
} satisfies Record<string, Hand>;

export type HandName = keyof typeof HANDS;
export const HAND_NAMES = Object.keys(HANDS) as HandName[];

/** What a seeded hand wants on each tick. */
export function handOf(name: HandName, seed: number, seconds: number): Point[] {
  const at = HANDS[name](seeded(seed));
  return Array.from({ length: seconds * TICK_HZ }, (_, tick) => at(tick));
}
