import { setShape, shapeOf } from "keelson/sim";
import { expect, test } from "vitest";
import { plankToTake } from "../../../client-sdk/pixi/controls/plank-risks.ts";
import { squareOf } from "../../../server/sim/mechanics/planks/grid.ts";
import { at, sitDown } from "./desk.ts";

/** The raft's four planks have their centres at ±1, and the player stands on the one at (1, 1). */
async function onRaft() {
  const desk = await sitDown("plank_raft");
  desk.carry("hammer");
  await desk.run(0.5);
  desk.sailor.choose("hammer");
  const raft = desk.game.entities.get(desk.deck.id)!;
  async function click(x: number, z: number) {
    desk.offers.click(raft, at(x, z))!.run();
    await desk.run(0.3);
  }
  return { ...desk, raft, click, planks: () => shapeOf(desk.deck)!.length };
}

test.each([
  ["mast", -1, "The mast stands on that plank, and would be lost."],
  ["mast", 0.1, "The mast rests partly on that plank. Without it, the raft cannot move."],
  ["chair", -1, "The chair stands on that plank, and would be lost."],
  ["torch", -1, "The torch on that plank would fall into the water."],
])("a plank under a %s at x = %s is taken up only after a warning", async (prefab, x, warning) => {
  const { world, deck, run, click, press, said, planks } = await onRaft();
  const thing = world.spawn(prefab, at(x, -1));
  await run(0.3);
  await click(-1.5, -0.5);
  await click(-1.5, -0.5);
  expect([said, planks()]).toEqual([[warning, warning], 4]);

  press("Y");
  await run(0.5);
  expect(planks()).toBe(3);
  expect(thing.removed || thing.platform !== deck || deck.hasTag("halted")).toBe(true);
});

test("the warning names whoever would fall in, and a bare plank needs none", async () => {
  const { server, run, click, said, planks, buttons } = await onRaft();
  (await server.join("Bob")).player.teleport(at(-1, 1));
  await run(0.3);
  await click(1, 1);
  await click(-1, 1);
  expect(said.splice(0)).toEqual(
    ["You", "Bob"].map((who) => `${who} would fall into the water with that plank.`),
  );
  expect(buttons()).toContain("Y Take it up anyway");
  await run(9);
  expect(buttons()).not.toContain("Y Take it up anyway");

  await click(1, -1);
  expect([said, planks()]).toEqual([[], 3]);
});

test("overruling a warning does no harm that the warning did not name", async () => {
  const { server, world, run, click, press, said, planks } = await onRaft();
  world.spawn("torch", at(-1, -1));
  await run(0.3);
  await click(-1, -1);
  (await server.join("Bob")).player.teleport(at(-1, -1));
  await run(0.5);
  press("Y");
  await run(0.5);
  expect([said.at(-1), planks()]).toEqual(["Bob would fall into the water with that plank.", 4]);
});

test("a double press or a double click takes up one plank, and is not refused", async () => {
  const { run, click, press, said, planks } = await onRaft();
  await click(-1, -1);
  await click(-1, -1);
  expect([said, planks()]).toEqual([[], 3]);
  for (const pause of [0.3, 1]) {
    press("H");
    await run(pause);
  }
  expect([said, planks()]).toEqual([[], 2]);
});

test("the key warns of the plank ahead", async () => {
  const { world, player, run, press, said, planks } = await onRaft();
  world.spawn("mast", at(-1.7, 1.7));
  player.moveTo(player, Math.PI);
  await run(1);
  press("H");
  await run(0.3);
  expect([said, planks()]).toEqual([[expect.stringContaining("The mast stands")], 4]);
});

test("the page foresees which plank the server takes, whatever the raft's shape and the player's facing", async () => {
  const { server, world, deck, raft, game, player, run } = await onRaft();
  const grid = [-1, 1, 3].flatMap((x) => [-1, 1, 3].map((z) => ({ x, z })));
  for (let round = 0; round < 40; round++) {
    const cells = grid.filter(({ x, z }) => (x === 1 && z === 1) || world.random.pick([true, false]));
    setShape(deck, cells.map(squareOf));
    player.teleport(at(0.7, 1.2));
    await run(0.1);
    player.moveTo(player, round);
    await run(0.3);
    const foreseen = plankToTake(game, raft, undefined);
    if (foreseen?.x === 1 && foreseen.z === 1) continue;
    await server.wait(game.act("hammer", { target: deck.id }));
    const left = cells.filter(({ x, z }) => x !== foreseen?.x || z !== foreseen.z);
    expect(shapeOf(deck), `round ${round}`).toEqual(left.map(squareOf));
  }
});
