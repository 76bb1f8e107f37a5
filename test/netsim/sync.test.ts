import { $changes } from "@colyseus/schema";
import type { Game } from "keelson/client";
import { toWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../server/sim/kernel/random.ts";
import { ARENA } from "../chaos/arena.ts";
import { randomCommands } from "../chaos/commands.ts";
import { RULES } from "../chaos/run.ts";
import { BAD_LINK, NO_LAG, type SimulatedTransport, startNet } from "./net.ts";
import { racingBoat, spawnOn } from "./scenes.ts";
import { expectViewToMatch } from "./views.ts";

const SEEDS = Number(process.env.SYNC_SEEDS ?? 6);

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  "under chaos, with drops and late joins, every view equals the server's (seed %i)",
  async (seed) => {
    // The view is smaller than the arena, so things keep crossing its edge.
    const view = { radius: 24, outer: 27 };
    const net = startNet({ ...RULES, tuning: {}, map: ARENA, seed, viewRadius: view.radius });
    const random = new Random(seed);
    const clients: { game: Game; transports: SimulatedTransport[] }[] = [];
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

test("a rider's boat is there after every patch, when both appear at once and when they cross the view's edge", async () => {
  const net = startNet();
  const { game, body, transport } = await net.join("watcher", BAD_LINK);
  const orphans: number[] = [];
  const log: string[] = [];
  game.on("patch", () => {
    const { entities } = transport().state;
    for (const { id, platform } of entities.values())
      if (platform && !entities.has(String(platform))) orphans.push(id);
  });
  game.on("entity_entered", ({ prefab }) => log.push(`+${prefab}`));
  game.on("entity_left", ({ prefab }) => log.push(`-${prefab}`));

  spawnOn(net.world.spawn("raft", { x: body.x, z: 40 }), "chair", { x: 1, z: 0 });
  await net.pass(500);
  expect(log.splice(0)).toEqual(["+raft", "+chair"]);

  racingBoat(net.world, { x: -90, z: -30 });
  await net.pass(20_000);
  const masts = (sign: string) => Array(4).fill(`${sign}malbatross_mast`);
  expect(log).toEqual(["+boat", ...masts("+"), "-boat", ...masts("-")]);
  expect(orphans).toEqual([]);
});

test("something that hovers at the view's edge does not flicker", async () => {
  const net = startNet();
  const { game, body } = await net.join("watcher");
  const raft = net.world.spawn("raft", { x: body.x + 60, z: body.z });
  const log: string[] = [];
  game.on("entity_entered", () => log.push("entered"));
  game.on("entity_left", () => log.push("left"));
  for (const gap of [69, 64, 73, 64, 73, 76, 70, 67.5, 65]) {
    await net.pass(400);
    raft.moveTo({ x: body.x + gap, z: body.z });
  }
  await net.pass(400);
  expect(log).toEqual(["entered", "left", "entered"]);
});

test("a client that joins between a change and its patch agrees with the one before it", async () => {
  const net = startNet();
  const boat = net.world.spawn("sloop", { x: 30, z: 0 });
  const first = await net.join("first");
  net.hooks.beforeTick = () => {
    const stool = boat.riders.find((rider) => rider.prefab === "stool");
    if (stool) net.world.remove(stool);
    else spawnOn(boat, "stool", { x: -2, z: -2 });
    boat.name = `tick ${net.world.tick}`;
  };
  const games = [first.game];
  for (const roundTripMs of [0, 20, 40, 60, 80, 100]) {
    games.push((await net.join(`late ${roundTripMs}`, { roundTripMs, jitterMs: 0 })).game);
  }
  await net.freeze();
  for (const game of games) expectViewToMatch(game, net.world);
});

test("a still boat that was hidden arrives with all its fields at once", async () => {
  const net = startNet();
  const [hidden, other] = [
    net.world.spawn("sloop", { x: 40, z: 0 }),
    net.world.spawn("sloop", { x: -40, z: 0 }),
  ];
  const { game, body } = await net.join("watcher");
  body.teleport(toWorld(other, { x: -3, z: 0 }));
  await net.until(() => !game.entities.has(hidden.id));
  body.teleport({ x: -18, z: 0 });
  net.world.remove(other);

  const arrived: object[] = [];
  game.on(
    "entity_entered",
    (entity) => entity.id === hidden.id && arrived.push({ ...entity.fields, ...entity.position }),
  );
  await net.pass(500);
  expect(arrived).toEqual([{ health: 200, maxHealth: 200, rudder: 0, rudderTarget: 0, x: 40, z: 0 }]);
  await net.freeze();
  expectViewToMatch(game, net.world);
});

test("a world at its entity limit, all in view and all changed in one tick, decodes exactly", async () => {
  const net = startNet({ tuning: { limits: { entities: 5000 } } });
  const first = await net.join("first");
  while (net.world.entities.size < 4990)
    net.world.spawn("chair", { x: net.random.between(-10, 10), z: net.random.between(-10, 10) });
  const second = await net.join("second");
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

test("what passes through a view leaves nothing in the schema's books", async () => {
  const net = startNet();
  const { game, body } = await net.join("watcher");
  const counted = () => Object.keys(net.state[$changes].root.refCount).length;
  const before = counted();
  for (let round = 0; round < 10; round++) {
    const chair = net.world.spawn("chair", { x: body.x + 3, z: body.z });
    await net.pass(500);
    expect(game.entities.has(chair.id)).toBe(true);
    net.world.remove(chair);
    await net.pass(500);
  }
  expect(counted()).toBe(before);
});

test("things at rest on a moving deck cost no bytes, and an idle client sends nothing", async () => {
  const net = startNet();
  const boat = racingBoat(net.world, { x: 500, z: 500 });
  const { body, transport } = await net.join("rider");
  body.teleport(toWorld(boat, { x: 2, z: 0 }));
  const bytesOver = async (ms: number) => {
    await net.pass(1000);
    const before = transport().bytes;
    await net.pass(ms);
    return transport().bytes - before;
  };
  const bare = await bytesOver(2000);
  const sent = { ...transport().sent };
  for (let item = 0; item < 30; item++) spawnOn(boat, "oar", { x: -2, z: item / 15 - 1 });
  expect(await bytesOver(2000)).toBe(bare);
  await net.pass(20_000);
  expect(transport().sent).toEqual(sent);
});

test("only what someone sees is kept in the schema", async () => {
  const net = startNet();
  net.world.spawn("sloop", { x: 40, z: 0 });
  net.world.spawn("sloop", { x: 400, z: 0 });
  const { game } = await net.join("watcher");
  expect(net.state.entities.size).toBe(game.entities.size);
  await game.leave();
  await net.pass(200);
  expect(net.state.entities.size).toBe(0);
});

test("events go to their audience", async () => {
  const net = startNet();
  const boat = net.world.spawn("boat", { x: 30, z: 0 });
  const [wheel, anchor] = [
    spawnOn(boat, "steering_wheel", { x: 0, z: 0 }),
    spawnOn(boat, "anchor", { x: 1, z: 1 }),
  ];
  const [helm, mate, stranger] = [await net.join("helm"), await net.join("mate"), await net.join("stranger")];
  helm.body.teleport(toWorld(boat, { x: -1, z: 0 }));
  mate.body.teleport(toWorld(boat, { x: 2, z: 0 }));
  const heard = [helm, mate, stranger].map(({ game }) => {
    const names: string[] = [];
    for (const name of ["set_heading", "stopturning", "playerstopturning", "lowering_anchor"] as const)
      game.on(name, () => names.push(name));
    return names;
  });
  await net.wait(mate.game.act("lower_anchor", { target: anchor.id }));
  await net.wait(helm.game.act("take_wheel", { target: wheel.id }));
  await net.wait(helm.game.act("steer", { x: 40, z: 10 }));
  await net.pass(3000);
  expect(heard).toEqual([
    ["lowering_anchor", "set_heading", "stopturning", "playerstopturning"],
    ["lowering_anchor", "stopturning"],
    ["lowering_anchor"],
  ]);
});

test("in a crowd whose patches take two ticks to send, each client keeps a steady beat and sees its action's effect", async () => {
  const net = startNet({ viewRadius: 1 });
  const chair = net.world.spawn("chair", { x: 15, z: 0 });
  const first = await net.join("first");
  await net.wait(
    Promise.all(Array.from({ length: 420 }, (_, index) => net.startJoin(`extra ${index}`, NO_LAG).joining)),
  );
  const last = await net.join("last");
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
