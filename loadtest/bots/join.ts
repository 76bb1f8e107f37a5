import { type Bot, nameOf } from "../plan.ts";
import { FullClient } from "./full-client.ts";
import type { Hand } from "./hand.ts";
import type { Ledger } from "./ledger.ts";
import { LightClient } from "./light-client.ts";

/** Connects a bot for the whole run: it does not come back if its line is lost. Rejects with a `Failure`. */
export function joinForGood(bot: Bot, world: string, ledger: Ledger): Promise<Hand> {
  const options = { world, name: nameOf(bot) };
  return bot.decodes
    ? FullClient.join(ledger.enrol(), { ...options, reconnectMs: 0 })
    : LightClient.join(ledger.enrol(), options);
}
