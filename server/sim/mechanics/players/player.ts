import type { Component, Entity, Point, World } from "../../kernel/index.ts";
import { defineComponent, pointArgs, tickNumber, ticksIn, z } from "../../kernel/index.ts";
import { WalkablePlatform } from "../platforms/index.ts";
import { Health } from "../vitals/index.ts";
import { groundNear, shoreNear, Walker } from "../walking/index.ts";

/** A guest who has played this long, over all its visits, is a regular. */
export const REGULAR_SECONDS = 300;

/** Every save of a world holds this much for each player that it remembers, at most. */
export const MAX_LOGIN_DATA_LENGTH = 4096;

/** The `data` of a login, as JSON. */
export const loginJson = z.string().max(MAX_LOGIN_DATA_LENGTH).refine(isJson, "must be JSON");

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

const SPAWN_SPREAD_U = [0, 1, 2, 3, 4];

const data = z.object({
  /** The account that owns the character, across connections and restarts. Null for a character that an operator or a map put there. */
  key: z.string().nullable().default(null),
  /** While its player is away: since when, and the spot to come back to, on the platform with that uid or ashore. */
  away: z.object({ since: tickNumber, deck: z.int().nullable(), spot: pointArgs }).nullable().default(null),
  /** Whether its player has left. The character may linger a while before it is `away`. */
  left: z.boolean().default(false),
  /** The tick at which its last visit began. */
  joinedAt: tickNumber.nullable().default(null),
  /** The length of the visits that have ended. A player from a save that kept no count is taken for a regular. */
  playedTicks: z.int().min(0).default(ticksIn(REGULAR_SECONDS)),
  cameBack: z.boolean().default(false),
  /** The `data` of its last login. It is kept as text, so that no plugin can change it and no journey translates it. */
  login: loginJson.optional(),
});

export const Player: Component<z.output<typeof data>> = defineComponent({
  name: "player",
  data,
  requires: [Walker, Health],
  tags: { player: true },
  on: { death: revive },
});

/**
 * Says whether an entity is a player who has not left. A player whose connection has dropped still counts during the
 * grace time, and has the tag `disconnected`.
 */
export function isPlaying(player: Entity): boolean {
  const data = player.find(Player);
  return data !== undefined && !data.left && !data.away;
}

export function startingPoint(player: Entity): Point {
  const { world } = player;
  const { minX, minZ, maxX, maxZ } = world.terrain.data.bounds;
  const point = world.random.pick(world.spawnPoints) ?? { x: (minX + maxX) / 2, z: (minZ + maxZ) / 2 };
  if (world.platformAt(point)) return point;
  return (world.terrain.isLand(point) ? groundNear : shoreNear)(player, point, SPAWN_SPREAD_U);
}

function revive(player: Entity): void {
  player.edit(Health).value = player.get(Health).max;
  player.removeTag("dead");
  if (!player.inLimbo) player.teleport(startingPoint(player));
}

/** The keys of all the accounts that have a character in a world. */
export const playerKeys = (world: World): string[] =>
  world.entitiesWith(Player).flatMap((player) => player.get(Player).key ?? []);

export const playerWithKey = (world: World, key: string): Entity | undefined =>
  world.entitiesWith(Player).find((player) => player.get(Player).key === key);

/** Lists the absent players who logged out on a platform and will come back to it. */
export function absentAboard(platform: Entity): Entity[] {
  const uid = platform.find(WalkablePlatform)?.uid ?? null;
  return uid === null
    ? []
    : platform.world.entitiesWith(Player).filter((each) => each.get(Player).away?.deck === uid);
}
