import type { Entity } from "../../client-sdk/index.ts";
import { bearing, distance, type Point, polar, TAU } from "../../shared/geometry.ts";
import type { Sailor } from "./sailor.ts";

// The errands that have to do with boats. Each does nothing where there is nothing to do it with.

/** Further out than this, a boat is steered or rowed for home, so that its crew gets ashore again. */
const HOME_WATERS_U = 30;

/** The oars may lie at the other end of the harbour from the vessel. */
const WALK_TO_VESSEL_MS = 16_000;

type Suits = (entity: Entity) => boolean;

const any: Suits = () => true;

function courseOf(sailor: Sailor): Point {
  const { me, home, random } = sailor;
  // A shaped hull has no room to turn beside a quay, so it first stands off.
  const shore = me.platform?.shape && sailor.shoreBy(me.platform);
  if (me.platform && shore) return polar(me.position, bearing(shore, me.platform.position), 50);
  return distance(me.position, home) > HOME_WATERS_U ? home : polar(me.position, random() * TAU, 50);
}

export async function board(sailor: Sailor): Promise<void> {
  const { me } = sailor;
  const boat = sailor.find((entity) => entity.hasTag("boat") && entity !== me.platform);
  if (boat)
    await sailor.walk(
      () => boat,
      () => me.platform === boat,
    );
}

export async function goAshore(sailor: Sailor): Promise<void> {
  const { me } = sailor;
  const shore = me.platform && sailor.shoreBy(me.platform);
  if (shore)
    await sailor.walk(
      () => shore,
      () => !me.platform,
      4000,
    );
}

export async function steer(sailor: Sailor, suits = any): Promise<void> {
  if (!(await sailor.use("take_wheel", suits))) return;
  await sailor.ready();
  for (let orders = 0; orders < 2 && (await sailor.do("steer", courseOf(sailor))); orders++)
    await sailor.rest(600, 1500);
}

/** Lowers an anchor and raises it again, or lends a hand with one that is down. */
export async function workAnchor(sailor: Sailor): Promise<void> {
  const anchor = sailor.find(({ actions }) => actions.has("lower_anchor") || actions.has("raise_anchor"));
  if (!anchor) return;
  if (anchor.actions.has("lower_anchor") && (await sailor.useOn("lower_anchor", anchor)))
    await sailor.until(() => anchor.hasTag("anchor_lowered"), 4000);
  if (anchor.actions.has("raise_anchor") && (await sailor.useOn("raise_anchor", anchor)))
    await sailor.until(() => !sailor.me.fields.occupying, 11_000);
}

export async function haul(sailor: Sailor): Promise<void> {
  for (let heaves = 0; heaves < 4 && sailor.me.fields.occupying === "mast"; heaves++) {
    await sailor.do("heave", {});
    await sailor.rest(850, 1100);
  }
}

/** Opens a sail for a moment, so that the boat moves but the harbour does not empty. */
export async function workSail(sailor: Sailor, suits = any): Promise<void> {
  const mast = sailor.find(
    (each) => (each.actions.has("open_sail") || each.actions.has("close_sail")) && suits(each),
  );
  if (!mast) return;
  if (mast.actions.has("open_sail") && (await sailor.useOn("open_sail", mast))) {
    await haul(sailor);
    await sailor.rest(800, 3000);
    // A boat far from home keeps its sail, or it would never get back.
    if (distance(mast.position, sailor.home) > HOME_WATERS_U) return;
  }
  if (mast.actions.has("close_sail") && (await sailor.useOn("close_sail", mast))) await haul(sailor);
}

async function fetchOar(sailor: Sailor): Promise<boolean> {
  const isOar = ({ prefab }: { prefab: string }): boolean => prefab.endsWith("oar");
  return sailor.game.inventory.some(isOar) || (await sailor.use("pick_up", isOar)) !== undefined;
}

export async function row(sailor: Sailor): Promise<void> {
  if (!(await fetchOar(sailor))) return;
  if (!sailor.me.platform) await board(sailor);
  const course = courseOf(sailor);
  for (let strokes = 0; strokes < 3 && sailor.me.platform; strokes++) {
    await sailor.do("row", course);
    await sailor.rest(400, 700);
  }
}

/** Takes a shaped vessel out: by its wheel and a sail if it has them, and otherwise by oar. */
export async function cruise(sailor: Sailor, suits = any): Promise<void> {
  const vessel = sailor.find((each) => each.hasTag("boat") && each.shape !== undefined && suits(each));
  if (!vessel) return;
  const isAboard: Suits = ({ platform }) => platform === vessel;
  const hasWheel = sailor.find((each) => isAboard(each) && each.actions.has("take_wheel")) !== undefined;
  if (!hasWheel) await fetchOar(sailor);
  if (
    !(await sailor.walk(
      () => vessel,
      () => isAboard(sailor.me),
      WALK_TO_VESSEL_MS,
    ))
  )
    return;
  if (!hasWheel) return row(sailor);
  await steer(sailor, isAboard);
  await sailor.release();
  await workSail(sailor, isAboard);
}

export async function workWinch(sailor: Sailor): Promise<void> {
  const winch = (await sailor.use("unload_winch")) ? undefined : await sailor.use("use_winch");
  if (!winch) return;
  await sailor.until(() => winch.hasTag("winch_ready") || winch.actions.has("unload_winch"), 6000);
  if (winch.actions.has("unload_winch")) await sailor.useOn("unload_winch", winch);
}
