import { availableParallelism } from "node:os";
import { readUrl } from "../client-sdk/net/address.ts";
import { WORLD_NAME } from "../shared/protocol.ts";
import { type Plan, worldNames } from "./plan.ts";
import { CREW_SIZE, MAX_BOATS } from "./regatta/course.ts";

/** What a user asks for. What is left out follows from the rest. */
export interface PlanOptions {
  url: string;
  scene: "regatta" | "voyage";
  bots: number;
  seconds: number;
  ramp?: number;
  warmUp?: number;
  standingStart?: boolean;
  world?: string;
  worlds?: number;
  workers?: number;
  sample?: number;
  lag?: number;
  jitter?: number;
  seed?: number;
}

const DEFAULT_SAMPLE = 20;
const ARRIVALS_PER_SECOND = { regatta: 100, voyage: 20 };
/** A voyager decodes all that its harbour's other bots do, so few fit on a core. */
const BOTS_PER_WORKER = { regatta: 1000, voyage: 50 };

/** Throws, with words for the user, if the options do not go together. */
export function planOf(options: PlanOptions, adminToken?: string): Plan {
  const { scene, bots, seconds, world = scene, worlds = 1, lag = 0, jitter = 0, seed = 1 } = options;
  const regatta = scene === "regatta";
  const parties = regatta ? Math.ceil(bots / CREW_SIZE) : bots;
  const names = worldNames(world, worlds);
  if (!names.every((name) => WORLD_NAME.test(name)))
    throw new Error("--world must be up to 64 letters, digits, dots, dashes or underscores");
  if (worlds > parties) throw new Error(`--worlds ${worlds} is more than ${bots} bots can fill`);
  if (jitter > lag) throw new Error("--jitter cannot be more than --lag");
  if (regatta) {
    if (!adminToken)
      throw new Error("The regatta is set up through the admin routes: set ADMIN_TOKEN to the server's");
    if (!world.startsWith("regatta"))
      throw new Error('The regatta clears its world, so --world must start with "regatta"');
    if (parties > MAX_BOATS * worlds)
      throw new Error(`A regatta holds ${MAX_BOATS * CREW_SIZE} bots in a world: add --worlds`);
  } else if (options.sample !== undefined) {
    throw new Error("--sample is for the regatta: a voyage chooses its own light bots");
  }
  // A core is left for the server, which is often on the same machine.
  const spareCores = Math.max(1, availableParallelism() - 1);
  return {
    url: readUrl(options.url),
    scene,
    bots,
    seconds,
    rampSeconds: options.ramp ?? bots / ARRIVALS_PER_SECOND[scene],
    // Boats take this long to reach full speed.
    warmSeconds: options.warmUp ?? (regatta ? 5 : 0),
    standingStart: options.standingStart ?? false,
    worlds: names,
    workers: Math.min(
      parties,
      options.workers ?? Math.min(spareCores, Math.ceil(bots / BOTS_PER_WORKER[scene])),
    ),
    sample: regatta ? Math.min(bots, options.sample ?? DEFAULT_SAMPLE) : bots,
    lagMs: lag,
    jitterMs: jitter,
    seed,
    adminToken: regatta ? adminToken : undefined,
  };
}
