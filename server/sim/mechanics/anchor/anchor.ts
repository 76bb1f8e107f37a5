import type { Component, Entity, Refusal } from "../../kernel/index.ts";
import {
  defineComponent,
  definePlace,
  occupantsOf,
  occupy,
  releaseAll,
  roundTo,
  TICK_S,
  z,
} from "../../kernel/index.ts";
import { boatOf, Drag } from "../boats/index.ts";

/** Sums of thirtieths miss a whole number by this much. */
const LINE_SLACK = 1e-9;

const data = z.object({
  /** `moving` rises while anyone hauls, and otherwise falls. */
  state: z.enum(["up", "moving", "down"]).default("up"),
  /** Line out, in line units. */
  line: z.number().min(0).default(0),
  /** The depth last sounded. Clients are sent this, since a field may depend only on its entity's own data. */
  depth: z.number().min(0).nullable().default(null),
  /** Line units a second that it falls. Null is the tuning's. */
  fallRate: z.number().positive().nullable().default(null),
  /** The state that its tags and drag were last set by. Null in a save that has only the tags to say so. */
  shown: z.enum(["up", "moving", "down"]).nullable().default(null),
});
export type AnchorData = Omit<z.output<typeof data>, "shown">;

export const Anchor: Component<z.output<typeof data>> = defineComponent({
  name: "anchor",
  data,
  added(anchor) {
    anchor.edit(Anchor).shown = "up";
    updateBite(anchor);
  },
  removed(anchor) {
    releaseAll(anchor, "host_removed", Raising);
    anchor.drop(Drag);
    for (const tag of ["anchor_raised", "anchor_lowered", "anchor_transitioning"]) anchor.removeTag(tag);
  },
  changed: followEdits,
  tick: { components: runLine, states: updateBite },
  on: { onburnt: burnOut, frame_changed: wakeAnchor },
  fields: {
    anchorLine: ({ line }) => roundTo(line, 0.05),
    anchorDepth: ({ state, depth, line }) => (state === "up" ? undefined : (depth ?? line)),
  },
});

export const Raising = definePlace({
  name: "anchor",
  requires: Anchor,
  taken(_, { host: anchor }) {
    setState(anchor, "moving");
    anchor.emit("raising_anchor");
  },
  released(raiser, { host: anchor }) {
    raiser.emit("stopraisinganchor");
    const falls = anchor.find(Anchor)?.state === "moving" && occupantsOf(anchor, Raising).length === 0;
    if (falls) anchor.emit("lowering_anchor");
  },
});

export function wakeAnchor(anchor: Entity): void {
  anchor.wake(Anchor);
}

/** The depth under an anchor, in line units. */
export const anchorDepth = (anchor: Entity): number =>
  boatOf(anchor) ? anchor.world.depthAt(anchor.position) : anchor.world.tuning.anchor.depthOffBoat;

function sound(anchor: Entity): number {
  const depth = anchorDepth(anchor);
  if (depth !== anchor.get(Anchor).depth) anchor.edit(Anchor).depth = depth;
  return depth;
}

function setState(anchor: Entity, state: "up" | "moving" | "down"): void {
  Object.assign(anchor.edit(Anchor), { state, shown: shownState(anchor) });
  sound(anchor);
  anchor.setTag("anchor_transitioning", state === "moving");
  wakeAnchor(anchor);
}

export function whyNotLower(anchor: Entity): Refusal {
  if (!anchor.has(Anchor)) return "wrong_target";
  if (anchor.hasTag("burnt")) return "burnt";
  return ({ up: undefined, moving: "in_transit", down: "already_done" } as const)[anchor.get(Anchor).state];
}

/** Lets an anchor fall. Refuses `wrong_target`, `burnt`, `in_transit` and `already_done`. */
export function lowerAnchor(anchor: Entity): Refusal {
  const refusal = whyNotLower(anchor);
  if (!refusal) letFall(anchor);
  return refusal;
}

function letFall(anchor: Entity): void {
  setState(anchor, "moving");
  anchor.emit("lowering_anchor");
}

export function whyNotRaise(anchor: Entity): Refusal {
  if (!anchor.has(Anchor)) return "wrong_target";
  if (anchor.hasTag("burnt")) return "burnt";
  return anchor.get(Anchor).state === "up" ? "already_done" : undefined;
}

/** Adds a raiser. It leaves as any place is left, or after one tick if the anchor is up already. */
export function raiseAnchor(anchor: Entity, raiser: Entity): Refusal {
  const refusal = whyNotRaise(anchor);
  return refusal && refusal !== "already_done" ? refusal : occupy(raiser, { kind: Raising, host: anchor });
}

