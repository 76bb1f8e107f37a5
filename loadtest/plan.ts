import { seeded, shuffled } from "./random.ts";

/** All that decides what a run does. It crosses to the workers, so it is plain JSON. */
export interface Plan {
  /** With no slash at the end. */
  url: string;
  scene: string;
  bots: number;
  /** The length of the measured window, which opens once every bot is in place and the warm-up is over. */
  seconds: number;
  rampSeconds: number;
  warmSeconds: number;
  /** Whether parties keep still until all of their worker's have arrived. Otherwise the load grows with the ramp. */
  standingStart: boolean;
  /** The benchmark's variant of the regatta, in which every bot walks with an analog stick, and so nobody steers. */
  analog?: boolean;
  /** The benchmark's variant of the regatta on galleons, which keep their own fittings as well. */
  galleons?: boolean;
  worlds: string[];
  workers: number;
  /** How many bots run the whole client library. */
  sample: number;
  lagMs: number;
  jitterMs: number;
  seed: number;
  adminToken?: string;
}

export interface Bot {
  /** Its place among all the bots of the run, from 0. */
  index: number;
  decodes: boolean;
}

/** Bots that arrive together, such as a boat's crew. One worker runs them all. */
export interface Party {
  world: string;
  /** Its place among the parties of its world, from 0. */
  number: number;
  startMs: number;
  bots: Bot[];
}

const NAME_PREFIX = "bot-";

export const nameOf = ({ index }: Pick<Bot, "index">): string => `${NAME_PREFIX}${index}`;

/** The index in a bot's name, or undefined for anyone else's. */
export function indexIn(name: string | undefined): number | undefined {
  const digits = name?.startsWith(NAME_PREFIX) ? name.slice(NAME_PREFIX.length) : "";
  return /^\d+$/.test(digits) ? Number(digits) : undefined;
}

export const worldNames = (first: string, count: number): string[] =>
  Array.from({ length: count }, (_, at) => (at === 0 ? first : `${first}-${at + 1}`));

/** Deals the bots into parties, and those to the worlds in turn, evenly over the ramp. */
export function partiesOf(plan: Plan, size: number): Party[] {
  const indices = Array.from({ length: plan.bots }, (_, index) => index);
  const sample = new Set(shuffled(indices, seeded(plan.seed)).slice(0, plan.sample));
  const count = Math.ceil(plan.bots / size);
  return Array.from({ length: count }, (_, at) => ({
    world: plan.worlds[at % plan.worlds.length] as string,
    number: Math.floor(at / plan.worlds.length),
    startMs: (at / count) * plan.rampSeconds * 1000,
    bots: indices.slice(at * size, (at + 1) * size).map((index) => ({ index, decodes: sample.has(index) })),
  }));
}
