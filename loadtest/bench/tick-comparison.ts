import { setImmediate as breathe } from "node:timers/promises";
import { rounded } from "../stats/histogram.ts";
import type { HeadlessScene } from "./headless-scene.ts";

/** The warm-up lets the boats reach full speed, and the JIT compiler settle. */
const WARM_TICKS = 300;
/** Each side runs a second of play at a time. Short turns spread the machine's other load over both alike. */
const TURN_TICKS = 30;
const MIN_ROUNDS = 5;

/** How the tick time of a second simulation compares with that of a first. */
export interface TickComparison {
  /** The median ms a tick of each. */
  firstMs: number;
  secondMs: number;
  /** The median of the rounds' ratios, with their quartiles. */
  ratio: number;
  quartiles: [number, number];
  rounds: number;
  held: boolean;
}

export const quantile = (values: number[], share: number): number =>
  rounded(values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))] ?? 0, 3);

/** Times the two in turn, again and again, and swaps who goes first. */
export async function duel(
  first: HeadlessScene,
  second: HeadlessScene,
  seconds: number,
  signal?: AbortSignal,
): Promise<TickComparison> {
  first.time(WARM_TICKS);
  second.time(WARM_TICKS);
  const [firstMs, secondMs]: [number[], number[]] = [[], []];
  const deadline = performance.now() + seconds * 1000;
  while (firstMs.length < MIN_ROUNDS || (performance.now() < deadline && !signal?.aborted)) {
    const turns = [() => firstMs.push(first.time(TURN_TICKS)), () => secondMs.push(second.time(TURN_TICKS))];
    for (const turn of firstMs.length % 2 ? turns.reverse() : turns) turn();
    await breathe();
  }
  const ratios = secondMs.map((ms, round) => ms / (firstMs[round] as number));
  return {
    firstMs: quantile(firstMs, 0.5),
    secondMs: quantile(secondMs, 0.5),
    ratio: quantile(ratios, 0.5),
    quartiles: [quantile(ratios, 0.25), quantile(ratios, 0.75)],
    rounds: ratios.length,
    held: first.held && second.held,
  };
}
