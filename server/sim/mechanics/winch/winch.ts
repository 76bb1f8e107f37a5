import type { Action, Component, Entity, Refusal } from "../../kernel/index.ts";
import { announceTags, defineComponent, roundTo, TICK_S, trackPrevious, z } from "../../kernel/index.ts";

/** Tolerance for the rounding error that builds up as a line runs a tick at a time. */
export const LINE_SLACK = 1e-9;

/** Each start and finish runs its hook, then fires its event. */
export interface WinchHooks {
  onStartLowering(winch: Entity): void;
  onFullyLowered(winch: Entity): void;
  onStartRaising(winch: Entity): void;
  onFullyRaised(winch: Entity): void;
  /** Drops what it has brought up. It runs for `unloadWinch`, and when a winch that holds something is removed. */
  onUnload(winch: Entity): void;
  /** Takes the place of the water's depth. If it returns nothing, the depth is 0. */
  depth(winch: Entity): number;
}

/** What a component such as the claw adds to any winch that has it. */
interface Attachment extends Partial<WinchHooks> {
  whyNotLower(winch: Entity): Refusal;
  whyNotUnload(winch: Entity): Refusal;
  /** Line units a second, unless the winch has a `raiseRate` of its own. */
  raiseRate(winch: Entity): number;
}

const STAGES = {
  lowering: { motion: "lowering", hook: "onStartLowering", event: "start_lowering_winch" },
  lowered: { motion: "still", hook: "onFullyLowered", event: "winch_fully_lowered" },
  raising: { motion: "raising", hook: "onStartRaising", event: "start_raising_winch" },
  raised: { motion: "still", hook: "onFullyRaised", event: "winch_fully_raised" },
} as const;

/** Remembers the last `motion` whose event has fired, so that `changed` can recognise a game's edit. */
const previousMotion = trackPrevious<WinchData["motion"]>();

/** The rules that a component gives every winch that has it. They come before those of the prefab's own hooks. */
export const attachments = new Map<Component<unknown>, Attachment>();

function attachmentOf(winch: Entity): Attachment | undefined {
  for (const [component, attachment] of attachments) if (winch.has(component)) return attachment;
  return undefined;
}

/** Sets the line's motion, runs the hooks of that start or finish, and then fires its event. */
function enter(winch: Entity, stage: keyof typeof STAGES): void {
  const { motion, hook, event } = STAGES[stage];
  winch.edit(Winch).motion = motion;
  previousMotion(winch, motion);
  winch.wake(Winch);
  announceTags(winch);
  attachmentOf(winch)?.[hook]?.(winch);
  winch.hooks(Winch)[hook]?.(winch);
  winch.emit(event);
}

const rate = z.number().positive().nullable().default(null);

const data = z.object({
  line: z.number().min(0).default(0),
  motion: z.enum(["still", "lowering", "raising"]).default("still"),
  /** Both rates are in line units a second. Null means the tuning's rate. */
  lowerRate: rate,
  raiseRate: rate,
});
type WinchData = z.output<typeof data>;

/**
 * Gives an entity a line that runs at a steady speed between 0 and the water's depth. The line can be reversed at any
 * time. Add `Claw` to bring up salvage with it.
 *
 * - `line` is how much line is out, in line units.
 * - `motion` is `still`, `lowering` or `raising`. An edit that starts the line runs the hook and fires the event of
 *   that start.
 * - `lowerRate` and `raiseRate` are in line units a second, or null for the tuning's rates.
 *
 * A prefab can give these hooks, which each take the winch:
 *
 * - `onStartLowering`, `onFullyLowered`, `onStartRaising` and `onFullyRaised` each run just before the matching event.
 * - `onUnload` drops the load. It runs for `unloadWinch`, and when a winch that holds something is removed.
 * - `depth` returns a depth to use in place of the water's. If it returns nothing, the depth is 0.
 */
