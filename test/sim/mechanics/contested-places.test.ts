import {
  Drag,
  distance,
  embark,
  polar,
  pushBoat,
  setHealth,
  socketInWorld,
  socketsOf,
  toWorld,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  ASHORE,
  all,
  anchoredBoat,
  ashore,
  crewedBoat,
  field,
  isAshore,
  listen,
  OK,
  on,
  playerAt,
  refused,
  reloaded,
  speedOf,
  steeredBoat,
  together,
  until,
} from "../scenes.ts";

const suspend = (player) => player.world.command({ type: "suspend", id: player.id });

describe("seats and stations", () => {
  test("on a deck that spins at full speed, one sits at the rim and another takes a seat, and both stay", () => {
    const { world, boat, fit, board } = crewedBoat({ properties: { spin: 10 } });
    const seats = [fit("bench", 0, 3.9), fit("chair", 3.9, 0)];
    const sitters = [board(0, 3), board(3, 0)];
    pushBoat(boat, { x: 10, z: 0 });
    world.act(sitters[0], "sit", on(seats[0], { socket: "right" }));
    world.run({ seconds: 1 });
    world.act(sitters[1], "sit", on(seats[1]));
    world.run({ seconds: 20 });
    for (const [index, sitter] of sitters.entries()) {
      expect([sitter.occupying.host, sitter.platform]).toEqual([seats[index], boat]);
      expect(
        distance(sitter.position, socketInWorld(seats[index], socketsOf(seats[index]).at(-1))),
      ).toBeLessThan(1e-9);
    }
  });

  test.each([
    ["steering_wheel", "take_wheel", "occupied", {}],
    ["chair", "sit", "occupied", {}],
    ["large_spring", "bathe", "NOSPACE", { capacity: 1 }],
  ])(
    "two claim one %s in one tick: the first wins, also on replay, and the other keeps its place",
    (prefab, action, reason, properties) => {
      const scene = ashore(prefab, properties);
      const loser = scene.beside(-2.4, 0);
      const stool = scene.world.spawn("stool", loser.position);
      scene.world.act(loser, "sit", on(stool));
      const cast = [scene.thing, scene.player, loser];
      for (const [world, host, first, second] of [reloaded(scene.world, ...cast), [scene.world, ...cast]]) {
        expect(together(world, [first, action, on(host)], [second, action, on(host)])).toEqual([
          OK,
          refused(reason),
        ]);
        expect([host.occupants, field(second, "host")]).toEqual([[first], stool.id]);
      }
    },
  );

  test("two hop for the last place on a raft in one tick: one lands, and the other is told why not", () => {
    const { world, boat: raft } = crewedBoat({ prefab: "raft", at: { x: 3, z: 0 } });
    const [first, second] = [0.5, -0.5].map((z) => playerAt(world, { x: -0.5, z }));
    const heard = listen(world);
    for (const each of [second, first]) world.move(each, 1, 0);
    world.run({ seconds: 1 });
    expect([first.platform, isAshore(second)]).toEqual([raft, true]);
    expect(heard("hop_refused", second)).toHaveLength(1);
    expect(embark(second, raft)).toBe("platform_full");
  });

  test("a helmsman who drops keeps the wheel, comes back as one avatar, and frees it by leaving", () => {
    const { world, boat, fit } = crewedBoat();
    const [wheel, ana] = [fit("steering_wheel"), world.join("ana")];
    ana.teleport(boat.position);
    world.act(ana, "take_wheel", on(wheel));
    suspend(ana);
    world.run({ seconds: 10 });
    expect([wheel.occupants, ana.hasTag("disconnected")]).toEqual([[ana], true]);
    expect(world.join("ana")).toBe(ana);
    expect([wheel.occupants, ana.hasTag("disconnected"), all(world, "player").length]).toEqual([
      [ana],
      false,
      2,
    ]);
    world.leave(ana);
    expect(wheel.tags).not.toContain("occupied");
  });

  test("a held direction lapses after 2 s of silence, and at once when the socket is cut, as does hauling", () => {
    const { world, sailor, anchor } = anchoredBoat();
    const walker = playerAt(world, ASHORE);
    const walk = () => world.command({ type: "move", id: walker.id, x: 0, z: 1 });
    walk();
    expect(until(world, () => !walker.hasTag("walking"))).toBe(61);
    walk();
    suspend(walker);
    expect(walker.tags).not.toContain("walking");
    world.act(sailor, "raise_anchor", on(anchor));
    suspend(sailor);
    expect(anchor.occupants).toEqual([]);
  });

  test("a boat sinks with a helmsman, sitter, bather, hauler, walker and dropped player: each is released once and ends on land", () => {
    const { world, boat, sailor, fit, board } = steeredBoat();
    const crew = [board(0, 2), board(0, 0), board(0, -2), board(-2, 2), board(-2, -2)];
    const [sitter, bather, hauler, walker, dropped] = crew;
    const results = together(
      world,
      [sitter, "sit", on(fit("chair", 0, 3))],
      [bather, "bathe", on(fit("hot_spring", 2, 0))],
      [hauler, "raise_anchor", on(fit("anchor", 0, -3, { lowered: true }))],
      [dropped, "sit", on(fit("stool", -2.5, -2))],
    );
    expect(results).toEqual([OK, OK, OK, OK]);
    suspend(dropped);
    world.move(walker, -1, 0);
    const heard = listen(world);
    setHealth(boat, 0);
    until(world, () => boat.removed);
    world.run({ seconds: 7 });
    for (const each of [sailor, ...crew]) {
      const causes = heard("released", each).map(({ data }) => data.cause);
      expect(causes).toEqual(each === walker ? [] : ["host_removed"]);
      expect([isAshore(each), each.occupying, each.hasTag("drowning")]).toEqual([true, undefined, false]);
    }
    expect(world.save()).not.toMatch(new RegExp(`"(platform|holder|deck|id)":${boat.id}\\b`));
  });

  describe("from a seat over open water, nobody ends in the sea", () => {
    const ways = [
      ["standing up", ({ world, sitter }) => world.act(sitter, "release")],
      ["walking seaward", ({ world, sitter }) => world.move(sitter, 0, 1)],
      ["doing something else", ({ world, sitter }) => world.act(sitter, "row", { x: 0, z: 99 })],
      ["losing the bench", ({ world, bench }) => world.remove(bench)],
      ["leaving and coming back", ({ world, sitter }) => [world.leave(sitter), world.join("ana")]],
    ];
    test.each(ways.flatMap((way) => [2, 30].map((ticks) => [way[0], ticks, way[1]])))(
      "by %s after %d ticks",
      (_, ticks, getUp) => {
        const { world, boat, fit } = crewedBoat();
        const [bench, sitter] = [fit("bench", 0, 3.9), world.join("ana")];
        sitter.teleport(toWorld(boat, { x: 0, z: 3.5 }));
        world.act(sitter, "sit", on(bench, { socket: "right" }));
        world.run({ ticks });
        getUp({ world, sitter, bench });
        world.run({ seconds: 1 });
        expect([sitter.occupying, sitter.platform]).toEqual([undefined, boat]);
      },
    );

    test("with no room to stand, asking is refused and an eviction stays aboard", () => {
      const { world, boat, fit, board } = crewedBoat();
      const [bench, sitter] = [fit("bench", 0, 3.9), board(0, 3)];
      world.act(sitter, "sit", on(bench, { socket: "right" }));
      world.run({ seconds: 1 });
      fit("sea_stack", 0, 0, { radius: 3.9 });
      expect(world.act(sitter, "release")).toEqual(refused("no_room"));
      world.remove(bench);
      world.run({ seconds: 1 });
      expect(sitter.platform).toBe(boat);
    });
  });

  test("a bather with a blocked edge gets out elsewhere, or is refused", () => {
    const { world, thing: pool, player } = ashore("hot_spring");
    world.act(player, "bathe", on(pool));
    world.run({ seconds: 1 });
    const rock = world.spawn("sea_stack", polar(pool, 0, 2.6));
    const wall = world.spawn("sea_stack", { ...ASHORE, properties: { radius: 6 } });
    expect(world.act(player, "release")).toEqual(refused("no_room"));
    world.remove(wall);
    expect(world.act(player, "release")).toEqual(OK);
    world.run({ seconds: 1 });
    expect(distance(player, rock)).toBeGreaterThanOrEqual(2);
    expect(distance(player, pool)).toBeCloseTo(1.7);
  });

  test("while two sit and stand rapidly, the seat's tag always agrees with the answers", () => {
    const { world, thing, player, beside } = ashore("chair");
    const pair = [player, beside(-2, 0)];
    const answers = new Set();
    for (let turn = 0; turn < 200; turn++) {
      const [actor, sits] = [pair[turn % 2], turn % 7 < 3];
      const result = sits ? world.act(actor, "sit", on(thing)) : world.act(actor, "release");
      answers.add(result.reason);
      if (sits && result.ok) expect(thing.occupants).toEqual([actor]);
      expect(thing.hasTag("cansit")).toBe(pair.every((each) => !each.occupying));
    }
    expect(answers).toEqual(new Set([undefined, "occupied", "nothing_to_release"]));
  });

  test("one raises the anchor while another lowers it, and the first drops out: drag is applied once", () => {
    const { world, boat, sailor, anchor, board } = anchoredBoat();
    const mate = board();
    const results = together(world, [sailor, "raise_anchor", on(anchor)], [mate, "lower_anchor", on(anchor)]);
    expect(results).toEqual([OK, refused("in_transit")]);
    world.run({ seconds: 2 });
    suspend(sailor);
    world.run({ seconds: 1 });
    pushBoat(boat, { x: 4, z: 0 });
    world.run({ seconds: 0.5 });
    expect(speedOf(boat)).toBeCloseTo(2.96, 2);
    world.act(mate, "raise_anchor", on(anchor));
    world.run({ seconds: 6 });
    expect([field(anchor, "anchorLine"), anchor.has(Drag)]).toEqual([0, false]);
  });
});
