import type { ErrorCode } from "keelson/client";
import { lookUp } from "../tables.ts";

export const titleOf = (prefab: string): string =>
  prefab.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());

const DOING: Record<string, string> = {
  seat: "seated",
  pool: "bathing",
  wheel: "at the wheel",
  anchor: "raising the anchor",
  mast: "hauling",
};

export const doingWords = (place: string): string => lookUp(DOING, place) ?? place.replaceAll("_", " ");

const TROUBLES: Record<string, string> = {
  bad_options: "That world or name is not allowed",
  unauthorized: "The server did not let you in",
  world_full: "This world is full",
  too_many_joins: "Too many joins. Wait a minute",
  world_refused: "This world could not be opened",
  too_many_worlds: "The server has no room for another world",
  replaced: "You are playing in another tab",
  removed: "You were removed from this world",
  unreachable: "The server cannot be reached",
  timeout: "The server did not answer",
} satisfies Partial<Record<ErrorCode, string>>;

export const troubleWords = (code: ErrorCode): string => lookUp(TROUBLES, code) ?? "The connection has ended";
