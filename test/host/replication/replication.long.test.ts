import type { Game } from "keelson/client";
import type { Link } from "keelson/testing";
import { expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { ARENA } from "../../chaos/arena.ts";
import { randomCommands } from "../../chaos/commands.ts";
import { RULES } from "../../chaos/run.ts";
import { BAD_LINK, NO_LAG, startNet } from "../../netsim/net.ts";
import { expectViewToMatch } from "../../netsim/views.ts";
import { SOAK } from "../../support/soak.ts";

const SEEDS = Number(process.env.SYNC_SEEDS ?? (SOAK ? 6 : 2));

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  "under chaos, with drops and late joins, every view equals the server's (seed %i)",
  async (seed) => {
    // The view is smaller than the arena, so things keep crossing its edge.
    const view = { radius: 24, outer: 27 };
    const net = startNet({ ...RULES, tuning: {}, map: ARENA, seed, viewRadius: view.radius });
    const random = new Random(seed);
    const clients: { game: Game; transports: Link[] }[] = [];
    const isClient = (id: unknown) => clients.some(({ game }) => game.me.id === id);
    net.hooks.beforeTick = () => {
      for (const command of randomCommands(net.world, random)) {
        const ends =
          ["leave", "suspend", "remove"].includes(command.type) && "id" in command && isClient(command.id);
        if (!ends) net.world.submit(command);
      }
    };

    let compared = 0;
    for (let round = 0; round < 20; round++) {
      if (round % 3 === 0) {
        const { joining, transports } = net.startJoin(`client ${round}`, round % 2 ? BAD_LINK : NO_LAG);
        joining.then((game) => clients.push({ game, transports })).catch(() => undefined);
      }
      if (random.next() < 0.5) random.pick(clients)?.transports.at(-1)?.cut();
      await net.pass(random.between(2000, 4000));
      const resume = await net.freeze();
      for (const { game } of clients.filter((client) => client.game.connection === "connected")) {
        expectViewToMatch(game, net.world, view);
        compared++;
      }
      resume();
    }
    expect(compared).toBeGreaterThan(60);
    expect(clients.some(({ transports }) => transports.length > 1)).toBe(true);
  },
);

test("a world at its entity limit, all in view and all changed in one tick, decodes exactly", async () => {
  const net = startNet({ tuning: { limits: { entities: 5000 } } });
  const first = await net.join("first");
  while (net.world.entities.size < 4990)
    net.world.spawn("chair", { x: net.random.between(-10, 10), z: net.random.between(-10, 10) });
  const second = await net.join("second");
  await net.until(() => [first, second].every(({ game }) => game.entities.size > 4980));
  for (const chair of net.world.entities.values()) {
    if (chair.prefab !== "chair") continue;
    chair.moveTo({ x: chair.z, z: chair.x });
    chair.addTag("polished");
    chair.name = "ø".repeat(64);
  }
  await net.freeze();
  expect(second.game.entities.size).toBeGreaterThan(4980);
  for (const { game } of [first, second]) expectViewToMatch(game, net.world);
});

test("in a crowd whose patches take two ticks to send, each client keeps a steady beat and sees its action's effect", async () => {
  const net = startNet({ viewRadius: 1 });
  const chair = net.world.spawn("chair", { x: 15, z: 0 });
  const first = await net.join("first", NO_LAG, { steadyMotion: false });
  // These stand still, and are sent few patches.
  await net.wait(
    Promise.all(Array.from({ length: 420 }, (_, index) => net.startJoin(`extra ${index}`, NO_LAG).joining)),
  );
  const last = await net.join("last", NO_LAG, { steadyMotion: false });
  const arrivals = [first, last].map(({ game }) => {
    const times = new Map<number, number>();
    game.on("patch", (tick) => times.set(tick, performance.now()));
    return times;
  });
  last.body.teleport({ x: 15, z: 0.5 });
  expect(
    await net.wait(last.game.act("sit", { target: chair.id }).then(() => last.game.me.fields.host)),
  ).toBe(chair.id);
  await net.pass(500);
  const delays = [...arrivals[1]!].slice(1).map(([tick, at]) => at - arrivals[0]!.get(tick)!);
  expect(delays.length).toBeGreaterThan(5);
  for (const delay of delays) expect(Math.abs(delay - 33)).toBeLessThanOrEqual(1);
});
