import { z } from "zod";
import { toLocal, toWorld } from "../../../shared/frames.ts";
import { ORIGIN, type Point } from "../../../shared/geometry.ts";
import { give } from "../items/inventory.ts";
import { Item } from "../items/item.ts";
import { pointArgs } from "../kernel/action.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { stow, unstow } from "../kernel/limbo.ts";
import { askToLeave, isPinned, release } from "../kernel/occupancy.ts";
import type { World } from "../kernel/world.ts";
import { WalkablePlatform } from "../platforms/platform.ts";
import { platformUid, platformWithUid } from "../platforms/uids.ts";
import { Drownable } from "../sinking/drowning.ts";
import { groundNear, nearestShore } from "../sinking/shore.ts";
import { Health } from "../vitals/health.ts";
import { embarkPosition } from "../walking/embarker.ts";
import { canStand, findFooting } from "../walking/footing.ts";
import { holdDirection, Walker } from "../walking/walker.ts";

const SPAWN_SPREAD_U = [0, 1, 2, 3, 4];

const data = z.object({
  /** Who it belongs to, across connections and restarts. Null for one that an operator or a map put there. */
  key: z.string().nullable().default(null),
  /** While its player is away: since when, and the spot to come back to, on the platform with that uid or ashore. */
  away: z.object({ since: z.int(), deck: z.int().nullable(), spot: pointArgs }).nullable().default(null),
});

export const Player: Component<z.output<typeof data>> = defineComponent({
  name: "player",
  data,
  requires: [Walker, Health],
  added: (player) => player.addTag("player"),
  on: { death: revive },
});

function startingPoint(player: Entity): Point {
  const { world } = player;
  const { minX, minZ, maxX, maxZ } = world.terrain.data.bounds;
  const point = world.random.pick(world.spawnPoints) ?? { x: (minX + maxX) / 2, z: (minZ + maxZ) / 2 };
  if (world.platformAt(point)) return point;
  return groundNear(
    player,
    world.terrain.isLand(point) ? point : nearestShore(world.terrain, point),
    SPAWN_SPREAD_U,
  );
}

function revive(player: Entity): void {
  player.edit(Health).value = player.get(Health).max;
  player.removeTag("dead");
  if (!player.inLimbo) player.teleport(startingPoint(player));
}

export const findPlayer = (world: World, key: string): Entity | undefined =>
  world.entitiesWith(Player).find((player) => player.get(Player).key === key);

/** Brings a player into the world: a new one with its kit, or a known one to where it left. */
export function join(world: World, key: string, name: string | undefined): Entity {
  const player = findPlayer(world, key) ?? create(world, key);
  player.name = name ?? player.name ?? "guest";
  player.removeTag("disconnected");
  const { away } = player.get(Player);
  if (away) {
    player.edit(Player).away = null;
    const deck = away.deck === null ? undefined : platformWithUid(world, away.deck);
    const safe = deck ? !deck.hasTag("dead") : away.deck === null && world.terrain.isLand(away.spot);
    unstow(
      player,
      safe ? toWorld(deck, away.spot) : groundNear(player, nearestShore(world.terrain, deck ?? player)),
    );
  }
  return player;
}

function create(world: World, key: string): Entity {
  // It is made ashore, since it must exist before it can look for a free spot.
  const player = world.spawn("player", nearestShore(world.terrain, ORIGIN));
  player.edit(Player).key = key;
  player.teleport(startingPoint(player));
  for (const [prefab, wanted] of Object.entries(world.tuning.player.kit)) {
    for (let left = wanted; left > 0; ) {
      const item = world.spawn(prefab, player.position);
      const count = Math.min(left, item.get(Item).stackSize);
      item.edit(Item).count = count;
      left -= count;
      if (!give(player, item)) world.remove(item);
    }
  }
  return player;
}

/** The connection is lost, but may come back. The player stops walking and hauling, and keeps any seat or wheel. */
export function suspend(player: Entity): void {
  player.addTag("disconnected");
  holdDirection(player, ORIGIN);
  const place = player.occupying;
  if (place && !isPinned(place)) askToLeave(player);
}

/** Where it would come to rest: a hop ends, a swimmer washes up and a sitter stands. */
function restingSpot(player: Entity): { deck: Entity | undefined; spot: Point } {
  const { world, platform } = player;
  const { hop } = player.get(Walker);
  const target = world.entity(hop?.deck ?? null);
  if (hop?.windUp === 0 && target?.has(WalkablePlatform)) {
    return { deck: target, spot: toLocal(target, embarkPosition(player, target)) };
  }
  const ashore = hop?.windUp === 0 ? hop.aim : player.find(Drownable)?.shore;
  if (ashore) return { deck: undefined, spot: { ...ashore } };
  const here = { x: player.x, z: player.z };
  const fits = canStand(world, platform, here, player.radius);
  return { deck: platform, spot: fits ? here : (findFooting(player, here, 0.1, player.rotation) ?? here) };
}

/** Takes a player out of the world, and remembers it. An absent player holds no place. */
export function leave(player: Entity): void {
  if (player.inLimbo) return;
  const { world } = player;
  release(player, "interrupted");
  const { deck, spot } = restingSpot(player);
  player.edit(Player).away = { since: world.tick, deck: deck ? platformUid(deck) : null, spot };
  player.removeTag("disconnected");
  stow(player);

  forgetAbsent(world, world.tuning.limits.absentPlayers);
}

/** Forgets the player who has been away longest, if more than `keep` are. Says whether it did. */
export function forgetAbsent(world: World, keep: number): boolean {
  const absent = world.entitiesWith(Player).filter((each) => each.get(Player).away);
  if (absent.length <= keep) return false;
  const since = (each: Entity): number => each.get(Player).away?.since ?? 0;
  world.remove(absent.reduce((longest, each) => (since(each) < since(longest) ? each : longest)));
  return true;
}

/** The absent players who will come back to a platform. */
export function absentAboard(platform: Entity): Entity[] {
  const uid = platform.find(WalkablePlatform)?.uid ?? null;
  return uid === null
    ? []
    : platform.world.entitiesWith(Player).filter((each) => each.get(Player).away?.deck === uid);
}

/** Their boat is going, so they will come back to the shore nearest to where it went down. */
export function maroonAbsent(platform: Entity): void {
  for (const player of absentAboard(platform)) {
    const { away } = player.edit(Player);
    if (away)
      Object.assign(away, {
        deck: null,
        spot: groundNear(player, nearestShore(platform.world.terrain, platform)),
      });
  }
}
