// A game with no sea: three carriages with seats go round a loop of track, and wait at the station.
// keelson serve --config examples/train.json leaves the boats out, and runs the build of this file.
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
// Carriages are 8 u apart and 9.4 u long, so they overlap on a loop of 10 u or more. Each side wall has a door.
const FLOOR = sim.shapeText.parse("-4.7,-1.4 -3.4,-2 3.4,-2 4.7,-1.4 4.7,1.4 3.4,2 -3.4,2 -4.7,1.4");
const WALL = sim.shapeText.parse("1,1.85 3.35,1.85 4.05,1.53 4.1,1.67 3.4,2 1,2").flat();
const mirrored = (x: number, z: number): sim.Point[] => WALL.map((at) => ({ x: at.x * x, z: at.z * z }));
const WALLS = [mirrored(1, 1), mirrored(1, -1), mirrored(-1, 1), mirrored(-1, -1)];
const SEATS = [-2.2, 2.2].flatMap((x) =>
  [-1.2, 1.2].map((z) => ({ name: `seat ${x},${z}`, x, z, pose: "chair" as const })),
);

const Depart: sim.Timer = sim.defineTimer({ name: "train.depart", run: (train) => train.wake(Train) });

const turn = z.number().default(0);
const Train = sim.defineComponent({
  name: "train",
  // The front has come `angle` round the loop from the station, and this carriage is `behind` it. All keep one timetable.
  data: z.object({ centre: sim.pointArgs, loopRadius: z.number().positive(), angle: turn, behind: turn }),
  timers: [Depart],
  tags: { at_station: (_, train) => train.timeLeft(Depart) !== undefined },
  added: arrive,
  tick: { motion: travel },
});

function travel(train: sim.Entity): void {
  const data = train.edit(Train);
  const stride = train.world.tuning.train.speed * sim.TICK_S;
  data.angle += stride / data.loopRadius;
  if (data.angle >= sim.TAU) arrive(train);
  // The carriage turns with the track, and so does all that is aboard.
  const angle = data.angle - data.behind;
  train.moveTo(sim.polar(data.centre, angle - Math.PI / 2, data.loopRadius), angle);
}

function arrive(train: sim.Entity): void {
  train.edit(Train).angle = 0;
  train.sleep(Train);
  train.startTimer(Depart, train.world.tuning.train.waitSeconds);
}

function buildCarriage(carriage: sim.Entity): void {
  sim.setShape(carriage, FLOOR);
  carriage.add(sim.WalkablePlatform);
  // With no rim, a passenger steps straight on to the next carriage.
  carriage.addTag("no_rim");
  sim.setShape(carriage.world.spawn("wall", sim.worldPose(carriage)), WALLS);
  sim.setSockets(carriage, SEATS);
  carriage.add(sim.Sittable);
}

const prefab = sim.definePrefab({
  name: "train",
  // It stops where it is put. It leaves towards +x, round a loop that lies towards +z, and lays its own track.
  properties: z.strictObject({ loopRadius: z.number().min(8).max(1000).default(20) }),
  build(train, _tuning, { loopRadius }) {
    const centre = { x: train.position.x, z: train.position.z + loopRadius };
    const at = (rotation: number) => ({ ...sim.polar(centre, rotation - Math.PI / 2, loopRadius), rotation });
    buildCarriage(train);
    train.add(Train, { centre, loopRadius });
    for (const behind of [8 / loopRadius, 16 / loopRadius])
      train.world.spawn("carriage", at(-behind)).add(Train, { centre, loopRadius, behind });
    for (let piece = 0, pieces = Math.round(2 * loopRadius); piece < pieces; piece++)
      train.world.spawn("track", at((piece * sim.TAU) / pieces)).radius = Math.PI / 2;
  },
});

// Scenery stops nobody, and a passing carriage does not pick it up.
const scenery = (name: string) => sim.definePrefab({ name, build: (entity) => entity.addTag("DECOR") });
const carriage = sim.definePrefab({ name: "carriage", build: buildCarriage });

export default sim.definePlugin({
  name: "train",
  needs: ["platforms", "seats"],
  tuning,
  components: [Train],
  prefabs: [prefab, carriage, ...["track", "station", "sign"].map(scenery)],
  tags: ["at_station"],
});
