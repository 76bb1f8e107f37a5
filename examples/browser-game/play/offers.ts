import type { ActionName, Entity, Prompt } from "keelson/client";
import type { Sailor } from "./sailor.ts";
import { freePlaces, nextPlace } from "./seats.ts";
import { deedWords, placeWords, plain } from "./words.ts";

/** Something that the player can do here, and the key for it. */
export interface Offer {
  key: string;
  action: ActionName;
  words: string;
  target?: Entity;
  /** Whether holding the key does it again and again. */
  repeats?: boolean;
  run(): void;
}

/** For what is nearest, in order. */
const NEAR_KEYS = ["E", "F", "G"];
/** These use up or destroy something, so a slip of the finger on E must never do them. */
const OWN_KEYS: Partial<Record<string, string>> = { repair: "R", hammer: "H", light: "T" };
/** What is urgent, or has so short a reach that it must be what the player came for. */
const FIRST: readonly string[] = ["extinguish", "patch", "open_sail", "close_sail"];
/** These would only take again the place that is held. */
const TAKES_PLACE: readonly string[] = ["sit", "bathe", "raise_anchor", "open_sail", "close_sail"];

function isWorthShowing(sailor: Sailor, { action, target }: Prompt): boolean {
  if (target.id === sailor.game.me.fields.host && TAKES_PLACE.includes(action)) return false;
  // A leak matters even with nothing to patch it, and the refusal says what is needed.
  return action === "patch" || sailor.isEquippedFor(action);
}

/** What a click on an entity does. Tools must be chosen first. */
export function clickAction(sailor: Sailor, target: Entity): ActionName | undefined {
  const { game } = sailor;
  if (target.id === game.me.fields.host && !sailor.chosen && freePlaces(game, target).length > 0)
    return "sit";
  const actions = [...target.actions.keys()].filter((action) =>
    isWorthShowing(sailor, { action, target, distance: 0 }),
  );
  return (
    actions.find((action) => sailor.chosenFor(action)) ??
    actions.find((action) => FIRST.includes(action)) ??
    actions.find((action) => !OWN_KEYS[action])
  );
}

function offersNearby(sailor: Sailor): Offer[] {
  const rank = ({ action, target }: Prompt): number =>
    // A deck's centre may be nearer than a fitting on it, but is the last thing that is meant.
    FIRST.includes(action) ? 0 : target.hasTag("walkableplatform") ? 2 : 1;
  const prompts = sailor.game.prompts().filter((prompt) => isWorthShowing(sailor, prompt));
  const freeKeys = [...NEAR_KEYS];
  const offers: Offer[] = [];
  for (const { action, target } of prompts.sort((a, b) => rank(a) - rank(b))) {
    if (offers.some((offer) => offer.action === action)) continue;
    const key = OWN_KEYS[action] ?? freeKeys.shift();
    if (key)
      offers.push({
        key,
        action,
        target,
        words: deedWords(action, target),
        run: () => sailor.use(action, target),
      });
  }
  return offers.sort((a, b) => a.key.localeCompare(b.key));
}

/** All that can be done just now, with no two on one key. */
export function offersFor(sailor: Sailor): Offer[] {
  const { game, chosen } = sailor;
  const { me } = game;
  if (game.connection !== "connected" || me.hasTag("drowning")) return [];
  const { occupying } = me.fields;
  const offers = offersNearby(sailor);
  const add = (key: string, action: ActionName, words: string, run: () => void, repeats = false): void => {
    offers.push({ key, action, words, run, repeats });
  };

  if (occupying === "mast") add("Space", "heave", "Heave!", () => sailor.act("heave"));
  if (!occupying && me.platform?.hasTag("boat") && sailor.isEquippedFor("row"))
    add("Space", "row", "Row", () => sailor.row(game.pose(me).rotation), true);
  const seat = occupying === "seat" ? game.entities.get(me.fields.host ?? 0) : undefined;
  const next = seat && nextPlace(game, seat);
  if (next)
    add("Space", "sit", "Move along", () => sailor.act("sit", { target: seat.id, socket: next.name }));
  if (occupying && !me.hasTag("place_locked"))
    add("Q", "release", placeWords(occupying).leave, () => sailor.act("release"));
  if (chosen && sailor.site)
    add(
      "B",
      "place",
      `Build the ${plain(chosen.replace(/_kit$/, ""))}`,
      () => sailor.site && sailor.build(sailor.site),
    );
  if (chosen) add("X", "drop", `Drop ${plain(chosen)}`, () => sailor.act("drop", { item: chosen }));
  return offers;
}
