import type { Reason } from "../../../shared/actions.ts";
import type { Entity } from "../../entity.ts";
import type { ErrorCode } from "../../errors.ts";
import type { Game } from "../../game.ts";
import { lookUp, plain } from "../helpers.ts";
import { hasRoomToBathe } from "./hindrances.ts";
import { isPlankRaft } from "./planks.ts";

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A star stands for the target. */
const DEEDS: Record<string, string> = {
  sit: "Sit on the *",
  bathe: "Bathe in the *",
  take_wheel: "Take the wheel",
  open_sail: "Open the sail",
  close_sail: "Close the sail",
  lower_anchor: "Drop the anchor",
  raise_anchor: "Raise the anchor",
  use_winch: "Lower the claw",
  unload_winch: "Unload the claw",
  patch: "Patch the leak",
  repair: "Repair the hull",
  pick_up: "Pick up *",
  hammer: "Hammer the *",
  light: "Set fire to the *",
  extinguish: "Put out the fire",
  cage: "Put it in the cage",
  harvest: "Empty the cage",
};

export const isBuiltInDeed = (action: string): boolean => Object.hasOwn(DEEDS, action);

export function deedWords(game: Game, action: string, target: Entity): string {
  if (action === "sit" && target.prefab === "bed") return "Lie on the bed";
  if (action === "hammer" && isPlankRaft(game, target)) return "Take up a plank";
  const { count = 1 } = target.fields;
  const noun = `${plain(target.prefab)}${count > 1 ? ` ×${count}` : ""}`;
  return lookUp(DEEDS, action)?.replace("*", () => noun) ?? capitalised(plain(action));
}

const LEAVING: Record<string, string> = { seat: "Stand up", pool: "Climb out", wheel: "Let go of the wheel" };

export const leavingWords = (place: string): string => lookUp(LEAVING, place) ?? "Let go";

const REFUSALS: Record<string, string> = {
  unknown_action: "This server does not know how to do that.",
  malformed: "The server could not make sense of that.",
  queue_full: "The server is busy. Try again.",
  not_connected: "You are not connected.",
  plugin_error: "Something went wrong with that, and it was undone.",
  shut_off: "That keeps going wrong, so it has been switched off.",
  reports_full: "The game is too busy for that just now. Try again later.",
  locked: "You cannot leave until the game lets you go.",
  blocked: "Something is in the way.",
  no_such_entity: "It has gone.",
  unknown_prefab: "That cannot be built in this world.",
  entity_limit: "The world has no room for more things.",
  out_of_bounds: "That is beyond the edge of the world.",
  busy: "You are in the middle of something.",
  out_of_reach: "You cannot reach that from here. Walk up to it.",
  not_aboard: "That only works aboard a boat.",
  not_steering: "Take the wheel first.",
  not_hauling: "Start hauling a sail first.",
  nothing_to_release: "You are not holding on to anything.",
  missing_item: "You are not carrying what that needs.",
  inventory_full: "Your pockets are full. Drop something first.",
  too_early: "Too soon. Keep to the rhythm.",
  wrong_target: "That does not work on this.",
  occupied: "Someone is using it.",
  burning: "It is on fire!",
  burnt: "It has burnt out.",
  NOSPACE: "There is no room in there.",
  no_room: "There is no room there.",
  no_such_socket: "There is no such seat.",
  platform_full: "That deck is full.",
  in_transit: "Wait until it has stopped moving.",
  already_done: "That is done already.",
  not_ready: "It is not ready yet.",
  empty: "It is empty.",
  unsuitable: "That is the wrong thing for the job.",
  on_deck: "Row in the water, not on the deck.",
  plank_needed: "The raft cannot spare that plank.",
  sinking: "Too late: it is sinking!",
} satisfies Partial<Record<Reason, string>>;

const NEEDS: Record<string, string> = {
  row: "You need an oar to row.",
  patch: "You need a wood patch, tape, kelp or tree jam.",
  repair: "You need boards or other wood, or cut grass for a grass hull.",
  cage: "You need a bird to put in it.",
};

/** Stands for the action when a gate has refused. No game can have an action of this name. */
export const GATE = "keelson:gate";

export function refusalWords(game: Game, action: string, reason: string, target?: Entity): string {
  if (action === GATE) return `You cannot go that way: ${plain(reason)}.`;
  if (action === "hop" && reason === "out_of_reach") return "You would not make that hop.";
  if (action === "hop" && reason === "unsuitable") return "You may not go aboard.";
  if (reason === "NOSPACE" && target && hasRoomToBathe(game, target))
    return "Someone is in the way. Go round, and get in from another side.";
  const need = reason === "missing_item" ? lookUp(NEEDS, action) : undefined;
  return need ?? lookUp(REFUSALS, reason) ?? `${capitalised(plain(reason))}.`;
}

const ENDINGS: Record<string, string> = {
  replaced: "You are playing in another tab.",
  removed: "You were removed from this world.",
  too_fast: "This page sent too many messages.",
  too_slow: "Your connection was too slow to keep up.",
  world_stopped: "This world has stopped.",
  bad_message: "The server could not understand this page.",
  unauthorized: "The server did not let you back in.",
  world_full: "This world is full.",
  token_failed: "You could not be logged in again.",
} satisfies Partial<Record<ErrorCode, string>>;

/** An error's own message is written for developers, and may hold its code. */
export const endingWords = (code: ErrorCode): string =>
  `${lookUp(ENDINGS, code) ?? "The connection has ended."} Reload to play on.`;
