import { definePlugin, definePrefab } from "../../kernel/index.ts";
import { whyCharred } from "../fire/index.ts";
import { buildPerson } from "../players/index.ts";
import { startOccupy } from "../seats/index.ts";
import { Walker } from "../walking/index.ts";
import { Berth, berthPrefab } from "./berth.ts";
import { bringDriftwood, Driftwood } from "./driftwood.ts";
import { provideLandings, watchShores } from "./landing.ts";
import { riggedBoats } from "./rigs.ts";
import { tuning } from "./tuning.ts";

/** @prefab deckhand A person that no client controls. It sits down if it is spawned beside a free seat. */
const deckhand = definePrefab({
  name: "deckhand",
  build(entity) {
    buildPerson(entity);
    entity.name ??= "Deckhand";
  },
});

/** @prefab otter An amphibious creature, which swims where others would drown. */
const otter = definePrefab({
  name: "otter",
  build(entity) {
    entity.radius = 0.4;
    entity.addTag("amphibious");
    entity.add(Walker);
  },
});

export const harbour = definePlugin({
  name: "harbour",
  needs: ["hull", "players"],
  tuning,
  components: [Berth, Driftwood],
  prefabs: [berthPrefab, deckhand, otter, ...riggedBoats],
  tick: {
    aftermath(world) {
      watchShores(world);
      bringDriftwood(world);
    },
  },
  on: {
    teleported(entity) {
      if (entity.hasTag("player")) provideLandings(entity.world, [entity]);
    },
    spawned(entity) {
      // A new deckhand sits down, if there is a seat for it.
      if (entity.prefab !== "deckhand") return;
      const { world, position, platform } = entity;
      const near = world.near(position, world.tuning.reach.default);
      const seat = near.find(
        (each) => each.platform === platform && each.hasTag("cansit") && !whyCharred(each),
      );
      if (seat) startOccupy(entity, seat);
    },
  },
});
