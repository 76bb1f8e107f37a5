// What the built-in mechanics let a player do, before a game's own rules are applied.
import type { ActionName } from "../../../shared/actions.ts";
import type { Point } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import { lookUp, plain } from "../helpers.ts";
import { isPlankRaft } from "./planks.ts";
import type { Sailor } from "./sailor.ts";
import { freePlaces, nearestPlace, nextPlace } from "./seats.ts";
import { deedWords, leavingWords } from "./words.ts";

/** An action that could be offered. */
export interface Candidate {
  action: ActionName;
  label: string;
  key?: string;
  target?: Entity;
  repeats?: boolean;
  /** `args` are those of a game's rule. */
  run(args?: object): void;
}

/** These use up or destroy something, so a slip of the finger on E must never do them. */
export const OWN_KEYS: Record<string, string> = { repair: "R", hammer: "H", light: "T" };
/** What is urgent, or has so short a reach that it must be what the player came for. */
const FIRST: readonly string[] = ["extinguish", "patch", "open_sail", "close_sail"];
/** These would only take again the place that is held. */
const TAKES_PLACE: readonly string[] = ["sit", "bathe", "raise_anchor", "open_sail", "close_sail"];

function isWorthShowing(sailor: Sailor, action: string, target: Entity): boolean {
  if (target.id === sailor.game.me.fields.host && TAKES_PLACE.includes(action)) return false;
  // A leak matters even with nothing to patch it, and the refusal says what is needed.
  return action === "patch" || sailor.isEquippedFor(action);
}

/** A click's `point` chooses among the places of a seat, or the planks of a raft. Without one, the server chooses. */
function onEntity(sailor: Sailor, action: ActionName, target: Entity, point?: Point): Candidate {
  const run = (args?: object): void => {
    if (action === "hammer" && isPlankRaft(sailor.game, target))
      return void sailor.takeUpPlank(target, point, args);
    const place =
      action === "sit" && point ? nearestPlace(freePlaces(sailor.game, target), point) : undefined;
    sailor.act(action, { ...(place && { socket: place.name }), ...args, target: target.id });
  };
  return {
    action,
    target,
    label: deedWords(sailor.game, action, target),
    key: lookUp(OWN_KEYS, action),
    run,
  };
}

/** What a click on an entity could do, the likeliest first. Tools must be chosen first. */
export function clickable(sailor: Sailor, target: Entity, point: Point): Candidate[] {
  const { game } = sailor;
  if (target.id === game.me.fields.host && !sailor.chosen && freePlaces(game, target).length > 0)
    return [onEntity(sailor, "sit", target, point)];
  const rank = (action: string): number => (sailor.chosenFor(action) ? 0 : FIRST.includes(action) ? 1 : 2);
  return [...target.actions.keys()]
    .filter((action) => isWorthShowing(sailor, action, target))
    .filter((action) => !lookUp(OWN_KEYS, action) || sailor.chosenFor(action))
    .sort((a, b) => rank(a) - rank(b))
    .map((action) => onEntity(sailor, action, target, point));
}

/** What is in reach, the likeliest first. */
export function nearby(sailor: Sailor): Candidate[] {
  const rank = ({ action, target }: Candidate): number =>
    // A deck's centre may be nearer than a fitting on it, but is the last thing that is meant.
    FIRST.includes(action) ? 0 : target?.hasTag("walkableplatform") ? 2 : 1;
  return sailor.game
    .prompts()
    .filter(({ action, target }) => isWorthShowing(sailor, action, target))
    .map(({ action, target }) => onEntity(sailor, action, target))
    .sort((a, b) => rank(a) - rank(b));
}

/** The way to overrule a warning. It has a key of its own, so that hammering again never does it. */
export function confirmation({ doubt }: Sailor): Candidate[] {
  return doubt ? [{ action: "hammer", key: "Y", label: "Take it up anyway", run: doubt.confirm }] : [];
}

/** What follows from the player's own state: the place that it holds, and the thing that it has chosen. */
export function personal(sailor: Sailor): Candidate[] {
  const { game, chosen } = sailor;
  const { me } = game;
  const { occupying } = me.fields;
  const found: Candidate[] = [];
  const add = (key: string, action: ActionName, label: string, run: Candidate["run"]): void => {
    found.push({ key, action, label, run, repeats: action === "row" });
  };

  if (occupying === "mast") add("Space", "heave", "Heave!", (args) => sailor.act("heave", args));
  if (!occupying && me.platform?.hasTag("boat") && sailor.isEquippedFor("row"))
    add("Space", "row", "Row", () => sailor.row(game.pose(me).rotation));
  const seat = occupying === "seat" ? game.entities.get(me.fields.host ?? 0) : undefined;
  const next = seat && nextPlace(game, seat);
  if (next)
    add("Space", "sit", "Move along", (args) =>
      sailor.act("sit", { target: seat.id, socket: next.name, ...args }),
    );
  if (occupying && !me.hasTag("place_locked"))
    add("Q", "release", leavingWords(occupying), (args) => sailor.act("release", args));
  if (chosen && sailor.site)
    add(
      "B",
      "place",
      `Build the ${plain(chosen.replace(/_kit$/, ""))}`,
      () => sailor.site && sailor.build(sailor.site),
    );
  if (chosen)
    add("X", "drop", `Drop ${plain(chosen)}`, (args) => sailor.act("drop", { item: chosen, ...args }));
  return found;
}
