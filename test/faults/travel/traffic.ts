import { setTimeout as pause } from "node:timers/promises";
import { between, pick, type Random, seeded } from "../../../loadtest/random.ts";
import { type Fleet, WORLDS } from "./fleet.ts";

const LONGEST_PAUSE_MS = 200;

/** The places in which plugin.js can throw. */
export const THROWS = ["command", "tick", "arrival"];

export function nextAfter(world: string, random: Random): string {
  const others = WORLDS.filter((other) => other !== world);
  return pick(others, random)!;
}

function orderFor(world: string, random: Random, throwing: number): [name: string, args: object] {
  const [kind, what] = [random(), random()];
  if (kind < 0.6) return [kind < 0.4 ? "shift" : "pay", { what, to: random() < 0.15 ? null : random() }];
  const worlds: string[] = [];
  for (let legs = pick([1, 1, 2, 3], random)!; legs > 0; legs--)
    worlds.push(nextAfter(worlds.at(-1) ?? world, random));
  const throws = random() < throwing ? pick(THROWS, random) : undefined;
  return ["sail", { what, alone: kind > 0.88, worlds, stay: pick([0, 1, 10], random), throws }];
}

/**
 * Gives each world random orders until the function that it returns is called: voyages, and moves of crew, cargo and
 * coins among ships, pockets and the shore. `throwing` is the share of voyages in which the plugin throws.
 */
export function startTraffic(fleet: Fleet, seed: number, throwing: number): () => Promise<void> {
  let going = true;
  const lanes = WORLDS.map(async (world, stream) => {
    const random = seeded(seed, stream);
    while (going) {
      await fleet.order(world, ...orderFor(world, random, throwing));
      await pause(between(random, 0, LONGEST_PAUSE_MS));
    }
  });
  return async () => {
    going = false;
    await Promise.all(lanes);
  };
}
