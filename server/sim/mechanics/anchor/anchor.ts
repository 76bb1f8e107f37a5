import type { Component, Entity, Refusal } from "../../kernel/index.ts";
import {
  announceTags,
  defineComponent,
  definePlace,
  occupantsOf,
  occupy,
  releaseAll,
  roundTo,
  TICK_S,
  trackPrevious,
  z,
} from "../../kernel/index.ts";
import { boatOf, Drag } from "../boats/index.ts";

/** Tolerance for the rounding error that builds up as a line runs a tick at a time. */
const LINE_SLACK = 1e-9;

const data = z.object({
  /** A `moving` anchor rises while anyone hauls it, and otherwise falls. */
  state: z.enum(["up", "moving", "down"]).default("up"),
  /** Line out, in line units. */
  line: z.number().min(0).default(0),
  /** The depth last sounded. Clients are sent this, since a field may depend only on its entity's own data. */
  depth: z.number().min(0).nullable().default(null),
  /** How fast the anchor falls, in line units a second. Null means the tuning's rate. */
  fallRate: z.number().positive().nullable().default(null),
  /** Earlier releases saved this. Nothing reads or writes it, and it is listed only so that their saves keep every value. */
  shown: z.enum(["up", "moving", "down"]).nullish(),
});
type AnchorData = Omit<z.output<typeof data>, "shown">;

/** Remembers the last `state` whose event has fired, so that `followEdits` can recognise a game's edit. */
const previousState = trackPrevious<AnchorData["state"]>();

/**
 * Makes an entity an anchor, which holds back its boat while it lies on the bottom.
 *
 * The anchor falls again when its last raiser leaves, or when it is dragged into deeper water. The tag `anchor_raised`
 * means "not biting", so the anchor also has that tag while its line moves.
 *
 * - `state` is `up`, `moving` or `down`. An edit moves the line to match, and fires `anchor_raised`, `lowering_anchor`
 *   or `anchor_lowered`.
 * - `line` is how much line is out, in line units. An edit that leaves the anchor hanging makes it fall.
 * - `fallRate` is how fast the anchor falls, in line units a second, or null for the tuning's rate.
 * - `depth` is the depth that was last measured, for clients. Call `anchorDepth` for the present depth.
 */
export const Anchor: Component<AnchorData> = defineComponent<AnchorData>({
  name: "anchor",
  data,
  tags: {
    anchor_raised: (data, anchor) => !bites(data, anchor),
    // An anchor that is dragged off the bottom has neither tag during `lowering_anchor`, as in the original.
    anchor_lowered: ({ state }, anchor) =>
      !anchor.hasTag("anchor_raised") && (state !== "moving" || anchor.occupants.length > 0),
    anchor_transitioning: ({ state }) => state === "moving",
  },
  added(anchor, { state }) {
    previousState(anchor, state);
    updateDrag(anchor);
  },
  removed: (anchor) => anchor.drop(Drag),
  changed: followEdits,
  tick: { components: runLine },
  on: { onburnt: burnOut, frame_changed: wakeAnchor },
  fields: {
    anchorLine: ({ line }) => roundTo(line, 0.05),
    anchorDepth: ({ state, depth, line }) => (state === "up" ? undefined : (depth ?? line)),
  },
});

/**
 * An anchor bites from when its drag goes on until it comes off, which is just after the event of each change. Drag
 * that a game gives a raised anchor is no bite.
 */
function bites({ state }: AnchorData, anchor: Entity): boolean {
  const wasRaised = anchor.hasTag("anchor_raised");
  return state === "down" ? anchor.has(Drag) || !wasRaised : anchor.has(Drag) && !wasRaised;
}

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

/**
 * Returns the depth of the water under an anchor, in line units. An anchor that is not on a boat has
 * `anchor.depthOffBoat`.
 */
export const anchorDepth = (anchor: Entity): number =>
  boatOf(anchor) ? anchor.world.depthAt(anchor.position) : anchor.world.tuning.anchor.depthOffBoat;

function sound(anchor: Entity): number {
  const depth = anchorDepth(anchor);
  if (depth !== anchor.get(Anchor).depth) anchor.edit(Anchor).depth = depth;
  return depth;
}

function setState(anchor: Entity, state: AnchorData["state"]): void {
  anchor.edit(Anchor).state = state;
  previousState(anchor, state);
  sound(anchor);
  wakeAnchor(anchor);
  announceTags(anchor);
}

export function whyNotLower(anchor: Entity): Refusal {
  if (!anchor.has(Anchor)) return "wrong_target";
  if (anchor.hasTag("burnt")) return "burnt";
  return ({ up: undefined, moving: "in_transit", down: "already_done" } as const)[anchor.get(Anchor).state];
}

/**
 * Lets an anchor fall. Refuses with `wrong_target`, `burnt`, `already_done`, or `in_transit` while the line moves.
 *
 * To drop an anchor that is being hauled up, release its raisers.
 */
