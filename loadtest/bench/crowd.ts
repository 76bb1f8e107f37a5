import { joinOnce } from "../bots/join.ts";
import type { WorkerMetrics } from "../bots/worker-metrics.ts";
import type { Party } from "../plan.ts";
import { seeded } from "../random.ts";
import { keepAt, walking } from "../regatta/duties.ts";
import type { StartParty } from "../workers/work.ts";

/** Everyone stands on the island of `open-sea`, and nothing moves. */
export async function standStill({ world, bots }: Party, metrics: WorkerMetrics): Promise<undefined> {
  await Promise.all(bots.map((bot) => joinOnce(bot, world, metrics)));
}

/** Everyone stays on the island of `open-sea`, which one view covers, and everyone walks. */
export async function walkInCrowd(
  { world, bots: [bot] }: Party,
  metrics: WorkerMetrics,
): Promise<StartParty | undefined> {
  if (!bot) return undefined;
  const client = await joinOnce(bot, world, metrics);
  return () => keepAt(walking(seeded(metrics.plan.seed, bot.index)), client);
}
