import type { Action, Component, Entity, Refusal } from "../../kernel/index.ts";
import { defineComponent, roundTo, TICK_S, z } from "../../kernel/index.ts";

/** A line that is run out a tick at a time misses a whole number by this much. */
export const LINE_SLACK = 1e-9;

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

/** What a component such as the claw adds to any winch that has it. */
export interface Attachment extends Partial<WinchHooks> {
  whyNotLower(winch: Entity): Refusal;
  whyNotUnload(winch: Entity): Refusal;
}

const attachments = new Map<Component<unknown>, Attachment>();

/** Gives every winch that has a component these rules, beneath its prefab's own hooks. */
export function defineAttachment(component: Component<unknown>, attachment: Attachment): void {
  attachments.set(component, attachment);
}

function attachmentOf(winch: Entity): Attachment | undefined {
  for (const [component, attachment] of attachments) if (winch.has(component)) return attachment;
  return undefined;
}

function runHooks(winch: Entity, name: Exclude<keyof WinchHooks, "depth" | "onUnload">): void {
  refreshReady(winch);
  attachmentOf(winch)?.[name]?.(winch);
  winch.hooks(Winch)[name]?.(winch);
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
  hookResults: {
    depth: z.custom(
      (depth) => depth === null || (typeof depth === "number" && depth >= 0),
      "a depth is 0 or more",
    ),
  },
  added: refreshReady,
  changed(winch, { motion }) {
    if (motion !== "still" && winch.hasTag("burnt")) winch.edit(Winch).motion = "still";
    else if (motion !== "still") winch.wake(Winch);
    refreshReady(winch);
  },
  removed: (winch) => winch.removeTag("winch_ready"),
  tick: { components: runLine },
  fields: { winchLine: ({ line }) => roundTo(line, 0.05), winchMotion: ({ motion }) => motion },
});

export function isReady(winch: Entity): boolean {
  const { line, motion } = winch.get(Winch);
  const empty = winch.held.every((load) => load.removed);
  return line === 0 && motion === "still" && empty && !winch.hasTag("burnt");
}

export function refreshReady(winch: Entity): void {
  if (winch.has(Winch)) winch.setTag("winch_ready", isReady(winch));
}

/** How far a winch's line runs out. Throws if its `depth` hook gives a negative number or NaN. */
export function winchDepth(winch: Entity): number {
  return (
    winch.hooks(Winch).depth?.(winch) ??
    attachmentOf(winch)?.depth?.(winch) ??
    winch.world.depthAt(winch.position)
  );
}

function whyNotWork(winch: Entity): Refusal {
  if (!winch.has(Winch)) throw new Error(`${winch} has no component "${Winch.name}"`);
  return winch.hasTag("burnt") ? "burnt" : undefined;
}

// The next three give a `Refusal`, but a program may also return their result where `void` is wanted.
type RefusalOrVoid = ReturnType<Action["run"]>;

/** Runs the line out. Refuses `burnt`, and for a claw `not_aboard`, or `not_ready` when loaded. Throws for no winch. */
export function startLowering<Result extends RefusalOrVoid = Refusal>(winch: Entity): Result;
export function startLowering(winch: Entity): Refusal {
  const refusal = whyNotWork(winch) ?? attachmentOf(winch)?.whyNotLower(winch);
  if (refusal) return refusal;
  winch.edit(Winch).motion = "lowering";
  winch.wake(Winch);
  runHooks(winch, "onStartLowering");
  winch.emit("start_lowering_winch");
  return undefined;
}

/** Runs the line in. Refuses `burnt`. Throws for no winch. */
export function startRaising<Result extends RefusalOrVoid = Refusal>(winch: Entity): Result;
export function startRaising(winch: Entity): Refusal {
  const refusal = whyNotWork(winch);
  if (refusal) return refusal;
  winch.edit(Winch).motion = "raising";
  winch.wake(Winch);
  runHooks(winch, "onStartRaising");
  winch.emit("start_raising_winch");
  return undefined;
}

/** Has a winch drop what it has brought up. Refuses `burnt`, and for a claw `empty` or `in_transit`. Throws for no winch. */
export function unloadWinch<Result extends RefusalOrVoid = Refusal>(winch: Entity): Result;
export function unloadWinch(winch: Entity): Refusal {
  const attachment = attachmentOf(winch);
  const refusal = whyNotWork(winch) ?? attachment?.whyNotUnload(winch);
  if (refusal) return refusal;
  (winch.hooks(Winch).onUnload ?? attachment?.onUnload)?.(winch);
  refreshReady(winch);
  return undefined;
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
    runHooks(winch, "onFullyLowered");
    winch.emit("winch_fully_lowered");
  } else {
    data.line -= (data.raiseRate ?? defaults.raiseRate) * TICK_S;
    if (data.line > LINE_SLACK) return;
    Object.assign(data, { line: 0, motion: "still" });
    runHooks(winch, "onFullyRaised");
    winch.emit("winch_fully_raised");
  }
}
