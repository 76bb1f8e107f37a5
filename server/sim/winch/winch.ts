import { z } from "zod";
import { TICK_S } from "../../../shared/time.ts";
import { LINE_SLACK } from "../anchor/anchor.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { roundTo } from "../kernel/fields.ts";

/** Each start and finish runs its hook, then fires its event. */
export interface WinchHooks {
  onStartLowering(winch: Entity): void;
  onFullyLowered(winch: Entity): void;
  onStartRaising(winch: Entity): void;
  onFullyRaised(winch: Entity): void;
  /** Drops what it has brought up. */
  onUnload(winch: Entity): void;
  /** Takes the place of the water's depth. */
  depth(winch: Entity): number;
}

const rate = z.number().positive().nullable().default(null);

const data = z.object({
  line: z.number().min(0).default(0),
  motion: z.enum(["still", "lowering", "raising"]).default("still"),
  /** Line units a second. Null is the tuning's. */
  lowerRate: rate,
  raiseRate: rate,
});
type WinchData = z.output<typeof data>;

/** A line that runs at a steady speed between 0 and the depth, and may be reversed at any time. */
export const Winch: Component<WinchData, WinchHooks> = defineComponent<WinchData, WinchHooks>({
  name: "winch",
  data,
  added: (winch) => winch.addTag("winch_ready"),
  removed: (winch) => winch.removeTag("winch_ready"),
  tick: { components: runLine },
  fields: { winchLine: ({ line }) => roundTo(line, 0.05), winchMotion: ({ motion }) => motion },
});

export const winchDepth = (winch: Entity): number =>
  winch.hooks(Winch).depth?.(winch) ?? winch.world.depthAt(winch.position);

/** Like `startRaising`, it does nothing to a burnt winch. */
export function startLowering(winch: Entity): void {
  if (winch.hasTag("burnt")) return;
  winch.edit(Winch).motion = "lowering";
  winch.wake(Winch);
  winch.hooks(Winch).onStartLowering?.(winch);
  winch.emit("start_lowering_winch");
}

export function startRaising(winch: Entity): void {
  if (winch.hasTag("burnt")) return;
  winch.edit(Winch).motion = "raising";
  winch.wake(Winch);
  winch.hooks(Winch).onStartRaising?.(winch);
  winch.emit("start_raising_winch");
}

/** Has a winch drop what it has brought up. */
export function unloadWinch(winch: Entity): void {
  winch.hooks(Winch).onUnload?.(winch);
}

function runLine(winch: Entity): void {
  const { motion } = winch.get(Winch);
  if (motion === "still") {
    winch.sleep(Winch);
    return;
  }
  const data = winch.edit(Winch);
  const defaults = winch.world.tuning.winch;
  if (motion === "lowering") {
    const depth = winchDepth(winch);
    data.line += (data.lowerRate ?? defaults.lowerRate) * TICK_S;
    if (data.line < depth - LINE_SLACK) return;
    Object.assign(data, { line: depth, motion: "still" });
    winch.hooks(Winch).onFullyLowered?.(winch);
    winch.emit("winch_fully_lowered");
  } else {
    data.line -= (data.raiseRate ?? defaults.raiseRate) * TICK_S;
    if (data.line > LINE_SLACK) return;
    Object.assign(data, { line: 0, motion: "still" });
    winch.hooks(Winch).onFullyRaised?.(winch);
    winch.emit("winch_fully_raised");
  }
}
