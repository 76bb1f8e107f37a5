import { type Point, TAU } from "../../shared/geometry.ts";
import { TICK_MS } from "../../shared/time.ts";
import type { BotClient, Controls } from "../bots/bot-client.ts";
import { between, type Random } from "../random.ts";
import type { Role } from "./course.ts";

/** Does one thing, and returns the ms until it should be called again. */
export type Duty = (bot: Controls) => number;

const steering =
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

/** An analog stick is never quite still, so its direction changes on every tick. This one circles in about 2 s. */
function circling(random: Random): Duty {
  let heading = random() * TAU;
  let dueAt = -Infinity;
  return (bot) => {
    heading += (between(random, 0.5, 1.5) * Math.PI * TICK_MS) / 1000;
    bot.move(Math.cos(heading), Math.sin(heading));
    // Waits for the next tick boundary, since a fixed wait would drift and send too few. Like the library, it skips missed ticks.
    const now = performance.now();
    dueAt = (now - dueAt < TICK_MS ? dueAt : now) + TICK_MS;
    return Math.ceil(dueAt - now);
  };
}

export function dutyOf(role: Role, mark: Point, random: Random): Duty | undefined {
  if (role === "helm") return steering(mark, random);
  if (role === "stick") return circling(random);
  return role === "walker" ? walking(random) : undefined;
}

/** Keeps a bot at its duty for as long as it is connected. */
export function keepAt(duty: Duty, client: BotClient): void {
  if (client.present) setTimeout(keepAt, duty(client), duty, client);
}
