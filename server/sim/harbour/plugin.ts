import { toWorld } from "../../../shared/frames.ts";
import { buildBoat, type HullKind } from "../hull/vessels.ts";
import { definePlugin } from "../kernel/plugin.ts";
import { definePrefab, type Prefab } from "../kernel/prefab.ts";
import { buildPerson } from "../players/plugin.ts";
import { startOccupy, whyNotSitOn } from "../seats/seat.ts";
import { Walker } from "../walking/walker.ts";
import { Berth, berthPrefab } from "./berth.ts";

/** `fittings` are by prefab, each at its share of the deck's radius along x and z. */
const riggedBoat = (name: string, hull: HullKind, fittings: Record<string, [number, number]>): Prefab =>
  definePrefab({
    name,
    build(boat) {
      buildBoat(boat, hull);
      for (const [prefab, [x, z]] of Object.entries(fittings)) {
        const point = toWorld(boat, { x: x * boat.radius, z: z * boat.radius });
        boat.world.spawn(prefab, { ...point, rotation: boat.rotation });
      }
    },
  });

const deckhand = definePrefab({
  name: "deckhand",
  build(entity) {
    buildPerson(entity);
    entity.name ??= "Deckhand";
  },
});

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
  components: [Berth],
  prefabs: [
    berthPrefab,
    deckhand,
    otter,
    riggedBoat("sloop", "wood", {
      mast: [0.15, 0],
      steering_wheel: [-0.45, 0.15],
      anchor: [-0.1, -0.65],
      winch: [0.65, -0.25],
      chair: [0.15, 0.65],
    }),
    riggedBoat("ancient_sloop", "ancient", {
      malbatross_mast: [0.15, -0.15],
      steering_wheel: [-0.5, -0.1],
      anchor: [-0.1, -0.7],
      hot_spring: [0.25, 0.5],
      stool: [0.65, -0.35],
    }),
  ],
  on: {
    spawned(entity) {
      // A deckhand takes the weight off its feet if it can.
      if (entity.prefab !== "deckhand") return;
      const { world, position, platform } = entity;
      const near = world.near(position, world.tuning.reach.default);
      const seat = near.find((each) => each.platform === platform && !whyNotSitOn(each));
      if (seat) startOccupy(entity, seat);
    },
  },
});
