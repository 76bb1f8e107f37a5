import * as sim from "keelson/sim";

const { z } = sim;

export const Purse = sim.defineComponent({
  name: "purse",
  data: z.object({ coins: z.int().default(10), cursed: z.boolean().default(false) }),
  timers: [
    sim.defineTimer({ name: "purse.fuse", run: () => fail("the fuse blew") }),
    sim.defineTimer({ name: "purse.windfall", run: (owner) => (owner.edit(Purse).coins = 66) }),
  ],
  tick: { states: (owner) => owner.get(Purse).cursed && fail("the purse is cursed") },
  changed: (_, { coins }) => coins === 66 && fail("ill-gotten"),
  fields: {
    coins: ({ coins }) => coins,
    luck: ({ coins }) => (coins === 77 ? fail("unlucky") : coins === 88 ? spinForEver() : 1),
  },
});

export const Bank = sim.defineResource({ name: "bank", data: z.object({ total: z.int().default(1) }) });

function fail(message) {
  throw new Error(message);
}

function spinForEver() {
  for (;;);
}

const near = (actor, prefab) => actor.world.spawn(prefab, actor.position);

/** Writes that a save could not hold. Each first does something that an undo must take back. */
export const WRONGS = {
  interest: (actor) => (actor.edit(Purse).coins *= 1.05),
  bank: (actor) => (actor.world.resource(Bank).total = 0.5),
  haste: (actor) => (actor.edit(sim.Walker).speedMultiplier = 2.5),
  giant: (actor) => (actor.world.spawn("boat", { x: 300, z: 0 }).radius = 40),
  rudder: (actor) => sim.setRudderTarget(actor.world.spawn("boat", { x: 300, z: 0 }), Number.NaN),
  drain: (actor) => sim.setPoolCapacity(near(actor, "hot_spring"), -1),
  exile: (actor) => actor.teleport({ x: 1e9, z: 0 }),
  surface: (actor) => actor.held[0].removeTag("INLIMBO"),
  boom: () => fail("boom"),
};

const ACTS = {
  ...Object.fromEntries(
    Object.entries(WRONGS).map(([name, wrong]) => [
      name,
      (actor) => {
        actor.edit(Purse).coins += 100;
        near(actor, "stool");
        wrong(actor);
      },
    ]),
  ),
  earn: (actor) => actor.edit(Purse).coins++,
  gamble: (actor) => (actor.edit(Purse).coins = 77),
  windfall: (actor) => actor.startTimer(Purse.timers[1], 0.1),
  dazzle: (actor) => (actor.edit(Purse).coins = 88),
  curse: (actor) => (actor.edit(Purse).cursed = true),
  fuse: (actor) => actor.startTimer(Purse.timers[0], 0.1),
  steal(actor) {
    const [cage, bird] = [near(actor, "cage"), near(actor, "bird")];
    sim.putInCage(cage, bird);
    sim.unstow(bird, actor.position);
    actor.world.remove(bird);
    actor.world.remove(cage);
  },
  hang: spinForEver,
  hangLater: () => setTimeout(spinForEver),
  throwLater: () => setTimeout(() => fail("a timer threw")),
  reject: () => Promise.reject(new Error("a promise failed")),
};

/** A plugin that does every wrong thing, each by an action. */
export default sim.definePlugin({
  name: "faulty",
  components: [Purse],
  resources: [Bank],
  actions: Object.entries(ACTS).map(([name, act]) =>
    sim.defineAction({ name, args: z.object({}), keepsPlace: true, run: ({ actor }) => void act(actor) }),
  ),
  on: {
    spawned(entity) {
      if (entity.prefab === "player") entity.add(Purse);
      if (entity.prefab === "bed") fail("no beds");
    },
  },
});
