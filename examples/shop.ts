// A shop with a private purse. The backend fills it by a command, and hears of each sale by a report.
import * as sim from "keelson/sim";

declare module "keelson/sim" {
  interface Actions {
    buy: { item: keyof typeof PRICES };
  }
  interface Reasons {
    too_poor: true;
  }
  interface Fields {
    coins: number;
    spent: number;
  }
}

const PRICES = { boards: 2, wood_patch: 3, oar: 5 };
const STARTING_COINS = 10;

const Purse = sim.defineComponent({
  name: "shop.purse",
  data: sim.z.object({ coins: sim.z.int().min(0).default(STARTING_COINS), spent: sim.z.int().default(0) }),
  fields: { coins: ({ coins }) => coins, spent: ({ spent }) => spent },
});

function fitOut(player: sim.Entity): void {
  if (!player.has(Purse)) player.add(Purse);
}

const grant = sim.defineCommand({
  name: "grant",
  args: sim.z.object({ account: sim.z.string(), coins: sim.z.int().min(1).max(1_000_000) }),
  run(world, { account, coins }) {
    const purse = sim.findPlayer(world, account)?.edit(Purse);
    if (!purse) return { granted: false };
    purse.coins += coins;
    return { granted: true, ...purse };
  },
});

const buy = sim.defineAction({
  name: "buy",
  args: sim.z.object({ item: sim.z.enum(["boards", "wood_patch", "oar"]) }),
  keepsPlace: true,
  whyNot({ actor, args }) {
    if ((actor.find(Purse)?.coins ?? 0) < PRICES[args.item]) return "too_poor";
    if (actor.world.full) return "entity_limit";
    return actor.world.reportsFull ? "reports_full" : undefined;
  },
  run({ actor, args: { item } }) {
    const { world } = actor;
    const bought = world.spawn(item, actor.position);
    if (!sim.give(actor, bought)) {
      world.remove(bought);
      return "inventory_full";
    }
    const price = PRICES[item];
    const purse = actor.edit(Purse);
    purse.coins -= price;
    purse.spent += price;
    world.report("sold", { account: sim.accountOf(actor)?.id, player: actor.name, item, price });
    return undefined;
  },
});

export default sim.definePlugin({
  name: "shop",
  needs: ["players", "hull", "rowing"],
  components: [Purse],
  actions: [buy],
  commands: [grant],
  privateFields: ["coins", "inventory"],
  opened: (world) => world.entitiesWith(sim.Player).forEach(fitOut),
  on: { player_joined: fitOut },
});
