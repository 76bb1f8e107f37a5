import type { Hand } from "../bots/hand.ts";
import { joinForGood } from "../bots/join.ts";
import type { Ledger } from "../bots/ledger.ts";
import { Failure } from "../failure.ts";
import type { Party } from "../plan.ts";
import { seeded } from "../random.ts";
import type { Go } from "../workers/work.ts";
import { Admin } from "./admin.ts";
import { aboard, CARGO, CHAIR, CREW, MAST, markOf, roleAt, type Stowed, startOf, WHEEL } from "./course.ts";
import { dutyOf, keepAt } from "./duties.ts";

async function takePlace(hand: Hand, action: "take_wheel" | "sit", target: number): Promise<void> {
  const result = await hand.act(action, { target });
  if (!result.ok) throw new Failure("setup_refused", `${action} was refused: ${result.reason}`);
}

/** Builds one boat, and brings its crew aboard as they arrive. */
export async function crewBoat({ world, number, bots }: Party, ledger: Ledger): Promise<Go> {
  const { plan } = ledger;
  const admin = new Admin(plan, world);
  const start = startOf(number, plan.seed, plan.analog);
  const fit = (thing: Stowed, properties?: object): Promise<{ id: number }> =>
    admin.spawn(thing.prefab, aboard(start, thing), properties);

  await admin.spawn("boat", start);
  const [wheel, chair] = await Promise.all([fit(WHEEL), fit(CHAIR), ...CARGO.map((thing) => fit(thing))]);
  const members = await Promise.all(
    CREW.map(async (spot, place) => {
      const role = roleAt(place, plan.analog);
      const bot = bots[place];
      if (!bot) return undefined;
      try {
        const hand = await joinForGood(bot, world, ledger);
        await admin.teleport(hand.id, aboard(start, spot));
        if (role === "helm") await takePlace(hand, "take_wheel", wheel.id);
        if (role === "sitter") await takePlace(hand, "sit", chair.id);
        return { hand, duty: dutyOf(role, markOf(number), seeded(plan.seed, bot.index)) };
      } catch (error) {
        ledger.caught(error);
        return undefined;
      }
    }),
  );

  // The sail comes last, since nobody could be put aboard a moving boat. Without its helmsman it would ram the others.
  const [helm] = members;
  return async () => {
    if (helm) await fit(MAST, { open: true });
    for (const member of members) if (member?.duty) keepAt(member.duty, member.hand);
  };
}
