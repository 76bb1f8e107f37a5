import { $changes } from "@colyseus/schema";
import { stow, toWorld, unstow } from "keelson/sim";
import { expect, test } from "vitest";
import { BAD_LINK, startNet } from "../../netsim/net.ts";
import { racingBoat, spawnOn } from "../../netsim/scenes.ts";
import { expectViewToMatch } from "../../netsim/views.ts";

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

test("a client loses a stowed ship with all aboard, and gets all of it back", async () => {
  const net = startNet();
  const { game, body } = await net.join("watcher");
  const ship = net.world.spawn("galleon", { x: body.x, z: 45 });
  const seen = () => [ship, ...ship.riders].filter(({ id }) => game.entities.has(id)).length;
  const counts: number[] = [];
  for (const change of [() => {}, () => stow(ship), () => unstow(ship, { x: body.x + 5, z: 45 })]) {
    change();
    await net.pass(500);
    counts.push(seen());
  }
  expect(ship.riders.length).toBeGreaterThan(2);
  expect(counts).toEqual([ship.riders.length + 1, 0, ship.riders.length + 1]);
});
