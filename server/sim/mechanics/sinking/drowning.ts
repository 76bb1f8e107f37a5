import type { Component, Entity, Point, Timer, World } from "../../kernel/index.ts";
import {
  announceTags,
  defineComponent,
  defineTimer,
  isPinned,
  nearestShores,
  pointArgs,
  release,
  unstow,
  z,
} from "../../kernel/index.ts";
import { carried, inHand } from "../items/index.ts";
import { isAtSea } from "../items/item.ts";
import { addWetness, Health, setHealth } from "../vitals/index.ts";
import { cancelHop, groundNear, Leap, Walker } from "../walking/index.ts";

const NEAREST_REGIONS = 4;
const SAFE_AT_SEA: readonly string[] = ["invincible", "amphibious"];

const WashAshore = defineTimer({ name: "drownable.wash_ashore", run: washAshore });

const Wake = defineTimer({
  name: "drownable.wake",
  run(victim) {
    recover(victim);
    victim.emit("on_washed_ashore");
  },
});

const isRunning = (victim: Entity, timer: Timer): boolean => victim.timeLeft(timer) !== undefined;

const data = z.object({
  /** Where a drowning character will wash up. */
  shore: pointArgs.nullable().default(null),
  shallow: z.boolean().default(false),
});

/** A character that drowns with open water underfoot. It has the tag `drowning` from then until it wakes. */
export const Drownable: Component<z.output<typeof data>> = defineComponent({
  name: "drownable",
  data,
  requires: [Walker],
  timers: [WashAshore, Wake],
  tags: {
    drowning: (_, victim) => isRunning(victim, WashAshore) || isRunning(victim, Wake),
    washed_ashore: (_, victim) => isRunning(victim, Wake),
  },
  added(victim) {
    if (!victim.platform && !victim.world.terrain.isLand(victim.position)) victim.world.unsettle(victim);
  },
  on: {
    settled(victim, { on }) {
      if (on === "water") drown(victim);
    },
    // A character that is moved out of the water stops drowning at once.
    teleported(victim) {
      if (!isAtSea(victim) || victim.hasTag("washed_ashore")) recover(victim);
    },
    took_place(victim, place) {
      if (isPinned(place)) recover(victim);
    },
    enterlimbo: recover,
    tag_removed(victim, tag) {
      if (SAFE_AT_SEA.includes(tag)) victim.world.unsettle(victim);
    },
  },
});

function recover(victim: Entity): void {
  if (!victim.hasTag("drowning") && victim.get(Drownable).shore === null) return;
  victim.stopTimer(WashAshore);
  victim.stopTimer(Wake);
  victim.edit(Drownable).shore = null;
  announceTags(victim);
}

/** Starts a character drowning. `shore` is given when a crew goes down together, so that all wash up in one place. */
export function drown(victim: Entity, shore?: Point): void {
  if (victim.hasTag("drowning") || SAFE_AT_SEA.some((tag) => victim.hasTag(tag))) return;
  const { world, position } = victim;
  const { drownSeconds, stacksPerLoss, shallowStacksPerLoss } = world.tuning.sinking;
  const shallow = world.terrain.kindAt(position) === "shallow";
  release(victim, "interrupted");
  victim.drop(Leap);
  cancelHop(victim);
  Object.assign(victim.edit(Drownable), {
    shore: shore ? { ...shore } : pickShore(world, position),
    shallow,
  });
  victim.startTimer(WashAshore, drownSeconds);
  announceTags(victim);

  const tool = inHand(victim);
  if (tool) unstow(tool, position);
  const losses = Math.floor(carried(victim).length / (shallow ? shallowStacksPerLoss : stacksPerLoss));
  for (let lost = 0; lost < losses; lost++) {
    const stack = world.random.pick(carried(victim));
    if (stack) unstow(stack, position);
  }
}

function washAshore(victim: Entity): void {
  const { sinking } = victim.world.tuning;
  const { shore, shallow } = victim.get(Drownable);
  // The timer keeps the tag `drowning` on during the teleport, or the victim would settle ashore before it wakes.
  victim.startTimer(WashAshore, 0);
  victim.teleport(groundNear(victim, shore ?? pickShore(victim.world, victim.position)));
  victim.stopTimer(WashAshore);
  victim.startTimer(Wake, sinking.wakeSeconds);
  announceTags(victim);

  const share = shallow ? sinking.shallowFactor : 1;
  addWetness(victim, sinking.wetness * share);
  const health = victim.find(Health)?.value ?? 0;
  if (health > sinking.healthFloor)
    setHealth(victim, Math.max(sinking.healthFloor, health - sinking.healthLoss * share));
}

/** Where the sea carries someone: one of the four nearest land regions, or from the shallows the nearest. */
export function pickShore(world: World, from: Point): Point {
  const nearby = ["shallow", "land"].includes(world.terrain.kindAt(from));
  const shores = nearestShores(world.terrain, from).slice(0, nearby ? 1 : NEAREST_REGIONS);
  return world.random.pick(shores) ?? { x: from.x, z: from.z };
}
