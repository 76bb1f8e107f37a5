import type { Entity, Game, Point } from "keelson/client";
import { distance, polar } from "../maths.ts";
import { extentTowards } from "../rims.ts";
import { isGate } from "../worlds.ts";

/** About as far as a client can see. */
const LOOKOUT_U = 60;
/** About how far a newcomer sails on a new heading before stopping. */
const ROOM_TO_TURN_U = 30;
/** A boat skids on along its old course while it turns, so a turn needs room from each of these distances ahead. */
const SKIDS_U = [0, 6, 12, 18];
/** The cosine of the smallest turn that is worth asking for. */
const LEAST_TURN = 0.8;

const WAYS = [
  { name: "east", key: "D", push: "right", heading: 0 },
  { name: "south", key: "S", push: "down", heading: Math.PI / 2 },
  { name: "west", key: "A", push: "left", heading: Math.PI },
  { name: "north", key: "W", push: "up", heading: -Math.PI / 2 },
];

export type Way = (typeof WAYS)[number];

/** How far a boat could sail from a point on a heading before it meets land, a rock, a gate or another deck. */
function seaRoom({ entities, terrain }: Game, boat: Entity, from: Point, heading: number): number {
  const halfBeam = extentTowards(boat, { ...boat.position, rotation: 0 }, Math.PI / 2);
  const obstacles = [...entities.values()].filter(
    (each) =>
      each !== boat &&
      !each.platform &&
      (isGate(each) || each.hasTag("solid") || each.hasTag("walkableplatform")),
  );
  for (let run = halfBeam; run < LOOKOUT_U; run++) {
    const spot = polar(from, heading, run);
    const sides = [-halfBeam, 0, halfBeam].map((aside) => polar(spot, heading + Math.PI / 2, aside));
    if (sides.some((side) => terrain.isLand(side))) return run;
    if (obstacles.some(({ position, radius }) => distance(position, spot) < radius + halfBeam)) return run;
  }
  return LOOKOUT_U;
}

/**
 * The turn that has the most open water, or undefined while it is safer to hold the course. A turn that has been
 * `advised` stands while it has room, so that the words do not change as they are read.
 */
export function bestTurn(game: Game, boat: Entity, advised: Way | undefined): Way | undefined {
  const course = ((boat.fields.rudder ?? 0) * Math.PI) / 180;
  const ahead = seaRoom(game, boat, boat.position, course);
  const starts = SKIDS_U.filter((skid) => skid < ahead).map((skid) => polar(boat.position, course, skid));
  const roomFor = ({ heading }: Way): number =>
    Math.min(...starts.map((from) => seaRoom(game, boat, from, heading)));
  // A boat turns right round only when it is about to run out of water.
  const turns = WAYS.filter(({ heading }) => Math.cos(heading - course) < LEAST_TURN)
    .filter(({ heading }) => ahead < ROOM_TO_TURN_U / 2 || Math.cos(heading - course) > -LEAST_TURN)
    .filter((way) => roomFor(way) >= Math.min(ROOM_TO_TURN_U, ahead));
  return turns.find((way) => way === advised) ?? turns.sort((a, b) => roomFor(b) - roomFor(a))[0];
}
