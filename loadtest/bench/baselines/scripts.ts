import { BlindSocket } from "../../bots/blind-socket.ts";
import type { Ledger } from "../../bots/ledger.ts";
import { LightClient } from "../../bots/light-client.ts";
import { nameOf, type Party } from "../../plan.ts";
import { seeded } from "../../random.ts";
import { markOf, roleAt, startOf } from "../../regatta/course.ts";
import { dutyOf, keepAt } from "../../regatta/duties.ts";
import type { Go } from "../../workers/work.ts";
import { PATCH_RATE } from "../servers/protocol.ts";
import { INPUT_LAPSE_SECONDS, type PlainJoinOptions } from "./plain-world.ts";

// The clients of the two baselines.

export async function idle({ bots }: Party, ledger: Ledger): Promise<undefined> {
  await Promise.all(bots.map(() => BlindSocket.join(ledger.enrol(), {}, false)));
}

/** The same clients as Keelson's regatta has, at the same duties, so both servers are sent the same. */
export async function crewPlainBoat({ number, bots }: Party, ledger: Ledger): Promise<Go> {
  const { seed, analog } = ledger.plan;
  const members = await Promise.all(
    bots.map(async (bot, place) => {
      const options: PlainJoinOptions = { name: nameOf(bot), start: startOf(number, seed, analog) };
      const socket = await BlindSocket.join(ledger.enrol(), options, false);
      const welcome = {
        id: bot.index,
        tick: 0,
        patchRate: PATCH_RATE,
        inputLapseSeconds: INPUT_LAPSE_SECONDS,
      };
      const duty = dutyOf(roleAt(place, analog), markOf(number), seeded(seed, bot.index));
      return { hand: new LightClient(socket, welcome), duty };
    }),
  );
  return () => {
    for (const { duty, hand } of members) if (duty) keepAt(duty, hand);
  };
}
