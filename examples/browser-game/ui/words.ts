import type { ErrorCode } from "keelson/client";
import { lookUp } from "../tables.ts";
import { isFrostSound } from "../worlds.ts";

/** A name from the server, such as a prefab's, as words. */
export const plain = (name: string): string => name.replaceAll("_", " ");

export const titleOf = (prefab: string): string =>
  plain(prefab).replace(/^./, (first) => first.toUpperCase());

const DOING: Record<string, string> = {
  seat: "seated",
  pool: "bathing",
  wheel: "at the wheel",
  anchor: "raising the anchor",
  mast: "hauling",
};

export const doingWords = (place: string): string => lookUp(DOING, place) ?? plain(place);

export function arrivalWords(from: string, world: string): string {
  if (isFrostSound(world)) return "You have reached Frost Sound. The ring of buoys leads back.";
  return isFrostSound(from) ? "You are back in home waters." : `You have reached ${world}.`;
}

const TROUBLES: Record<ErrorCode, string> = {
  bad_options: "That world or name is not allowed",
  unauthorized: "The server did not let you in",
  world_full: "This world is full",
  already_open: "This world is open already",
  too_large: "The request to join was too large",
  too_many_joins: "Too many joins. Wait a minute",
  world_refused: "This world could not be opened",
  unavailable: "The server is not ready",
  too_many_worlds: "The server has no room for another world",
  replaced: "You are playing in another tab",
  removed: "You were removed from this world",
  too_fast: "This page sent too many messages",
  too_slow: "Your connection could not keep up",
  world_stopped: "The world has stopped",
  bad_message: "The server could not read a message from this page",
  bad_url: "The server's address is not valid",
  unreachable: "The server cannot be reached",
  token_failed: "You could not be logged in",
  timeout: "The server did not answer",
  connection_lost: "The connection was lost",
};

export const troubleWords = (code: ErrorCode): string => TROUBLES[code];
