import { embark, polar, setFull, TAU, WalkablePlatform } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ashore, coast, crewedBoat, isAshore, listen, playerAt } from "../../scenes.ts";
import { inFlight, land, ORIGIN, pair } from "./hop-scenes.ts";

describe("a deck that loses its room during a flight", () => {
  const ways = [
    ["shrinks", (raft) => (raft.edit(WalkablePlatform).capacity = 0)],
    ["is closed", (raft) => setFull(raft, true)],
  ];

  test.each(ways)("sends a hopper back to its moving boat when it %s", (_, fill) => {
    const { world, from, to, sailor } = pair("boat", 0, () => ({ x: 10, z: 0 }));
    const heard = listen(world);
    inFlight(sailor, to);
    fill(to);
    land(sailor);
    expect(sailor.platform).toBe(from);
    expect(heard("hop_refused").map(({ data }) => data.reason)).toEqual(["platform_full"]);
  });

  test("takes one of two, and sends the other back to the shore", () => {
    const world = coast();
    const raft = world.spawn("raft", { x: 4.5, z: 0 });
    const hoppers = [-0.5, 0.5].map((z) => playerAt(world, { x: -0.5, z }));
    for (const hopper of hoppers) embark(hopper, raft);
    world.run({ ticks: 9 });
    raft.edit(WalkablePlatform).capacity = 1;
    world.run({ seconds: 1 });
    expect([hoppers[0].position, hoppers[1].platform]).toEqual([{ x: -0.5, z: -0.5 }, raft]);
  });

  test("has a hopper put ashore, unharmed, if its own deck is closed too", () => {
    const { from, to, sailor } = pair("boat", 0, () => ORIGIN);
    inFlight(sailor, to);
    for (const deck of [from, to]) setFull(deck, true);
    land(sailor);
    expect([isAshore(sailor), sailor.hasTag("drowning")]).toEqual([true, false]);
  });
});

describe("walkableplatform_full", () => {
  test("follows a raft's capacity, which only characters count against", () => {
    const { world, boat: raft, fit, board } = crewedBoat({ prefab: "raft" });
    fit("chair");
    expect(raft.tags).not.toContain("walkableplatform_full");
    const second = board();
    expect(raft.tags).toContain("walkableplatform_full");
    world.leave(second);
    expect(raft.tags).not.toContain("walkableplatform_full");
  });

  test("can be set from outside, and refuses one long push once", () => {
    const { world, boat } = crewedBoat({ at: { x: 4.3, z: 0 } });
    const hopper = playerAt(world, { x: -1, z: 0 });
    const heard = listen(world);
    setFull(boat, true);
    world.move(hopper, 1, 0);
    world.run({ seconds: 2 });
    expect(heard("hop_refused").map(({ data }) => data)).toEqual([
      { platform: boat.id, reason: "platform_full" },
    ]);
    setFull(boat, false);
    world.run({ seconds: 1 });
    expect(hopper.platform).toBe(boat);
  });

  test("from outside puts nobody off, not even one who logs out and in", () => {
    const { world, boat, sailor } = crewedBoat();
    setFull(boat, true);
    world.leave(sailor);
    world.join(sailor.name);
    world.step();
    expect(sailor.platform).toBe(boat);
  });
});

test("one who is penned in on a full deck that covers the nearest shore is put on another", () => {
  const { world, thing: deck, player } = ashore("locator");
  deck.teleport({ x: -3, z: 0 });
  deck.radius = 12;
  deck.add(WalkablePlatform);
  player.teleport(deck);
  for (let post = 0; post < 8; post++) world.spawn("sea_stack", polar(deck, (post * TAU) / 8, 3));
  deck.edit(WalkablePlatform).capacity = 0;
  world.step();
  expect([player.platform, world.terrain.isLand(player)]).toEqual([undefined, true]);
});
