import { createWorld } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";
import chat from "../../examples/chat.ts";

test("a line reaches the whole world once, just as it was typed, in view or not", async () => {
  const server = new TestServer({ plugins: [chat] });
  const clients = [await server.join("ana"), await server.join("ben"), await server.join("far")];
  const [ana, , far] = clients;
  far.player.teleport(server.world.spawn("raft", { x: 900, z: 900 }));
  await server.until(() => !far.game.entities.has(ana.player.id));
  const heard = clients.map(() => []);
  for (const [at, { game }] of clients.entries())
    game.on("said", (speaker, line) => heard[at].push([speaker.id, speaker.prefab, line]));

  const text = `<b>"Ahoy"</b> & '); select 1; -- \${x} %s ⚓`;
  expect(await server.wait(ana.game.act("say", { text }))).toEqual({ ok: true });
  await server.run({ seconds: 0.5 });
  expect(heard).toEqual(
    ["player", "player", ""].map((prefab) => [[ana.player.id, prefab, { from: "ana", text }]]),
  );
});

test("three lines at once, then one every 2 s, for each player and across a rejoin", () => {
  const world = createWorld({ map: "open-sea", plugins: [chat] });
  const [ana, ben] = [world.join("ana"), world.join("ben")];
  const say = (player, text = "hi") => world.act(player, "say", { text }).reason ?? "said";
  for (const text of ["", "  ", "\u200b \u3164", "a\nben: b", "\u202eabc", "x".repeat(201)])
    expect(say(ana, text)).toBe("malformed");
  expect([ana, ana, ana, ana, ben].map((player) => say(player))).toEqual([
    "said",
    "said",
    "said",
    "too_chatty",
    "said",
  ]);
  world.leave(ana);
  expect(say(world.join("ana"))).toBe("too_chatty");
  world.run({ seconds: 2 });
  expect([say(ana), say(ana)]).toEqual(["said", "too_chatty"]);
});
