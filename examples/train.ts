// A game with no sea: a carriage with seats goes round a loop of track, and waits at the station.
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
const SEATS = [-1.2, 1.2].flatMap((x) =>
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
  data: z.object({ centre: sim.pointArgs, loopRadius: z.number().positive(), angle: z.number().default(0) }),
  timers: [Depart],
  added: arrive,
  tick: { motion: travel },
});

function travel(train: sim.Entity): void {
  const data = train.edit(Train);
  const stride = train.world.tuning.train.speed * sim.TICK_S;
  data.angle += stride / data.loopRadius;
  if (data.angle >= sim.TAU) arrive(train);
  // The carriage turns with the track, and so does all that is aboard.
  train.moveTo(sim.polar(data.centre, data.angle - Math.PI / 2, data.loopRadius), data.angle);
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
  properties: z.strictObject({ loopRadius: z.number().min(8).max(1000).default(20) }),
  build(train, _tuning, { loopRadius }) {
    train.radius = 3;
    train.add(sim.WalkablePlatform);
    sim.setSockets(train, SEATS);
    train.add(sim.Sittable);
    train.add(Train, { centre: { x: train.x, z: train.z + loopRadius }, loopRadius });
  },
});

export default sim.definePlugin({
  name: "train",
  needs: ["platforms", "seats"],
  tuning,
  components: [Train],
  prefabs: [prefab],
  tags: ["at_station"],
});
