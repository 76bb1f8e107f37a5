import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Component, Entity, Refusal } from "../../kernel/index.ts";
import {
  defineComponent,
  defineTimer,
  distance,
  encloses,
  ORIGIN,
  stow,
  towards,
  unstow,
  z,
} from "../../kernel/index.ts";
import { boatOf, Drag } from "../boats/index.ts";
import { attachments, LINE_SLACK, startRaising, unloadAny, Winch } from "./winch.ts";

const UNLOAD_U = 1;

/** Marks salvage that hangs in mid-water at this depth, and does not lie on the bottom. */
export const Hanging = defineComponent({ name: "hanging", data: z.object({ depth: z.number().min(0) }) });

const Rise = defineTimer({ name: "claw.rise", run: (winch) => startRaising(winch) });
const LetGo = defineTimer({ name: "claw.let_go", run: (winch) => winch.drop(Drag) });

export const Claw: Component<{ leavesRaiseRate: boolean }> = defineComponent({
  name: "claw",
  // Earlier releases wrote the claw's rate into `raiseRate`. Their saves lack this flag.
  data: z.object({ leavesRaiseRate: z.boolean().default(false) }),
  requires: [Winch],
  timers: [Rise, LetGo],
  added(winch) {
    winch.edit(Winch).lowerRate ??= winch.world.tuning.claw.lowerRate;
    winch.edit(Claw).leavesRaiseRate = true;
  },
  changed(winch) {
    const { line, motion } = winch.get(Winch);
    if (winch.hasTag("burnt") && (line > 0 || winch.held.length > 0)) burnOut(winch);
    else if (motion === "lowering") winch.wake(Claw);
    if (winch.held.length > 0 || winch.timeLeft(LetGo) === undefined) return;
    // The winch's catch has been taken from it, so nothing is left to drag or to let go.
    winch.stopTimer(LetGo);
    winch.drop(Drag);
  },
  removed(winch) {
    winch.drop(Drag);
    // A winch that is being removed has run its hook already.
    if (!winch.removed) unloadAny(winch);
    dropLoad(winch);
  },
  tick: { components: catchInPassing },
  on: { onburnt: burnOut },
  fields: { winchLoad: (_, winch) => winch.held[0]?.prefab },
});

attachments.set(Claw, {
  whyNotLower(winch) {
    if (!boatOf(winch)) return "not_aboard";
    return winch.held.length > 0 ? "not_ready" : undefined;
  },
  whyNotUnload,
  depth: (winch) => Math.max(winch.world.depthAt(winch.position), winch.world.tuning.claw.minDepth),
  onFullyLowered(winch) {
    const { dragSeconds, loadedPauseSeconds, emptyPauseSeconds } = winch.world.tuning.claw;
    const caught = grab(winch, () => true);
    winch.startTimer(Rise, caught ? loadedPauseSeconds : emptyPauseSeconds);
    if (!caught) return;
    winch.add(Drag);
    winch.startTimer(LetGo, dragSeconds);
  },
  onStartRaising: forgetSavedRate,
  raiseRate: ({ held, world }) => world.tuning.claw[held.length > 0 ? "loadedRaiseRate" : "emptyRaiseRate"],
  onUnload: dropLoad,
});

/** Clears a rate that an earlier release's claw left behind, so that it does not pass for the game's own. */
function forgetSavedRate(winch: Entity): void {
  if (winch.get(Claw).leavesRaiseRate) return;
  const { loadedRaiseRate, emptyRaiseRate } = winch.world.tuning.claw;
  const data = winch.edit(Winch);
  if (data.raiseRate === loadedRaiseRate || data.raiseRate === emptyRaiseRate) data.raiseRate = null;
  winch.edit(Claw).leavesRaiseRate = true;
}

function grab(winch: Entity, reached: (salvage: Entity) => boolean): boolean {
  if (winch.held.length > 0 || winch.inLimbo) return false;
  const here = winch.position;
  const nearest = winch.world
    .near(here, winch.world.tuning.claw.catchRadius)
    .filter((entity) => entity.hasTag("salvage") && !encloses(entity, winch) && reached(entity))
    .sort((a, b) => distance(a.position, here) - distance(b.position, here));
  for (const salvage of nearest) {
    // A platform with a player aboard cannot be stowed.
    if (stow(salvage, winch)) continue;
    salvage.drop(Hanging);
    winch.emit("salvage_caught", { salvage: salvage.id });
    return true;
  }
  return false;
}

function catchInPassing(winch: Entity): void {
  const { line, motion } = winch.get(Winch);
  const isPassed = (salvage: Entity): boolean =>
    salvage.has(Hanging) && line + LINE_SLACK >= salvage.get(Hanging).depth;
  if (motion !== "lowering") winch.sleep(Claw);
  else if (grab(winch, isPassed)) startRaising(winch);
}

/** Puts what the claw holds on deck, inboard of the winch. */
function dropLoad(winch: Entity): void {
  const spot = convertPoint(winch.platform ? towards(winch, ORIGIN, UNLOAD_U) : winch, winch.platform, WORLD);
  for (const load of winch.held) unstow(load, spot);
}

function burnOut(winch: Entity): void {
  Object.assign(winch.edit(Winch), { line: 0, motion: "still" });
  winch.stopTimer(Rise);
  unloadAny(winch);
  dropLoad(winch);
}

export function whyNotDive(winch: Entity): Refusal {
  if (!winch.has(Claw)) return "wrong_target";
  if (winch.hasTag("burnt")) return "burnt";
  if (!boatOf(winch)) return "not_aboard";
  return winch.hasTag("winch_ready") ? undefined : "not_ready";
}

export function whyNotUnload(winch: Entity): Refusal {
  if (!winch.has(Winch)) return "wrong_target";
  if (winch.held.length === 0) return "empty";
  return winch.get(Winch).line > 0 ? "in_transit" : undefined;
}
