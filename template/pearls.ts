// The game's mechanic: an oyster gives a pearl to whoever opens it, and then grows another.
import * as sim from "keelson/sim";

// These names are now typed on the server, in the test and in the page.
declare module "keelson/sim" {
  interface Actions {
    open_oyster: { target: number };
  }
  interface Tags {
    has_pearl: true;
  }
  interface Fields {
    pearls: number;
  }
}

export const REGROW_SECONDS = 3;

// A component's data is saved with the world, and its fields are sent to clients.
export const Pouch = sim.defineComponent({
  name: "pearls.pouch",
  data: sim.z.object({ pearls: sim.z.int().min(0).default(0) }),
  fields: { pearls: (data) => data.pearls },
});

const Regrow = sim.defineTimer({ name: "pearls.regrow", run() {} });

// The server keeps a component's tags true: an oyster has a pearl unless it is growing one.
const Oyster = sim.defineComponent({
  name: "pearls.oyster",
  data: sim.z.object({}),
  timers: [Regrow],
  tags: { has_pearl: (_, oyster) => oyster.timeLeft(Regrow) === undefined },
});

// An object of the class `oyster` in the map becomes one of these.
const oyster = sim.definePrefab({ name: "oyster", build: (entity) => entity.add(Oyster) });

// The server checks the arguments, the target and the reach before `run`.
const openOyster = sim.defineAction({
  name: "open_oyster",
  args: sim.targetArgs,
  target: {
    whyNot(target) {
      if (!target.has(Oyster)) return "wrong_target";
      return target.hasTag("has_pearl") ? undefined : "already_done";
    },
  },
  run({ actor, target }) {
    target.startTimer(Regrow, REGROW_SECONDS);
    actor.edit(Pouch).pearls += 1;
  },
});

export default sim.definePlugin({
  name: "pearls",
  components: [Pouch, Oyster],
  prefabs: [oyster],
  actions: [openOyster],
  tags: ["has_pearl"],
  privateFields: ["pearls"],
  on: {
    player_joined(player) {
      if (!player.has(Pouch)) player.add(Pouch);
    },
  },
});
