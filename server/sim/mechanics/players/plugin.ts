import type { Entity } from "../../kernel/entity.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { definePrefab } from "../../kernel/prefab.ts";
import { Inventory } from "../items/inventory.ts";
import { Drownable } from "../sinking/drowning.ts";
import { giveHealth } from "../vitals/health.ts";
import { Wetness } from "../vitals/wetness.ts";
import { Walker } from "../walking/walker.ts";
import { maroonAbsent, Player } from "./player.ts";
import { announceRemoval, Lingering } from "./presence.ts";

/** Makes an entity a person: one who walks, carries things, gets wet and can drown. */
export function buildPerson(person: Entity): void {
  const { radius, health, slots } = person.world.tuning.player;
  person.radius = radius;
  person.add(Walker);
  giveHealth(person, health);
  person.add(Wetness);
  person.add(Inventory, { slots });
  person.add(Drownable);
}

const player = definePrefab({
  name: "player",
  build(entity) {
    buildPerson(entity);
    entity.add(Player);
  },
});

export const players = definePlugin({
  name: "players",
  components: [Player, Lingering],
  prefabs: [player],
  tags: ["player", "disconnected"],
  on: {
    onremove(entity) {
      announceRemoval(entity);
      maroonAbsent(entity);
    },
  },
});
