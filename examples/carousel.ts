// Seats on a turning platform, with an action, a reason, a tag, an event and a synced field of its own.
import * as sim from "keelson/sim";

declare module "keelson/sim" {
  interface Actions {
    start_ride: { target: number };
  }
  interface Reasons {
    nobody_seated: true;
  }
  interface Tags {
    ride_running: true;
  }
  interface GameEvents {
    ride_over: { riders: number };
  }
  interface Fields {
    rides: number;
  }
}

const RIDE_SECONDS = 20;
const RADIANS_PER_SECOND = 0.8;
const HORSES = ["bay", "grey", "roan", "dun"].map((name, index) => {
  const angle = (index * Math.PI) / 2;
  const point = sim.polar({ x: 0, z: 0 }, angle, 2.5);
  return { name, ...point, rotation: angle + Math.PI / 2, pose: "stool" as const };
});

const RideEnds = sim.defineTimer({
  name: "carousel.ride_ends",
  run(carousel) {
    carousel.drop(sim.Spin);
    carousel.emit("ride_over", { riders: sim.sittersOf(carousel).length });
  },
});

const Carousel = sim.defineComponent({
  name: "carousel",
  data: sim.z.object({ rides: sim.z.int().min(0).default(0) }),
  timers: [RideEnds],
  tags: { ride_running: (_, carousel) => carousel.timeLeft(RideEnds) !== undefined },
  fields: { rides: (data) => data.rides },
});

const prefab = sim.definePrefab({
  name: "carousel",
  build(carousel) {
    carousel.radius = 4;
    carousel.add(sim.WalkablePlatform);
    sim.setSockets(carousel, HORSES);
    carousel.add(sim.Sittable);
    carousel.add(Carousel);
  },
});

const startRide = sim.defineAction({
  name: "start_ride",
  args: sim.targetArgs,
  target: {
    whyNot(target) {
      if (!target.has(Carousel)) return "wrong_target";
      if (target.hasTag("ride_running")) return "already_done";
      return sim.sittersOf(target).length === 0 ? "nobody_seated" : undefined;
    },
    reach: (carousel) => carousel.radius,
  },
  keepsPlace: true,
  run({ target }) {
    target.edit(Carousel).rides++;
    target.add(sim.Spin, { radiansPerSecond: RADIANS_PER_SECOND });
    target.startTimer(RideEnds, RIDE_SECONDS);
  },
});

export default sim.definePlugin({
  name: "carousel",
  components: [Carousel],
  prefabs: [prefab],
  actions: [startRide],
  tags: ["ride_running"],
  events: { ride_over: "viewers" },
});