function raiseRate(raiser: Entity): number {
  const { anchor, skills } = raiser.world.tuning;
  const expert = raiser.hasTag("expert_sailor") ? skills.expertAnchorFactor : 1;
  return anchor.raiseRate * expert * (raiser.hasTag("master_crewman") ? skills.masterAnchorFactor : 1);
}

/** Who hauls an anchor, in order of arrival, and how fast. Rates are in line units a second. */
export interface AnchorCrew {
  /** Each raiser, with its own rate. */
  raisers: { raiser: Entity; rate: number }[];
  /** The rate of the whole crew. */
  rate: number;
}

/** Reads an anchor's crew. Throws if the entity is no anchor. */
export function anchorCrew(anchor: Entity): AnchorCrew {
  if (!anchor.has(Anchor)) throw new Error(`${anchor} is no anchor`);
  const raisers = occupantsOf(anchor, Raising).map((raiser) => ({ raiser, rate: raiseRate(raiser) }));
  return { raisers, rate: raisers.reduce((sum, { rate }) => sum + rate, 0) };
}

function runLine(anchor: Entity): void {
  const { state, line, fallRate } = anchor.get(Anchor);
  if (state === "up") return;
  const depth = sound(anchor);
  if (state === "down") {
    // Shallower water does not shorten a resting line.
    if (depth <= line) return;
    anchor.removeTag("anchor_lowered");
    letFall(anchor);
    return;
  }

  const { raisers, rate } = anchorCrew(anchor);
  if (raisers.length > 0) {
    const next = line - rate * TICK_S;
    anchor.edit(Anchor).line = next > LINE_SLACK ? next : 0;
    if (next > LINE_SLACK) return;
    setState(anchor, "up");
    releaseAll(anchor, "left", Raising);
    anchor.emit("anchor_raised");
  } else {
    const next = line + (fallRate ?? anchor.world.tuning.anchor.fallRate) * TICK_S;
    anchor.edit(Anchor).line = next < depth - LINE_SLACK ? next : depth;
    if (next < depth - LINE_SLACK) return;
    setState(anchor, "down");
    anchor.emit("anchor_lowered");
  }
}

function shownState(anchor: Entity): AnchorData["state"] {
  const { shown } = anchor.get(Anchor);
  if (shown) return shown;
  if (anchor.hasTag("anchor_lowered")) return "down";
  return anchor.hasTag("anchor_transitioning") ? "moving" : "up";
}

/** Brings the tags and the drag in line with the state. Drag that a game has given a raised anchor is left to it. */
function showState(anchor: Entity): void {
  const { state } = anchor.get(Anchor);
  const shown = shownState(anchor);
  const bites = state === "down";
  if (shown !== state) anchor.edit(Anchor).shown = state;
  anchor.setTag("anchor_transitioning", state === "moving");
  anchor.removeTag(bites ? "anchor_raised" : "anchor_lowered");
  anchor.addTag(bites ? "anchor_lowered" : "anchor_raised");
  if (bites && !anchor.has(Drag)) anchor.add(Drag);
  if (!bites && shown === "down") anchor.drop(Drag);
}

/** A resting anchor watches the depth only while its boat moves. */
function updateBite(anchor: Entity): void {
  showState(anchor);
  const { state, line } = anchor.get(Anchor);
  const resting = state === "down" && !boatOf(anchor)?.hasTag("boat_moving") && sound(anchor) <= line;
  if (state === "up" || resting) anchor.sleep(Anchor);
}

/** Makes the state and the line agree. Whichever was not edited gives way. */
function followEdits(anchor: Entity): void {
  const { state, line } = anchor.get(Anchor);
  const shown = shownState(anchor);
  if (anchor.hasTag("burnt")) {
    if (state !== "up" || line > 0) burnOut(anchor);
  } else if (state === "up" && line > 0) {
    if (shown !== "up") anchor.edit(Anchor).line = 0;
    else setState(anchor, "moving");
  } else if (state === "down" && shown !== "down") {
    anchor.edit(Anchor).line = Math.max(line, sound(anchor));
    wakeAnchor(anchor);
  }

  const now = anchor.get(Anchor);
  const moving = now.state === "moving";
  showState(anchor);
  if (!moving) releaseAll(anchor, "left", Raising);
  if (moving || (now.state === "down" && now.line < (now.depth ?? 0))) wakeAnchor(anchor);
}

/** The line has burnt through. */
function burnOut(anchor: Entity): void {
  anchor.edit(Anchor).line = 0;
  setState(anchor, "up");
  releaseAll(anchor, "evicted", Raising);
}