export function lowerAnchor(anchor: Entity): Refusal {
  const refusal = whyNotLower(anchor);
  if (!refusal) letFall(anchor);
  return refusal;
}

function letFall(anchor: Entity): void {
  setState(anchor, "moving");
  anchor.emit("lowering_anchor");
}

/** Brings the line to rest, dismisses the crew and fires the event of that end. */
function arrive(anchor: Entity, state: "up" | "down", line: number): void {
  anchor.edit(Anchor).line = line;
  setState(anchor, state);
  releaseAll(anchor, "left", Raising);
  anchor.emit(state === "up" ? "anchor_raised" : "anchor_lowered");
}

export function whyNotRaise(anchor: Entity): Refusal {
  if (!anchor.has(Anchor)) return "wrong_target";
  if (anchor.hasTag("burnt")) return "burnt";
  return anchor.get(Anchor).state === "up" ? "already_done" : undefined;
}

/**
 * Has a character start to haul an anchor up. Several raisers add their rates together.
 *
 * The raiser holds a place at the anchor until it is up. If the anchor is up already, that takes one tick. Refuses with
 * `wrong_target` or `burnt`, or as `occupy` does.
 */
export function raiseAnchor(anchor: Entity, raiser: Entity): Refusal {
  const refusal = whyNotRaise(anchor);
  return refusal && refusal !== "already_done" ? refusal : occupy(raiser, { kind: Raising, host: anchor });
}

function raiseRate(raiser: Entity): number {
  const { anchor, skills } = raiser.world.tuning;
  const expert = raiser.hasTag("expert_sailor") ? skills.expertAnchorFactor : 1;
  return anchor.raiseRate * expert * (raiser.hasTag("master_crewman") ? skills.masterAnchorFactor : 1);
}

/** Describes who is hauling an anchor up, and how fast. Rates are in line units a second. */
export interface AnchorCrew {
  /** Each raiser with its own rate, in order of arrival. */
  raisers: { raiser: Entity; rate: number }[];
  /** The rate of the whole crew. */
  rate: number;
}

/** Returns the characters who are hauling an anchor up, with their rates. Throws if the entity is not an anchor. */
export function anchorCrew(anchor: Entity): AnchorCrew {
  if (!anchor.has(Anchor)) throw new Error(`${anchor} is no anchor`);
  const raisers = occupantsOf(anchor, Raising).map((raiser) => ({ raiser, rate: raiseRate(raiser) }));
  return { raisers, rate: raisers.reduce((sum, { rate }) => sum + rate, 0) };
}

function runLine(anchor: Entity): void {
  const { state, line, fallRate } = anchor.get(Anchor);
  const depth = sound(anchor);
  if (state === "moving") {
    const { raisers, rate } = anchorCrew(anchor);
    const isHauled = raisers.length > 0;
    const next = line + (isHauled ? -rate : (fallRate ?? anchor.world.tuning.anchor.fallRate)) * TICK_S;
    if (isHauled && next <= LINE_SLACK) arrive(anchor, "up", 0);
    else if (!isHauled && next >= depth - LINE_SLACK) arrive(anchor, "down", depth);
    else anchor.edit(Anchor).line = next;
  }
  // Shallower water does not shorten the line of a lowered anchor. It checks the depth only while its boat moves.
  else if (state === "down" && depth > line) letFall(anchor);
  else if (state === "up" || !boatOf(anchor)?.hasTag("boat_moving")) anchor.sleep(Anchor);
}

/** An anchor drags while it is down. Drag that a game has given a raised anchor is left alone. */
function updateDrag(anchor: Entity): void {
  if (anchor.get(Anchor).state === "down") {
    if (!anchor.has(Drag)) anchor.add(Drag);
  } else if (!anchor.hasTag("anchor_raised")) anchor.drop(Drag);
  announceTags(anchor);
}

/** Makes `state` and `line` agree after an edit, by changing the one that was not edited. */
function followEdits(anchor: Entity): void {
  const { state, line, depth } = anchor.get(Anchor);
  const edited = previousState(anchor, state) !== state;
  if (anchor.hasTag("burnt") && (edited || state !== "up" || line > 0)) burnOut(anchor);
  else if (edited && state === "up") arrive(anchor, "up", 0);
  else if (edited && state === "down") arrive(anchor, "down", Math.max(line, sound(anchor)));
  else if (edited || (state === "up" && line > 0)) letFall(anchor);
  else if (state === "moving" || (state === "down" && line < (depth ?? 0))) wakeAnchor(anchor);
  // A listener may have taken the anchor away.
  if (anchor.has(Anchor)) updateDrag(anchor);
}

/** Resets an anchor whose line has burnt through, and evicts its crew. */
function burnOut(anchor: Entity): void {
  anchor.edit(Anchor).line = 0;
  setState(anchor, "up");
  releaseAll(anchor, "evicted", Raising);
}
