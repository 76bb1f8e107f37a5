import { WORLD_NAME } from "../../shared/protocol.ts";
import type { TransferFailure } from "../sim/travel/index.ts";
import type { WorldTypes } from "./types.ts";

/** An open world, with the seats that are taken or held in it. */
export interface OpenWorld {
  name: string;
  seatsTaken: number;
}

/** The numbers that are tried in the place of the star, so that a search always ends. */
const MAX_NUMBER = 100_000;

/** A quick match passes over a world that has seats but is of no use, and gives up after this many. */
const MAX_UNFIT_WORLDS = 3;

export const isWildcard = (name: string): boolean => name.includes("*");

/** Why a wildcard is no quick match, or undefined if it is one. */
export function whyNoQuickMatch(types: WorldTypes, wildcard: string): string | undefined {
  const type = isOfType(types, wildcard, wildcard) && types.of(wildcard);
  if (type) return type.quickMatch ? undefined : `the world type ${wildcard} does not have quickMatch`;
  const first = types.of(wildcard).pattern;
  if (types.all.some(({ pattern }) => pattern === wildcard))
    return `the world type ${wildcard} is hidden by ${first}, which comes before it`;
  const offered = types.all
    .filter(({ quickMatch, pattern = "" }) => quickMatch && isOfType(types, pattern, pattern))
    .map(({ pattern }) => pattern);
  return `there is no world type ${wildcard}; ${offered.length > 0 ? `a quick match can ask for ${offered.join(", ")}` : "no type has quickMatch"}`;
}

/** For one search, gives a function that says whether to try the next world after a refusal. */
export function retryRule(): (reason: TransferFailure) => boolean {
  let unfit = 0;
  return (reason) =>
    reason === "world_full" ||
    (["refused", "entity_limit", "no_room"].includes(reason) && ++unfit < MAX_UNFIT_WORLDS);
}

/** Whether a quick match may pick a world. A name that an earlier type matches belongs to that type. */
export const isOfType = (types: WorldTypes, wildcard: string, name: string): boolean =>
  types.of(name).pattern === wildcard;

/**
 * The worlds in which to look for some seats, best first: the open ones that have room, fullest first, and then those
 * that are not open, with 1, 2, 3 and so on in the place of the star. Every process tries the same names in the same
 * order, so a burst of players fills one new world before it opens the next.
 */
export function* quickMatchOrder(
  types: WorldTypes,
  wildcard: string,
  open: readonly OpenWorld[],
  seats: number,
): Generator<string> {
  const { maxPlayers } = types.of(wildcard);
  if (seats > maxPlayers) return;
  yield* open
    .filter(({ name, seatsTaken }) => isOfType(types, wildcard, name) && seatsTaken + seats <= maxPlayers)
    .sort(
      (a, b) => b.seatsTaken - a.seatsTaken || a.name.length - b.name.length || (a.name < b.name ? -1 : 1),
    )
    .map(({ name }) => name);
  const tried = new Set(open.map(({ name }) => name));
  for (let number = 1; number <= MAX_NUMBER; number++) {
    const name = wildcard.replace("*", String(number));
    if (WORLD_NAME.test(name) && !tried.has(name) && isOfType(types, wildcard, name)) yield name;
  }
}

/** Who is to be sent to a quick match. */
interface Crew {
  /** The world that it leaves, which is never picked. */
  source: string;
  /** The worlds in which its players have characters, of any type. Those of the right type are tried first. */
  homes: readonly string[];
  seats: number;
}

/** The worlds to offer a transfer to, best first, and each once. */
export function* quickMatchForCrew(
  types: WorldTypes,
  wildcard: string,
  open: readonly OpenWorld[],
  { source, homes, seats }: Crew,
): Generator<string> {
  const tried = new Set([source]);
  const own = homes.filter((name) => isOfType(types, wildcard, name));
  for (const names of [own, quickMatchOrder(types, wildcard, open, seats)])
    for (const name of names) if (tried.size < tried.add(name).size) yield name;
}
