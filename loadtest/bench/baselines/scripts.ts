import { LightClient } from "../../bots/light-client.ts";
import { RawConnection } from "../../bots/raw-connection.ts";
import type { WorkerMetrics } from "../../bots/worker-metrics.ts";
import { nameOf, type Party } from "../../plan.ts";
import { seeded } from "../../random.ts";
import { markOf, roleAt, startOf } from "../../regatta/course.ts";
import { dutyOf, keepAt } from "../../regatta/duties.ts";
import type { StartParty } from "../../workers/work.ts";
import { INPUT_LAPSE_SECONDS, type PlainJoinOptions } from "./plain-world.ts";

// The clients of the two baselines.

export async function idle({ bots }: Party, metrics: WorkerMetrics): Promise<undefined> {
  await Promise.all(bots.map(() => RawConnection.join(metrics.addMeter(), {}, false)));
}

/** The same hands as Keelson's regatta has, on ordinary clients, which send every change of direction. */
export async function crewPlainBoat({ number, bots }: Party, metrics: WorkerMetrics): Promise<StartParty> {
  const { seed, analog } = metrics.plan;
  const members = await Promise.all(
    bots.map(async (bot, place) => {
      const options: PlainJoinOptions = { name: nameOf(bot), start: startOf(number, seed, analog) };
      const socket = await RawConnection.join(metrics.addMeter(), options, false);
      const welcome = {
        id: bot.index,
        inputLapseSeconds: INPUT_LAPSE_SECONDS,
      };
      const duty = dutyOf(roleAt(place, analog), markOf(number), seeded(seed, bot.index));
      return { client: new LightClient(socket, welcome, { sendsEveryChange: true }), duty };
    }),
  );
  return () => {
    for (const { duty, client } of members) if (duty) keepAt(duty, client);
  };
}
