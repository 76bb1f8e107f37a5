import { joinForGood } from "../bots/join.ts";
import type { Ledger } from "../bots/ledger.ts";
import type { Party } from "../plan.ts";
import { seeded } from "../random.ts";
import { keepAt, walking } from "../regatta/duties.ts";
import type { Go } from "../workers/work.ts";

/** Everyone stays on the island of `open-sea`, which one view covers, and everyone walks. */
export async function millAbout({ world, bots: [bot] }: Party, ledger: Ledger): Promise<Go | undefined> {
  if (!bot) return undefined;
  const hand = await joinForGood(bot, world, ledger);
  return () => keepAt(walking(seeded(ledger.plan.seed, bot.index)), hand);
}
