import type { Component, Entity, World } from "../../kernel/index.ts";
import {
  askToLeave,
  canPass,
  defineComponent,
  defineTimer,
  giveUpPlace,
  isPinned,
  nearestShores,
  ORIGIN,
  stow,
  unstow,
  z,
} from "../../kernel/index.ts";
import { give, Item } from "../items/index.ts";
import { cancelHop, canStand, holdDirection, Leap, stepAside } from "../walking/index.ts";
import { forgetAbsent } from "./forgetting.ts";
import { isPlaying, Player, playerWithKey, startingPoint } from "./player.ts";
import { awaySpot, returnPoint } from "./returning.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /**
     * A player has joined, and has its name, its kit and its starting spot. `first` says whether the player is new to
     * this world. `data` is what `authenticate` gave, as in `accountOf(player).data`. Reconnecting within the grace time
     * does not fire this.
     */
    player_joined: { first: boolean; data?: Record<string, unknown> };
    /** A player has left, its grace time has run out, or it is being removed. Its character is still where it was. */
    player_left: undefined;
  }
}

const LookForRoom = defineTimer({
  name: "keelson:players.look_for_room",
  run: (player) => player.wake(Lingering),
});

/** A character has this while its player has left but it must still stay in the world. */
export const Lingering: Component<object> = defineComponent({
  name: "players.lingering",
  data: z.object({}),
  requires: [Player],
  timers: [LookForRoom],
  tick: { aftermath: withdraw },
});

/** Brings a player into the world: a new one with its kit, or a known one to where it left. `login` is its `data`, as JSON. */
export function join(world: World, key: string, name: string | undefined, login?: string): Entity {
  const known = playerWithKey(world, key);
  const player = known ?? create(world, key);
  player.name = name ?? player.name ?? "guest";
  if (login !== undefined) player.edit(Player).login = login;
  else if (player.get(Player).login !== undefined) delete player.edit(Player).login;
  player.removeTag("disconnected");
  if (known && isPlaying(known)) return player;

  const { away } = player.get(Player);
  Object.assign(player.edit(Player), { away: null, left: false, joinedAt: world.tick, cameBack: !!known });
  player.drop(Lingering);
  if (away) {
    unstow(player, returnPoint(player, away));
    stepAside(player);
  }
  const joined = { first: !known };
  // It is not enumerable, so that a game which sends this event to its clients does not send them the data.
  if (login !== undefined) Object.defineProperty(joined, "data", { value: JSON.parse(login) });
  player.emit("player_joined", joined);
  return player;
}

function create(world: World, key: string): Entity {
  // A new player is made ashore, since it must exist before it can look for a free spot.
  const player = world.spawn("player", nearestShores(world.terrain, ORIGIN)[0] ?? ORIGIN);
  Object.assign(player.edit(Player), { key, playedTicks: 0 });
  player.teleport(startingPoint(player));
  for (const [prefab, wanted] of Object.entries(world.tuning.player.kit)) {
    // The kit skips an item whose mechanic is left out.
    if (world.whyNotSpawn(prefab)) continue;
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

/** Suspends a player whose connection is lost but may come back. The player stops walking and hauling, and keeps any seat or wheel. */
export function suspend(player: Entity): void {
  player.addTag("disconnected");
  holdDirection(player, ORIGIN);
  const place = player.occupying;
  if (place && !isPinned(place)) askToLeave(player);
}

/** A player leaves, and is remembered. Its character stays in the world for as long as leaving would let it escape something. */
export function leave(player: Entity): void {
  if (player.inLimbo || !isPlaying(player)) return;
  const { world } = player;
  const data = player.edit(Player);
  const visit = Math.max(0, world.tick - (data.joinedAt ?? world.tick));
  data.playedTicks = Math.min(data.playedTicks + visit, Number.MAX_SAFE_INTEGER);
  data.left = true;
  player.emit("player_left");
  if (player.has(Player) && !withdraw(player)) {
    suspend(player);
    player.add(Lingering);
  }
  forgetAbsent(world, world.tuning.limits.absentPlayers);
}

/** Takes a character out of the world, unless it is in flight, drowning, on a sinking boat or held in its place. */
function withdraw(player: Entity): boolean {
  const inDanger = player.hasTag("airborne") || player.hasTag("drowning") || player.platform?.hasTag("dead");
  if (inDanger) return false;
  const refusal = giveUpPlace(player);
  // A search that finds no room is too costly to repeat on every tick.
  if (refusal === "no_room" && player.has(Lingering)) {
    player.sleep(Lingering);
    player.startTimer(LookForRoom, 1);
  }
  if (refusal) return false;
  if (!player.has(Player)) return true;
  cancelHop(player);
  const { world, platform, radius } = player;
  // Losing a place starts a leap to where there is room to stand. A leap that may not get there is played out first.
  const goal = player.find(Leap)?.goal;
  if (goal && !(canStand(world, platform, goal, radius) && canPass(player, platform, goal))) return false;
  player.edit(Player).away = { since: world.tick, ...awaySpot(platform, goal ?? player) };
  player.drop(Lingering);
  player.removeTag("disconnected");
  stow(player);
  return true;
}
