import { transfer } from "keelson/sim";
import { expect, onTestFinished, test, vi } from "vitest";
import { tellOfConnection } from "../../../client-sdk/pixi/controls/connection-news.ts";
import { gateSign } from "../../../client-sdk/pixi/scene/gate-sign.ts";
import { at, sitDown } from "./desk.ts";

test("a quick journey gets no words, a slow one gets calm ones, and a lost connection gets an alarm", async () => {
  const { server, game } = await sitDown("boat");
  const sailOn = (to: string) => transfer(server.worldNamed(game.world).entity(game.me.id)!, { to });
  const said: string[] = [];
  onTestFinished(tellOfConnection(game, (words, tone) => said.push(`${tone}: ${words}`)));
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());

  sailOn("near");
  await server.until(() => game.world === "near");
  vi.runAllTimers();
  expect(said).toEqual([]);

  sailOn("far");
  await server.until(() => game.travelling);
  vi.runAllTimers();
  await server.until(() => game.world === "far");
  expect(said.splice(0)).toEqual(["good: Travelling…", "good: You have arrived."]);

  server.paused = true;
  await server.until(() => game.connection === "reconnecting");
  server.paused = false;
  await server.until(() => game.connection === "connected");
  expect(said).toEqual(["bad: The connection is lost. Reconnecting…", "good: Connected again."]);
});

test("an offer whose question is answered after a journey does nothing in the new world", async () => {
  let reply = (_args: object) => {};
  const answer = new Promise<object>((resolve) => (reply = resolve));
  const { server, world, deck, game, offers, run } = await sitDown(
    "boat",
    {},
    { sit: { args: () => answer } },
  );
  world.spawn("chair", at(1, 0));
  await run(0.5);
  offers
    .list()
    .find(({ action }) => action === "sit")!
    .run();
  transfer(deck, { to: "other" });
  await server.until(() => game.world === "other");
  const act = vi.spyOn(game, "act");
  reply({});
  await server.run({ seconds: 0.1 });
  expect(act).not.toHaveBeenCalled();
});

test.each([
  ["dock-1", "To dock-1"],
  ["sea-*", "To sea"],
  ["*", "To another world"],
])("a gate to %s has the sign %j", async (to, words) => {
  const { world, game, run } = await sitDown("boat");
  const gate = world.spawn("gate", { ...at(20, 0), properties: { to } });
  await run(0.5);
  expect(gateSign(game.entities.get(gate.id)!)).toBe(words);
});
