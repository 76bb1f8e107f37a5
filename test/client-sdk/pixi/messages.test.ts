import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { whyIdle } from "../../../client-sdk/pixi/controls/hindrances.ts";
import { endingWords, refusalWords } from "../../../client-sdk/pixi/controls/words.ts";
import { takeInHand } from "../../../server/sim/mechanics/items/index.ts";
import { CLOSE_CODES } from "../../../shared/protocol.ts";
import { at, sitDown } from "./desk.ts";

test("a bather is told to go round only while another side has room", async () => {
  const { server, world, player, sailor, said, run } = await sitDown("boat");
  const pool = world.spawn("hot_spring", at(-1, 0));
  async function tryBehind(name: string, x: number) {
    const other = await server.join(name);
    other.player.teleport(at(x, 0));
    await run(0.3);
    expect(await server.wait(other.game.act("bathe", { target: pool.id }))).toEqual({ ok: true });
    player.teleport(at(0.7, 0));
    await run(1);
    await server.wait(sailor.act("bathe", { target: pool.id }));
    return said.splice(0);
  }
  expect(await tryBehind("bob", 0.7)).toEqual([expect.stringContaining("Go round")]);
  expect(await tryBehind("cy", -2.7)).toEqual(["There is no room in there."]);
});

test("a player who bathes or sinks with a tool in hand is told where it went", async () => {
  const { server, world, deck, player, sailor, said, run, carry } = await sitDown("boat");
  const pool = world.spawn("hot_spring", at(-1.2, 0.5));
  carry("oar");
  takeInHand(player, player.held[0]!);
  await run(0.3);
  await server.wait(sailor.act("bathe", { target: pool.id }));
  await run(1);
  expect(said.splice(0)).toEqual([expect.stringContaining("You put down your oar")]);

  await server.wait(sailor.act("release"));
  carry("hammer");
  takeInHand(player, player.held[0]!);
  await run(1);
  world.remove(deck);
  await run(1);
  expect(said).toEqual(["You lost your hammer in the water."]);
});

test.each([false, true])("a claw is said to be empty only if it is (chest below: %s)", async (hasChest) => {
  const { server, world, sailor, said, run, game } = await sitDown("boat");
  const winch = world.spawn("winch", at(1.5, 0.5));
  if (hasChest) world.spawn("sunken_chest", at(1.5, 0.5));
  await run(0.3);
  let raised = false;
  game.on("winch_fully_raised", () => (raised = true));
  await server.wait(sailor.act("use_winch", { target: winch.id }));
  await run(0.3);
  expect(whyIdle(game, game.entities.get(winch.id)!)).toBe("in_transit");
  await server.until(() => raised, { seconds: 120 });
  expect(said).toEqual(hasChest ? [] : [expect.stringContaining("came up empty")]);
});

test.each([
  ["chair", "sit", "occupied"],
  ["steering_wheel", "take_wheel", "occupied"],
  ["bench", "sit", undefined],
] as const)(
  "a click on a %s that someone uses, or on its user, has the reason it should",
  async (prefab, action, reason) => {
    const { server, world, game, run } = await sitDown("boat");
    const thing = world.spawn(prefab, at(-1, 0));
    const bob = await server.join("bob");
    bob.player.teleport(at(-0.5, -0.5));
    await run(0.3);
    const reasons = () => [thing, bob.player].map(({ id }) => whyIdle(game, game.entities.get(id)!));
    expect(reasons()).toEqual([undefined, undefined]);
    await server.wait(bob.game.act(action, { target: thing.id }));
    await run(1);
    expect(reasons()).toEqual([reason, reason]);
  },
);

test("no reason or ending is shown as its code", async () => {
  const { game } = await sitDown("boat");
  const source = readFileSync(new URL("../../../shared/actions.ts", import.meta.url), "utf8");
  const reasons = [...source.matchAll(/^ {2}(\w+): true;$/gm)].map(([, name]) => name!);
  expect(reasons).toContain("reports_full");
  for (const reason of reasons)
    expect(refusalWords(game, "sit", reason).toLowerCase()).not.toBe(
      `${reason.replaceAll("_", " ").toLowerCase()}.`,
    );
  for (const own of ["too_poor", "tooPoor", "TOO_POOR", "too-poor"])
    expect(refusalWords(game, "buy", own)).toBe("Too poor.");
  const endings = Object.keys(CLOSE_CODES).map(endingWords);
  expect(new Set([...endings, endingWords("connection_lost")]).size).toBe(endings.length + 1);
});
