import type { BotClient } from "../bots/bot-client.ts";
import { joinOnce } from "../bots/join.ts";
import type { WorkerMetrics } from "../bots/worker-metrics.ts";
import { Failure } from "../failure.ts";
import type { Party } from "../plan.ts";
import { seeded } from "../random.ts";
import type { StartParty } from "../workers/work.ts";
import { Admin } from "./admin.ts";
import { aboard, CARGO, CHAIR, CREW, MAST, markOf, roleAt, type Stowed, startOf, WHEEL } from "./course.ts";
import { dutyOf, keepAt } from "./duties.ts";

async function takePlace(client: BotClient, action: "take_wheel" | "sit", target: number): Promise<void> {
  const result = await client.act(action, { target });
  if (!result.ok) throw new Failure("setup_refused", `${action} was refused: ${result.reason}`);
}

/** Builds one boat, and brings its crew aboard as they arrive. */
export async function crewBoat({ world, number, bots }: Party, metrics: WorkerMetrics): Promise<StartParty> {
  const { plan } = metrics;
  const admin = new Admin(plan, world);
  const start = startOf(number, plan.seed, plan.analog);
  const fit = (thing: Stowed, properties?: object): Promise<{ id: number }> =>
    admin.spawn(thing.prefab, aboard(start, thing), properties);

  await admin.spawn(plan.galleons ? "galleon" : "boat", start);
  const [wheel, chair] = await Promise.all([fit(WHEEL), fit(CHAIR), ...CARGO.map((thing) => fit(thing))]);
  const members = await Promise.all(
    CREW.map(async (spot, place) => {
      const role = roleAt(place, plan.analog);
      const bot = bots[place];
      if (!bot) return undefined;
      try {
        const client = await joinOnce(bot, world, metrics);
        await admin.teleport(client.id, aboard(start, spot));
        if (role === "helm") await takePlace(client, "take_wheel", wheel.id);
        if (role === "sitter") await takePlace(client, "sit", chair.id);
        return { client, duty: dutyOf(role, markOf(number), seeded(plan.seed, bot.index)) };
      } catch (error) {
        metrics.caught(error);
        return undefined;
      }
    }),
  );

  // The sail comes last, since nobody could be put aboard a moving boat. Without its helmsman it would ram the others.
  const [helm] = members;
  return async () => {
    if (helm) await fit(MAST, { open: true });
    for (const member of members) if (member?.duty) keepAt(member.duty, member.client);
  };
}
