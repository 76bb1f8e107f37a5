import * as sim from "../../server/sim/index.ts";

const { z } = sim;

export const PHASES = ["components", "states", "motion", "walking", "membership", "aftermath"];

export const Alarm = sim.defineTimer({
  name: "chaos.alarm",
  skippable: true,
  run: (entity) => entity.addTag("rung"),
});

export const Purse = sim.defineComponent({
  name: "purse",
  data: z.object({ coins: z.int().min(0).default(0), notes: z.array(z.string()).default([]) }),
  timers: [Alarm],
  fields: { coins: ({ coins }) => coins },
});

export const Score = sim.defineResource({ name: "score", data: z.object({ points: z.number().default(0) }) });

export const PLACES = [
  sim.definePlace({ name: "perch" }),
  sim.definePlace({ name: "till", requires: Purse }),
];

const plans = new WeakMap();

/** Has the plugin do `work` in a world's next tick: in a phase, or with "action" when anyone does `meddle`. */
export function plan(world, when, work) {
  plans.set(world, { when, work, tick: world.tick + 1 });
}

function carryOut(world, now) {
  const { when, work, tick } = plans.get(world) ?? {};
  if (when !== now || tick !== world.tick) return;
  plans.delete(world);
  work();
}

export const chaosPlugin = sim.definePlugin({
  name: "chaos",
  components: [Purse],
  resources: [Score],
  places: PLACES,
  prefabs: [
    sim.definePrefab({ name: "blank", build() {} }),
    sim.definePrefab({ name: "wallet", build: (entity) => entity.add(Purse) }),
  ],
  actions: [
    sim.defineAction({
      name: "meddle",
      args: z.object({}),
      keepsPlace: true,
      whileBusy: true,
      run: ({ actor }) => carryOut(actor.world, "action"),
    }),
  ],
  tick: Object.fromEntries(PHASES.map((phase) => [phase, (world) => carryOut(world, phase)])),
});
