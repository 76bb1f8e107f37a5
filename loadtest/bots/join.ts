import { type Bot, nameOf } from "../plan.ts";
import type { BotClient } from "./bot-client.ts";
import { FullClient } from "./full-client.ts";
import { LightClient } from "./light-client.ts";
import type { WorkerMetrics } from "./worker-metrics.ts";

/** Connects a bot for the whole run: it does not come back if its connection is lost. Rejects with a `Failure`. */
export function joinOnce(bot: Bot, world: string, metrics: WorkerMetrics): Promise<BotClient> {
  const options = { world, name: nameOf(bot) };
  return bot.decodes
    ? FullClient.join(metrics.addMeter(), { ...options, reconnectMs: 0 })
    : LightClient.join(metrics.addMeter(), options);
}
