// A platform that goes round a fixed route, and waits at each stop.
import * as sim from "keelson/sim";

declare module "keelson/sim" {
  interface Tags {
    ferry_docked: true;
  }
  interface GameEvents {
    ferry_arrived: { stop: number };
  }
}

const { z } = sim;
const SPEED_U_PER_S = 3;
const WAIT_SECONDS = 5;

const CastOff: sim.Timer = sim.defineTimer({ name: "ferry.cast_off", run: (ferry) => ferry.wake(Ferry) });

const Ferry = sim.defineComponent({
  name: "ferry",
  data: z.object({ stops: z.array(sim.pointArgs).min(1), next: z.int().min(0).default(0) }),
  timers: [CastOff],
  tags: { ferry_docked: (_, ferry) => ferry.timeLeft(CastOff) !== undefined },
  tick: { motion: travel },
});

function travel(ferry: sim.Entity): void {
  const { stops, next } = ferry.get(Ferry);
  const goal = stops[next] ?? ferry.position;
  const stride = SPEED_U_PER_S * sim.TICK_S;
  if (sim.distance(ferry, goal) > stride) {
    ferry.moveTo(sim.towards(ferry, goal, stride));
    return;
  }
  ferry.moveTo(goal);
  ferry.edit(Ferry).next = (next + 1) % stops.length;
  // Asleep, it costs nothing until the timer wakes it.
  ferry.sleep(Ferry);
  ferry.startTimer(CastOff, WAIT_SECONDS);
  ferry.emit("ferry_arrived", { stop: next });
}

/** Text such as "20,0 20,30", so that a map's property can hold it. */
const route = z
  .string()
  .transform((text) => text.split(" ").map((pair) => pair.split(",").map(Number)))
  .pipe(z.array(z.tuple([z.number().min(-4096).max(4096), z.number().min(-4096).max(4096)])).max(64));

const prefab = sim.definePrefab({
  name: "ferry",
  // The first stop is where it is put. The others are offsets from there.
  properties: z.strictObject({ route: route.prefault("20,0") }),
  build(ferry, _tuning, properties) {
    const start = ferry.position;
    const others = properties.route.map(([x, z]) => ({ x: start.x + x, z: start.z + z }));
    ferry.radius = 3;
    ferry.add(sim.WalkablePlatform);
    ferry.add(Ferry, { stops: [start, ...others] });
  },
});

export default sim.definePlugin({
  name: "ferry",
  components: [Ferry],
  prefabs: [prefab],
  tags: ["ferry_docked"],
  events: { ferry_arrived: "viewers" },
});
