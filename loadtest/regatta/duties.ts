import { type Point, TAU } from "../../shared/geometry.ts";
import type { Controls, Hand } from "../bots/hand.ts";
import { between, type Random } from "../random.ts";
import type { Role } from "./course.ts";

/** Does one thing, and returns the ms until it should be called again. */
export type Duty = (bot: Controls) => number;

export const steering =
  (mark: Point, random: Random): Duty =>
  (bot) => {
    bot.act("steer", mark);
    return between(random, 2700, 3300);
  };

/** Turns roughly about, since a second's walk crosses a deck and a walker held by the rim would cost too little. */
export function walking(random: Random): Duty {
  let heading = random() * TAU;
  return (bot) => {
    heading += Math.PI + between(random, -0.6, 0.6);
    bot.move(Math.cos(heading), Math.sin(heading));
    return between(random, 700, 1300);
  };
}

export function dutyOf(role: Role, mark: Point, random: Random): Duty | undefined {
  if (role === "helm") return steering(mark, random);
  return role === "walker" ? walking(random) : undefined;
}

/** Keeps a bot at its duty for as long as it is connected. */
export function keepAt(duty: Duty, hand: Hand): void {
  if (hand.present) setTimeout(keepAt, duty(hand), duty, hand);
}
