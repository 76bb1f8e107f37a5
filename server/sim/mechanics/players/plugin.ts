import { definePlugin, definePrefab, type Entity } from "../../kernel/index.ts";
import { Inventory } from "../items/index.ts";
import { Drownable } from "../sinking/index.ts";
import { resetHealth, Wetness } from "../vitals/index.ts";
import { Walker } from "../walking/index.ts";
import { isPlaying, Player } from "./player.ts";
import { Lingering } from "./presence.ts";
import { setDownAbsent } from "./returning.ts";
import { tuning } from "./tuning.ts";
import { putOff } from "./turning-away.ts";

/**
 * Makes an entity a person, who has health, walks, carries items, gets wet and can drown. Call it from a prefab's
 * `build`. The radius, health and inventory size come from the tuning's `player`.
 */
export function buildPerson(person: Entity): void {
  const { radius, health, slots } = person.world.tuning.player;
  person.radius = radius;
  person.add(Walker);
  resetHealth(person, health);
  person.add(Wetness);
  if (person.world.hasPlugin("items")) person.add(Inventory, { slots });
  if (person.world.hasPlugin("sinking")) person.add(Drownable);
}

/** @prefab player The character that a client controls. The server spawns one when a player first joins. */
const player = definePrefab({
  name: "player",
  build(entity) {
    buildPerson(entity);
    entity.add(Player);
  },
});

export const players = definePlugin({
  name: "players",
  needs: ["walking", "vitals"],
  tuning,
  components: [Player, Lingering],
  prefabs: [player],
  tags: ["player", "disconnected"],
  on: {
    turned_away: putOff,
    onremove(entity) {
      // A player that is removed while it plays has left too.
      if (isPlaying(entity) && entity.get(Player).key !== null) entity.emit("player_left");
      setDownAbsent(entity);
    },
  },
});