export const Winch: Component<WinchData, WinchHooks> = defineComponent<WinchData, WinchHooks>({
  name: "winch",
  data,
  hookResults: {
    depth: z.custom(
      (depth) => depth === null || (typeof depth === "number" && depth >= 0),
      "a depth is 0 or more",
    ),
  },
  tags: { winch_ready: isReady },
  added: (winch, { motion }) => void previousMotion(winch, motion),
  changed(winch, { motion }) {
    const edited = previousMotion(winch, motion) !== motion;
    if (motion === "still") return;
    if (winch.hasTag("burnt")) winch.edit(Winch).motion = "still";
    else if (edited) enter(winch, motion);
    else winch.wake(Winch);
  },
  tick: { components: runLine },
  on: { onremove: unloadAny },
  fields: { winchLine: ({ line }) => roundTo(line, 0.05), winchMotion: ({ motion }) => motion },
});

function isReady({ line, motion }: WinchData, winch: Entity): boolean {
  return line === 0 && motion === "still" && winch.held.length === 0 && !winch.hasTag("burnt");
}

/**
 * Returns how far a winch's line can run out, in line units. Throws if its `depth` hook returns a negative number or
 * NaN.
 */
export function winchDepth(winch: Entity): number {
  const depth = winch.hooks(Winch).depth ?? attachmentOf(winch)?.depth;
  return depth ? (depth(winch) ?? 0) : winch.world.depthAt(winch.position);
}

/** Runs the prefab's `onUnload` hook, if the winch holds anything. */
export function unloadAny(winch: Entity): void {
  if (winch.held.length > 0) winch.hooks(Winch).onUnload?.(winch);
}

function whyNotWork(winch: Entity): Refusal {
  if (!winch.has(Winch)) throw new Error(`${winch} has no component "${Winch.name}"`);
  return winch.hasTag("burnt") ? "burnt" : undefined;
}

// The next three give a `Refusal`, but a program may also return their result where `void` is wanted.
type RefusalOrVoid = ReturnType<Action["run"]>;

/**
 * Starts to run a winch's line out. Throws if the entity is not a winch.
 *
 * Refuses with `burnt`. A winch with a claw also refuses with `not_aboard`, or with `not_ready` while it is loaded.
 */
export function startLowering<Result extends RefusalOrVoid = Refusal>(winch: Entity): Result;
export function startLowering(winch: Entity): Refusal {
  const refusal = whyNotWork(winch) ?? attachmentOf(winch)?.whyNotLower(winch);
  if (!refusal) enter(winch, "lowering");
  return refusal;
}

/** Starts to wind a winch's line in. Refuses with `burnt`, and throws if the entity is not a winch. */
export function startRaising<Result extends RefusalOrVoid = Refusal>(winch: Entity): Result;
export function startRaising(winch: Entity): Refusal {
  const refusal = whyNotWork(winch);
  if (!refusal) enter(winch, "raising");
  return refusal;
}

/**
 * Makes a winch drop what it has brought up. Throws if the entity is not a winch.
 *
 * Refuses with `burnt`. A winch with a claw also refuses with `empty` or `in_transit`.
 */
export function unloadWinch<Result extends RefusalOrVoid = Refusal>(winch: Entity): Result;
export function unloadWinch(winch: Entity): Refusal {
  const attachment = attachmentOf(winch);
  const refusal = whyNotWork(winch) ?? attachment?.whyNotUnload(winch);
  if (refusal) return refusal;
  (winch.hooks(Winch).onUnload ?? attachment?.onUnload)?.(winch);
  return undefined;
}

function runLine(winch: Entity): void {
  const { line, motion, lowerRate, raiseRate } = winch.get(Winch);
  const defaults = winch.world.tuning.winch;
  if (motion === "lowering") {
    const depth = winchDepth(winch);
    const next = line + (lowerRate ?? defaults.lowerRate) * TICK_S;
    winch.edit(Winch).line = next < depth - LINE_SLACK ? next : depth;
    if (next >= depth - LINE_SLACK) enter(winch, "lowered");
  } else if (motion === "raising") {
    const next = line - (raiseRate ?? attachmentOf(winch)?.raiseRate(winch) ?? defaults.raiseRate) * TICK_S;
    winch.edit(Winch).line = next > LINE_SLACK ? next : 0;
    if (next <= LINE_SLACK) enter(winch, "raised");
  } else winch.sleep(Winch);
}
