// A game with no sea: carriages with seats go round a loop of track, and wait at the station.
// train.json leaves the boats out, and names the map and the build of this file:
// keelson serve --config examples/train.json
import * as sim from "keelson/sim";

const tuning = {
  train: {
    speed: sim.tunable.positive(5, "Speed along the track", 12),
    waitSeconds: sim.tunable.amount(8, "Time at the station"),
  },
};

declare module "keelson/sim" {
  interface Tunings {
    train: typeof tuning;
  }
  interface Tags {
    at_station: true;
  }
}

const { z } = sim;

/** From the middle of one carriage to the next, along the track. */
const SPACING_U = 8;

// The ends taper, and are longer than half the spacing, so that carriages overlap on a curve too.
const FLOOR = sim.shapeText.parse("-4.7,-1.4 -3.4,-2 3.4,-2 4.7,-1.4 4.7,1.4 3.4,2 -3.4,2 -4.7,1.4");

// Four stretches of side wall, which leave a door in the middle of each side, and the ends open.
const STRETCH: [number, number][] = [
  [1, 1.85],
  [3.35, 1.85],
  [4.05, 1.53],
  [4.1, 1.67],
  [3.4, 2],
  [1, 2],
];
const WALLS = [-1, 1]
  .flatMap((end) => [-1, 1].map((side) => STRETCH.map(([x, z]) => `${x * end},${z * side}`).join(" ")))
  .join(";");

const SEATS = [-2.2, 2.2].flatMap((x) =>
  [-1.2, 1.2].map((z) => ({ name: `seat ${x},${z}`, x, z, pose: "chair" as const })),
);

const Depart = sim.defineTimer({
  name: "train.depart",
  run(train) {
    train.removeTag("at_station");
    train.wake(Train);
  },
});

const Train = sim.defineComponent({
  name: "train",
  // `angle` is how far round the loop it has come from the station.
  data: z.object({
    centre: sim.pointArgs,
    loopRadius: z.number().positive(),
    angle: z.number().default(0),
    carriages: z.array(sim.entityId).default([]),
  }),
  timers: [Depart],
  added: arrive,
  tick: { motion: travel },
});

function travel(train: sim.Entity): void {
  const data = train.edit(Train);
  const stride = train.world.tuning.train.speed * sim.TICK_S;
  data.angle += stride / data.loopRadius;
  if (data.angle >= sim.TAU) arrive(train);
  for (const [index, id] of [train.id, ...data.carriages].entries()) {
    const pose = poseOnTrack(train, index);
    train.world.entity(id)?.moveTo(pose, pose.rotation);
  }
}

/** A carriage turns with the track, and so does all that is aboard. The train's own is number 0. */
function poseOnTrack(train: sim.Entity, index: number): sim.Pose {
  const { centre, loopRadius, angle } = train.get(Train);
  const rotation = angle - (index * SPACING_U) / loopRadius;
  return { ...sim.polar(centre, rotation - Math.PI / 2, loopRadius), rotation };
}

function buildCarriage(carriage: sim.Entity): void {
  sim.setShape(carriage, FLOOR);
  carriage.add(sim.WalkablePlatform);
  // With no rim, a passenger steps straight on to the next carriage. The walls keep it in elsewhere.
  carriage.addTag("no_rim");
  carriage.world.spawn("wall", {
    ...carriage.position,
    rotation: carriage.rotation,
    properties: { shape: WALLS },
  });
  sim.setSockets(carriage, SEATS);
  carriage.add(sim.Sittable);
}

function arrive(train: sim.Entity): void {
  train.edit(Train).angle = 0;
  train.sleep(Train);
  train.startTimer(Depart, train.world.tuning.train.waitSeconds);
  train.addTag("at_station");
}

const prefab = sim.definePrefab({
  name: "train",
  // The station is where it is put. It leaves towards +x, round a loop that lies towards +z.
  properties: z.strictObject({
    loopRadius: z.number().min(8).max(1000).default(20),
    carriages: z.int().min(1).max(6).default(3),
  }),
  build(train, _tuning, { loopRadius, carriages }) {
    buildCarriage(train);
    train.add(Train, { centre: { x: train.x, z: train.z + loopRadius }, loopRadius });
    for (let index = 1; index < carriages; index++)
      train.edit(Train).carriages.push(train.world.spawn("carriage", poseOnTrack(train, index)).id);
  },
});

export default sim.definePlugin({
  name: "train",
  needs: ["platforms", "seats"],
  tuning,
  components: [Train],
  prefabs: [prefab, sim.definePrefab({ name: "carriage", build: buildCarriage })],
  tags: ["at_station"],
});
