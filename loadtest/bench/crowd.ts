import { joinForGood } from "../bots/join.ts";
import type { Ledger } from "../bots/ledger.ts";
import type { Party } from "../plan.ts";
import { seeded } from "../random.ts";
import { keepAt, walking } from "../regatta/duties.ts";

/** Everyone stays on the island of `open-sea`, which one view covers, and everyone walks. */
export async function millAbout({ world, bots }: Party, ledger: Ledger): Promise<void> {
  for (const bot of bots)
    keepAt(walking(seeded(ledger.plan.seed, bot.index)), await joinForGood(bot, world, ledger));
}
