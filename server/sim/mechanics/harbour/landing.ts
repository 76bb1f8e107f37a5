import { findSpot, pointsAround } from "../../../../shared/spot.ts";
import type { Entity, Point, World } from "../../kernel/index.ts";
import { coastsOf, distance, landAt, polar, TAU, TILE_U, ticksIn, towards } from "../../kernel/index.ts";
import { Player } from "../players/index.ts";
import { canStand } from "../walking/index.ts";
import { Berth, hasHeadroom, SLACK_U, suppliesBoats } from "./berth.ts";
import { isOpenWater } from "./towing.ts";

// In a world with a harbour, nobody is marooned: land with a player on it and no berth for a boat gets a landing, which
// is a berth for a raft and one for an oar. It is made on need and not by the map, so that a saved world has them too.

/** The water between a moored raft and the shore. */
const MOORING_GAP_U = 0.3;

/** How many coast tiles are tried, nearest first. */
const MAX_SITES = 256;

const QUARTERS = [0, 1, 2, 3].map((quarter) => (quarter * TAU) / 4);

/** The stretches of land from which a berth's boat can be boarded. One may be named more than once. */
function landsBeside(berth: Entity): number[] {
  const ring = pointsAround(berth.position, [berth.get(Berth).room + SLACK_U], 0);
  return [...ring].flatMap((spot) => landAt(berth.world.terrain, spot) ?? []);
}

/** Open water for a raft beside a coast tile, with room for it to put out. */
function mooringAt(world: World, tile: Point): Point | undefined {
  const radius = world.tuning.boat.raftRadius;
  const reach = TILE_U / 2 + MOORING_GAP_U + radius;
  return findSpot({
    among: QUARTERS.map((angle) => polar(tile, angle, reach)),
    needs: [
      (mooring) => isOpenWater(world, mooring, radius),
      (mooring) => isOpenWater(world, towards(tile, mooring, reach + 2 * radius), radius),
    ],
  });
}

function buildLanding(world: World, land: number, near: Point): void {
  const coast = coastsOf(world.terrain)[land] ?? [];
  const site = findSpot({
    among: coast.toSorted((a, b) => distance(a, near) - distance(b, near)).slice(0, MAX_SITES),
    needs: [
      (tile) => canStand(world, undefined, tile, world.tuning.player.radius) && !!mooringAt(world, tile),
    ],
  });
  const mooring = site && mooringAt(world, site);
  if (!mooring) return;
  world.spawn("berth", { ...mooring, properties: { supplies: "raft" } });
  world.spawn("berth", { ...site, properties: { supplies: "oar" } });
}

/** Builds a landing for each of these players who needs one. */
export function provideLandings(world: World, players: readonly Entity[]): void {
  if (!world.tuning.harbour.landings || !world.hasPlugin("rowing")) return;
  const served = new Set(world.entitiesWith(Berth).filter(suppliesBoats).flatMap(landsBeside));
  if (served.size === 0) return;
  for (const player of players) {
    const land = player.inLimbo ? undefined : landAt(world.terrain, player.position);
    if (land === undefined || served.has(land) || !hasHeadroom(world, 1)) continue;
    served.add(land);
    buildLanding(world, land, player.position);
  }
}

/** Provides landings for players who came ashore on foot, or were ashore when the world was loaded. */
export function watchShores(world: World): void {
  if (world.tick % Math.max(1, ticksIn(world.tuning.harbour.restockSeconds)) === 0)
    provideLandings(world, world.entitiesWith(Player));
}
