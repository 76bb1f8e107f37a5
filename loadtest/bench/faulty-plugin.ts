import {
  defineComponent,
  definePlugin,
  type Entity,
  findPlayer,
  pushBoat,
  setShape,
  type World,
  whyNotBoard,
  z,
} from "../../server/sim/index.ts";
import { starOf } from "./hull-shapes.ts";

// A plugin that does every kind of wrong and costly thing, each at a backend's command.

const Mill = defineComponent({
  name: "mill",
  data: z.object({ turns: z.int().default(0) }),
  tick: { motion: (mill) => Object.assign(mill, { rotation: mill.rotation + 0.1 }) },
});

const ASHORE = { x: -20, z: 100 };

const STARS_X = 1000;

const spawnAshore = (world: World): Entity => world.spawn("chair", ASHORE);

const nobodysId = (world: World): number => (findPlayer(world, "nobody") as Entity).id;

function spin(ms: number): void {
  for (const end = performance.now() + ms; performance.now() < end; );
}

const COMMANDS = {
  throw: nobodysId,
  write_and_throw: (world) => spawnAshore(world).id + nobodysId(world),
  leave_bad_data(world) {
    const mill = spawnAshore(world);
    mill.add(Mill);
    mill.edit(Mill).turns = 0.5;
  },
  set_tick: (world) => Object.assign(world, { tick: -5 }).tick,
  turn_mill: (world) => spawnAshore(world).add(Mill),
  fail_guard(world) {
    const stranger = spawnAshore(world);
    stranger.addTag("stranger");
    const refusal = whyNotBoard(stranger, world.entity(1));
    world.remove(stranger);
    return refusal;
  },
  slow: () => spin(10),
  hang: () => spin(Number.POSITIVE_INFINITY),
  build_stars(world) {
    for (const side of [-1, 1])
      setShape(world.spawn("boat", { x: STARS_X + 32 * side, z: 0 }), [starOf(2048, 30)]);
  },
  collide_stars(world) {
    for (const star of world.near({ x: STARS_X, z: 0 }, 40))
      pushBoat(star, { x: (STARS_X - star.x) / 8, z: 0 });
  },
  pile_raft: (world) => world.spawn("raft", { x: 2000, z: 0 }).id,
} satisfies Record<string, (world: World) => unknown>;

/** How often the benchmark sends each command, in this order. */
export const MAYHEM: [keyof typeof COMMANDS, number][] = [
  ["turn_mill", 5],
  ["collide_stars", 1],
  ["pile_raft", 75],
  ["set_tick", 25],
  ["fail_guard", 25],
  ["throw", 1000],
  ["write_and_throw", 1000],
  ["leave_bad_data", 100],
  ["hang", 3],
  ["slow", 300],
];

export const faultyPlugin = definePlugin({
  name: "faulty",
  components: [Mill],
  commands: Object.entries(COMMANDS).map(([name, run]) => ({ name, run })),
  whyNotBoard: (who) => (who.hasTag("stranger") && who.get(Mill).turns > 0 ? "unsuitable" : undefined),
});
