import { canStand, distance, giveUpPlace, polar, Solid, startOccupy, TAU } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { asText, box } from "../../../shared/shape/slow.ts";
import { ASHORE, ashore, OK, on, refused, reloaded } from "../../scenes.ts";

const wallAt = (world, ...polygons) =>
  world.spawn("wall", { ...ASHORE, properties: { shape: asText(polygons) } });

/** The four sides of a square round `ASHORE`. */
const sides = (half, out = half + 0.2) => [
  box(-out, -out, out, -half),
  box(-out, half, out, out),
  box(-out, -half, -half, half),
  box(half, -half, out, half),
];

const ENCLOSURES = {
  "one wall": (world) => [wallAt(world, ...sides(1.2))],
  "four walls": (world) => sides(1.2).map((side) => wallAt(world, side)),
  "a fence of posts": (world) =>
    Array.from({ length: 12 }, (_, at) =>
      world.spawn("sea_stack", { ...polar(ASHORE, (at * TAU) / 12, 1.5), properties: { radius: 0.1 } }),
    ),
};

function bather() {
  const { world, thing: host } = ashore("hot_spring");
  const ana = world.join("ana");
  ana.teleport(polar(ASHORE, 0.3, 2));
  expect(world.act(ana, "bathe", on(host))).toEqual(OK);
  world.run({ seconds: 1 });
  return { world, host, ana };
}

function enthroned() {
  const { world, thing: host } = ashore("chair");
  const ana = world.join("ana");
  ana.teleport(polar(ASHORE, 0.3, 2));
  host.radius = 1.1;
  host.add(Solid);
  expect(world.act(ana, "sit", on(host))).toEqual(OK);
  world.run({ seconds: 1 });
  return { world, host, ana };
}

describe.each([
  ["a bather", bather],
  ["a sitter on a solid throne", enthroned],
])("%s", (_, scene) => {
  describe.each(Object.entries(ENCLOSURES))("shut in by %s", (_, enclose) => {
    test("is refused every way out that it chooses", () => {
      const { world, host, ana } = scene();
      const stool = world.spawn("stool", ana.position);
      enclose(world);
      expect(world.act(ana, "release")).toEqual(refused("no_room"));
      expect(world.act(ana, "drop", { item: "boards" })).toEqual(refused("no_room"));
      expect([giveUpPlace(ana), startOccupy(ana, stool)]).toEqual(["no_room", "no_room"]);
      world.move(ana, 1, 0);
      world.run({ seconds: 1 });
      expect(ana.occupying.host).toBe(host);
    });

    test("stays when its player logs out, and goes once there is room", () => {
      const { world, host, ana } = scene();
      const walls = enclose(world);
      world.leave(ana);
      world.run({ seconds: 2 });
      expect([ana.inLimbo, ana.occupying.host]).toEqual([false, host]);
      for (const [each, player, ...gone] of [reloaded(world, ana, ...walls), [world, ana, ...walls]]) {
        for (const wall of gone) each.remove(wall);
        each.run({ seconds: 2 });
        expect(player.inLimbo).toBe(true);
        each.join("ana");
        expect(canStand(each, undefined, player, player.radius)).toBe(true);
      }
    });
  });

  test("that acts gets out to the one corner that has room", () => {
    const { world, host, ana } = scene();
    wallAt(
      world,
      box(-1.4, -1.4, 1.9, -1.2),
      box(-1.4, 1.7, 1.9, 1.9),
      box(-1.4, -1.2, -1.2, 1.7),
      box(1.7, -1.2, 1.9, 1.7),
    );
    expect(world.act(ana, "drop", { item: "boards" })).toEqual(OK);
    world.run({ seconds: 1 });
    expect([ana.occupying, canStand(world, undefined, ana, ana.radius)]).toEqual([undefined, true]);
    expect(distance(ana, host)).toBeLessThan(1.8);
  });
});

test("a sitter with no room to step off may still stand up where its chair is", () => {
  const { world, thing: chair, player } = ashore("chair");
  world.act(player, "sit", on(chair));
  world.run({ seconds: 1 });
  wallAt(world, ...sides(0.6));
  expect(world.act(player, "drop", { item: "boards" })).toEqual(OK);
  expect(player.occupying).toBeUndefined();
});
