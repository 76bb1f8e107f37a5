import type { Entity } from "keelson/client";
import { distance } from "../maths.ts";
import { rimNear } from "../rims.ts";
import { plain } from "./words.ts";

/** Allows for the rounding of positions on the wire. */
const ROUNDING_U = 0.01;

/** A word or two on what matters most about a boat now. */
export function stateOf(boat: Entity, aboard: Entity[]): string {
  const has = (tag: string): boolean => aboard.some((entity) => entity.hasTag(tag));
  if (boat.hasTag("dead")) return "sinking";
  if (has("fire")) return "on fire";
  if (boat.hasTag("is_leaking") && has("boat_leak")) return "leaking";
  if (boat.hasTag("halted")) return "halted";
  if (has("anchor_lowered")) return has("sail_open") ? "dragging" : "at anchor";
  if (has("sail_open")) return "under sail";
  if (boat.hasTag("boat_moving")) return "under way";
  // A grass or ice hull has this tag from its launch, with no leak.
  return boat.hasTag("is_leaking") ? "perishable" : "";
}

/** Why a boat cannot move, and what to do about it. It is empty for a boat that can move. */
export function whyHalted(boat: Entity, aboard: Entity[]): string {
  if (!boat.hasTag("halted") || boat.hasTag("dead")) return "";
  const crossesRim = ({ localPosition, radius }: Entity): boolean =>
    distance(localPosition, rimNear(boat, { x: 0, z: 0, rotation: 0 }, localPosition)) < radius + ROUNDING_U;
  const post = aboard.find((each) => each.hasTag("solid") && !each.outline && crossesRim(each));
  if (!post) return "A brake holds the boat, or a wall sticks out over its edge.";
  const cause = `The ${plain(post.prefab)} sticks out over the edge.`;
  if (!post.actions.has("hammer")) return cause;
  return `${cause} ${boat.prefab === "plank_raft" ? "Lay a plank at its foot, or hammer" : "Hammer"} it down.`;
}
