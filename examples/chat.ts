// Chat for a whole world, with a rate limit. What is said is passed on as it was typed, so a page must show it as text.
import * as sim from "keelson/sim";

declare module "keelson/sim" {
  interface Actions {
    say: { text: string };
  }
  interface Reasons {
    too_chatty: true;
  }
  interface GameEvents {
    said: { from: string; text: string };
  }
}

const MAX_LENGTH = 200;
/** A player may say this many lines at once, and then one for each interval. */
const BURST = 3;
const INTERVAL_TICKS = sim.ticksIn(2);

/** Line breaks, control characters and direction overrides would let a line forge the ones around it. */
const ONE_PLAIN_LINE = /^[^\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+$/u;
const VISIBLE = /[^\s\p{Default_Ignorable_Code_Point}]/u;

// It is on the player and not on its connection, so that joining again earns nothing.
const Speaker = sim.defineComponent({
  name: "chat.speaker",
  data: sim.z.object({ restedAt: sim.z.int().default(0) }),
});

/** The ticks until a player has its whole burst back. */
const debtOf = (player: sim.Entity): number =>
  Math.max(0, (player.find(Speaker)?.restedAt ?? 0) - player.world.tick);

const say = sim.defineAction({
  name: "say",
  args: sim.z.object({ text: sim.z.string().trim().max(MAX_LENGTH).regex(ONE_PLAIN_LINE).regex(VISIBLE) }),
  keepsPlace: true,
  whileBusy: true,
  whyNot: ({ actor }) => (debtOf(actor) > (BURST - 1) * INTERVAL_TICKS ? "too_chatty" : undefined),
  run({ actor, args: { text } }) {
    if (!actor.has(Speaker)) actor.add(Speaker);
    actor.edit(Speaker).restedAt = actor.world.tick + debtOf(actor) + INTERVAL_TICKS;
    // The name goes along, since most who hear it cannot see the speaker.
    actor.emit("said", { from: actor.name ?? "guest", text });
  },
});

export default sim.definePlugin({
  name: "chat",
  components: [Speaker],
  actions: [say],
  events: { said: "world" },
});
