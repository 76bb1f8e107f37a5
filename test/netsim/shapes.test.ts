import { defineComponent, definePlugin, setShape, shapeOf, toWorld, z } from "keelson/sim";
import { expect, test } from "vitest";
import { asText, box } from "../shared/shape/slow.ts";
import { BAD_LINK, startNet } from "./net.ts";

const FAR = { x: 1000, z: 1000 };
const RING = [box(-6, -6, 6, -2), box(-6, 2, 6, 6), box(-6, -2, -2, 2), box(2, -2, 6, 2)];

test("a shape reaches a client once, as text that any SDK can read, and again when it changes", async () => {
  const net = startNet();
  const deck = net.world.spawn("deck", FAR);
  const planks = (count) =>
    Array.from({ length: count }, (_, at) =>
      box((at % 20) - 10, Math.floor(at / 20), (at % 20) - 9, Math.floor(at / 20) + 1),
    );
  setShape(deck, planks(200));
  const { game, body, transport } = await net.join("watcher");
  body.teleport({ x: FAR.x, z: FAR.z + 3 });
  await net.pass(500);
  const seen = game.entities.get(deck.id);
  const first = seen.shape;
  expect([first, seen.radius, game.me.shape]).toEqual([shapeOf(deck), Math.fround(deck.radius), undefined]);
  expect(seen.outline.map((ring) => ring.length)).toEqual([4]);
  expect(net.state.entities.get(String(deck.id)).texts.get("shape")).toBe(asText(planks(200)));

  const sent = async (change) => {
    const before = transport().bytes;
    change();
    await net.pass(200);
    return transport().bytes - before;
  };
  const meddle = () => {
    deck.moveTo(deck, 1);
    deck.name = "Ark";
    deck.addTag("no_rim");
    setShape(deck, planks(200));
  };
  expect(await sent(meddle)).toBeLessThan(200);
  expect(seen.shape).toBe(first);
  expect(await sent(() => setShape(deck, planks(199)))).toBeLessThan(200);
  expect(seen.shape).toHaveLength(199);
  await sent(() => setShape(deck, undefined));
  expect([seen.shape, seen.outline]).toEqual([undefined, undefined]);
});

test("a game's own field called shape is no shape", async () => {
  const Badge = defineComponent({
    name: "badge",
    data: z.object({ text: z.string() }),
    fields: { shape: ({ text }) => text },
  });
  const net = startNet({ plugins: [definePlugin({ name: "badges", components: [Badge] })] });
  const { game, body } = await net.join("wearer");
  for (const text of ["star", "0,0 9,0 0,9"]) {
    body.add(Badge, { text });
    await net.pass(200);
    expect([game.me.fields.shape, game.me.shape]).toEqual([text, undefined]);
  }
});

test("a hole's rim, a wall, a door and a hop to the end of a long deck are all predicted", async () => {
  const net = startNet();
  const deck = net.world.spawn("deck", { ...FAR, properties: { shape: asText(RING) } });
  net.world.spawn("wall", {
    ...toWorld(deck, { x: 4, z: 2 }),
    properties: { shape: asText([box(-2, 0, 0.4, 0.01)]) },
  });
  const pier = net.world.spawn("deck", {
    x: FAR.x + 18,
    z: FAR.z + 5.5,
    properties: { shape: asText([box(-10, -1, 10, 1)]) },
  });
  const { game, body } = await net.join("walker", BAD_LINK, { movementPrediction: true });
  body.teleport(toWorld(deck, { x: 4, z: 0 }));
  await net.draw([game], 2);
  let worst = 0;
  game.on("corrected", (by) => {
    worst = Math.max(worst, by);
  });
  const boarded = [];
  game.on("got_on_platform", ({ id }) => boarded.push([id, body.platform?.id]));
  const stops = [];
  for (const [x, z, seconds] of [
    [-1, 0, 1],
    [0, 1, 1],
    [0.8, 0.6, 1.1],
    [0, 1, 1],
    [1, 0, 2],
  ]) {
    game.move(x, z);
    await net.draw([game], seconds);
    stops.push([body.x, body.z].map((value) => Math.round(value * 10) / 10));
  }
  expect(stops.slice(0, 2)).toEqual([
    [2.4, 0],
    [2.4, 1.5],
  ]);
  expect([body.platform, boarded]).toEqual([pier, [[pier.id, undefined]]]);
  expect(worst).toBeLessThan(0.05);
});

test("a wall that overhangs from another boat is predicted", async () => {
  const net = startNet();
  net.world.spawn("boat", FAR);
  const boat = net.world.spawn("boat", { x: FAR.x, z: FAR.z + 9 });
  net.world.spawn("wall", { ...FAR, properties: { shape: asText([box(0, -1, 0.01, 14)]) } });
  const { game, body } = await net.join("walker", BAD_LINK, { movementPrediction: true });
  body.teleport(toWorld(boat, { x: -2, z: 0 }));
  await net.draw([game], 2);
  let worst = 0;
  game.on("corrected", (by) => {
    worst = Math.max(worst, by);
  });
  game.move(1, 0);
  await net.draw([game], 2);
  expect([body.platform, body.x]).toEqual([boat, expect.closeTo(-0.5)]);
  expect(worst).toBeLessThan(0.05);
});

test("an action on a long hull is offered by its outline", async () => {
  const net = startNet();
  const galleon = net.world.spawn("galleon", FAR);
  const pier = net.world.spawn("deck", {
    x: FAR.x,
    z: FAR.z + 6,
    properties: { shape: asText([box(-2, -2, 2, 2)]) },
  });
  const { game, body } = await net.join("arsonist");
  const offered = [];
  for (const z of [-1.5, 1.5]) {
    body.teleport(toWorld(pier, { x: 0, z }));
    await net.pass(300);
    offered.push(game.prompts().some(({ action, target }) => action === "light" && target.id === galleon.id));
  }
  expect(offered).toEqual([true, false]);
});

test("the first chair that a newcomer to the harbour sees is the sloop's, and not the one in the galleon's cabin", async () => {
  const { game } = await startNet({ map: "archipelago" }).join("newcomer");
  const chairs = [...game.entities.values()].filter(({ prefab }) => prefab === "chair");
  expect(chairs.map(({ platform }) => platform?.prefab)).toEqual(["sloop", "galleon", undefined]);
});
