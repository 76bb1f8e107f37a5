import { $changes, $refId } from "@colyseus/schema";
import { defineComponent, definePlugin, fieldsOf, z } from "keelson/sim";
import { expect, test, vi } from "vitest";
import { startNet } from "../../netsim/net.ts";

const Diary = defineComponent({
  name: "diary",
  data: z.object({ secret: z.unknown().optional(), mood: z.unknown().optional() }),
  fields: { secret: (data) => data.secret, mood: (data) => data.mood } as never,
});

const diaries = definePlugin({
  name: "diaries",
  components: [Diary],
  privateFields: ["secret", "inventory"] as never,
  on: {
    player_joined: (player) => void (player.has(Diary) || player.add(Diary, { secret: `hush-${player.id}` })),
  },
});

/** A net that keeps all the state that the host writes for each player. */
function tappedNet() {
  const net = startNet({ plugins: [diaries] });
  const written: Record<string, string> = {};
  const note = (key, message) => (written[key] = (written[key] ?? "") + message.toString("latin1"));
  const { connect, wholeState } = net.host;
  vi.spyOn(net.host, "connect").mockImplementation((identity, transport, done, wants) => {
    const sendPatch = (message, applied) =>
      note(identity.key, message) && transport.sendPatch(message, applied);
    return connect.call(net.host, identity, { ...transport, sendPatch }, done, wants);
  });
  vi.spyOn(net.host, "wholeState").mockImplementation((session) => {
    const message = wholeState.call(net.host, session);
    note(session.identity.key, message);
    return message;
  });
  return { ...net, written };
}

test("a private field reaches its player alone: at first sight, on any change, on coming back into view, and after a drop", async () => {
  const net = tappedNet();
  const ana = await net.join("ana");
  const ben = await net.join("ben");
  const chest = net.world.spawn("chair", ana.body.position);
  chest.add(Diary, { secret: "hush-chest", mood: "wooden" });
  const home = ana.body.position;
  const values = ["hush-a", 7, { hush: ["hush-b"] }, undefined, false, "hush-c", 0, "", null];
  const upsets = [
    () => {},
    () => ana.body.teleport({ x: 900, z: 900 }),
    () => ana.body.teleport(home),
    () => ana.transport().cut(),
    () => ben.transport().cut(),
  ];
  for (let round = 0; round < 45; round++) {
    Object.assign(ana.body.edit(Diary), {
      secret: values[round % 9],
      mood: [1, "glad", undefined, [2]][round % 4],
    });
    upsets[round % 5]!();
    await net.pass(200);
    await net.until(() => [ana, ben].every(({ game }) => game.connection === "connected"));
    const { secret, inventory, ...open } = Object.fromEntries(fieldsOf(ana.body));
    expect(ana.game.me.fields).toEqual({ secret, inventory, ...open });
    expect(ben.game.entities.get(ana.body.id)?.fields).toEqual(round % 5 === 1 ? undefined : open);
  }
  expect(ben.game.entities.get(chest.id)!.fields).toMatchObject({ mood: "wooden" });
  expect(new Set(net.written.ben!.match(/hush-(\d+|[a-c])/g))).toEqual(new Set([`hush-${ben.body.id}`]));
  expect(net.written.ana).toContain("hush-b");
  expect(net.written.ana).not.toMatch(new RegExp(`hush-(chest|${ben.body.id})`));
  expect(JSON.stringify(net.state)).not.toMatch(/hush|wood_patch:/);
});

test("a change of a private field costs others no byte, and an unchanged one costs its player none", async () => {
  const net = tappedNet();
  const players = [await net.join("ana"), await net.join("ben")];
  const bytesOver = async (change) => {
    const before = players.map(({ transport }) => transport().bytes);
    change(players[0]!.body.edit(Diary));
    // Three quiet spells, so that each count has as many patches that say nothing.
    await net.pass(1600);
    return players.map(({ transport }, at) => transport().bytes - before[at]!);
  };
  await net.pass(1000);
  const [idle] = await bytesOver(() => {});
  expect(await bytesOver(() => {})).toEqual([idle, idle]);
  const [own, other] = await bytesOver((diary) => Object.assign(diary, { secret: "new" }));
  expect([own! > idle!, other]).toEqual([true, idle]);
});

test("indexes and the ids of structures stay exact as 32-bit floats, whatever the entities' ids and the room's age", async () => {
  const net = startNet();
  net.world.nextId = 2 ** 30 + 1;
  const { game, body, transport } = await net.join("ana");
  const { entities } = transport().state;
  expect(Math.max(...entities.$indexes.keys())).toBeLessThan(1000);

  net.state[$changes].root.nextUniqueId = 2 ** 24 - 12;
  const chairs = Array.from({ length: 6 }, () => net.world.spawn("chair", body.position));
  await net.pass(200);
  const refIds = [...entities.values()].flatMap((each) =>
    [each, each.tags, each.numbers, each.texts, each.actions].map((part) => part[$refId]),
  );
  expect(new Set(refIds).size).toBe(refIds.length);
  expect(Math.max(...refIds, ...entities.$indexes.keys())).toBeLessThan(2 ** 24);
  for (const chair of chairs.splice(0, 3)) net.world.remove(chair);
  await net.pass(200);
  const seen = [...game.entities.values()].filter(({ prefab, id }) => prefab === "chair" && id > body.id);
  expect(seen.map(({ id }) => id)).toEqual(chairs.map(({ id }) => id));
});
