import {
  bodyInWorld,
  canStand,
  defineComponent,
  definePlugin,
  distance,
  enterPool,
  gapTo,
  leapTo,
  loadWorld,
  Solid,
  setShape,
  stow,
  toWorld,
  unstow,
  z,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { asText, box, toSide } from "../../../shared/shape/slow.ts";
import { ASHORE, ashore, coast, OFFSHORE, playerAt } from "../../scenes.ts";

const Door = defineComponent({
  name: "door",
  data: z.object({ open: z.boolean().default(true) }),
  tags: { solid: ({ open }) => !open },
});
const plugins = [definePlugin({ name: "doors", components: [Door] })];

/** A place to build on, on land or on a deck that is turned. All points are relative to its middle. */
function site(footing) {
  const world = coast({ plugins });
  const shape = asText([box(-9, -9, 9, 9)]);
  const pose = footing === "a deck" ? { ...OFFSHORE, rotation: 0.7 } : { ...ASHORE, rotation: 0 };
  const deck = footing === "a deck" ? world.spawn("deck", { ...pose, properties: { shape } }) : undefined;
  const at = (x, z = 0) => ({ ...toWorld(pose, { x, z }), rotation: pose.rotation });
  const local = (x, z = 0) => (deck ? { x, z } : at(x, z));
  const wall = (x, ...polygons) => world.spawn("wall", { ...at(x), properties: { shape: asText(polygons) } });
  const expectAt = (character, x, z = 0) => {
    const { x: wantedX, z: wantedZ } = local(x, z);
    expect([character.x, character.z]).toEqual([expect.closeTo(wantedX), expect.closeTo(wantedZ)]);
    expect(character.platform?.id).toBe(deck?.id);
  };
  return { world, deck, at, local, wall, expectAt };
}

/** Each makes an obstacle that reaches 1 u from `x`. */
const OBSTACLES = {
  wall: ({ wall }, x) => wall(x, box(-1, -3, 1, 3)),
  rock: ({ world, at }, x) => world.spawn("sea_stack", { ...at(x), properties: { radius: 1 } }),
};

/** Each leaves a character 0.7 u from the middle of such an obstacle, which is at 0. */
const CAUSES = {
  "is spawned on it": ({ stand, build }) => [stand(0.7), build(0)][0],
  "is given Solid"({ stand, build }) {
    const obstacle = build(0);
    obstacle.drop(Solid);
    const player = stand(0.7);
    obstacle.add(Solid);
    return player;
  },
  "is a door that closes"({ stand, build }) {
    const door = build(0);
    door.drop(Solid);
    door.add(Door);
    const player = stand(0.7);
    door.edit(Door).open = false;
    return player;
  },
  grows({ stand, build }) {
    const obstacle = build(0);
    const { radius } = obstacle;
    obstacle.radius = radius / 10;
    const player = stand(0.7);
    obstacle.radius = radius;
    return player;
  },
  "is solid by its tag alone, and grows"({ build, ...scene }) {
    const door = build(0);
    door.drop(Solid);
    door.add(Door, { open: false });
    return CAUSES.grows({ ...scene, build: () => door });
  },
  "is moved on to it"({ stand, build, local }) {
    const [obstacle, player] = [build(-4), stand(0.7)];
    obstacle.moveTo(local(0));
    return player;
  },
  "is teleported on to it"({ stand, build, at }) {
    const [obstacle, player] = [build(-4), stand(0.7)];
    obstacle.teleport(at(0));
    return player;
  },
  "is unstowed on to it"({ stand, build, at }) {
    const obstacle = build(-4);
    stow(obstacle);
    const player = stand(0.7);
    unstow(obstacle, at(0));
    return player;
  },
  "is where it is moved"({ stand, build, local }) {
    const [, player] = [build(0), stand(4)];
    player.moveTo(local(0.7));
    return player;
  },
  "is where it is teleported"({ stand, build, at }) {
    const [, player] = [build(0), stand(4)];
    player.teleport(at(0.7));
    return player;
  },
  "is where it is unstowed"({ stand, build, at }) {
    const [, player] = [build(0), stand(4)];
    stow(player);
    unstow(player, at(0.7));
    return player;
  },
  "is where it is spawned"({ world, build, at }) {
    build(0);
    const otter = world.spawn("otter", at(0.7));
    otter.radius = 0.5;
    return otter;
  },
  "is what it grows into"({ stand, build }) {
    const [, player] = [build(0), stand(1.5)];
    player.radius = 3;
    return player;
  },
  "is where an old save has it"({ world, stand, build, local }) {
    const [, player] = [build(0), stand(4)];
    const save = JSON.parse(world.save());
    const { x, z } = local(0.7);
    Object.assign(
      save.entities.find(({ id }) => id === player.id),
      { x, z },
    );
    return loadWorld(JSON.stringify(save), { plugins }).entity(player.id);
  },
};

describe.each(["land", "a deck"])("on %s", (footing) => {
  describe.each(Object.keys(OBSTACLES))("a character is put clear of a %s", (kind) => {
    test.each(Object.keys(CAUSES))("that %s", (cause) => {
      const scene = site(footing);
      const stand = (x) => {
        const player = playerAt(scene.world, scene.at(x));
        scene.world.step();
        return player;
      };
      const character = CAUSES[cause]({ ...scene, stand, build: (x) => OBSTACLES[kind](scene, x) });
      const twin = loadWorld(character.world.save(), { plugins });
      for (const world of [character.world, twin]) world.step();
      scene.expectAt(character, 1 + character.radius);
      expect(twin.hash()).toBe(character.world.hash());
    });
  });

  test("a door 2 u thick that closes puts a player out of the doorway, and holds it there", () => {
    const { world, at, wall, expectAt } = site(footing);
    wall(0, box(-1, -8, 1, -0.6));
    wall(0, box(-1, 0.6, 1, 8));
    const door = wall(0, box(-1, -0.6, 1, 0.6));
    door.drop(Solid);
    door.add(Door);
    const player = playerAt(world, at(-0.1, 0.05));
    world.step();
    door.edit(Door).open = false;
    world.step();
    expect(canStand(world, player.platform, player, player.radius)).toBe(true);
    player.teleport(at(-2));
    const east = { x: at(1).x - at(0).x, z: at(1).z - at(0).z };
    world.move(player, east.x, east.z);
    world.run({ ticks: 20 });
    expectAt(player, -1.5);
    door.edit(Door).open = true;
    world.run({ ticks: 20 });
    expectAt(player, 2.5);
  });

  test("a wall that thickens past a player's centre keeps the player on its own side", () => {
    const { world, at, wall, expectAt } = site(footing);
    const [growing, player] = [wall(0, box(0, -8, 0.1, 8)), playerAt(world, at(0.6))];
    world.step();
    setShape(growing, [box(0, -8, 3, 8)]);
    world.step();
    expectAt(player, 3.5);
  });

  test("a player with no room stays in its cell, and a load does not move it when there is room again", () => {
    const { world, at, wall, expectAt } = site(footing);
    wall(0, box(-3, -1, 3, -0.6), box(-3, 0.6, 3, 1), box(-3, -1, -0.3, 1));
    const player = playerAt(world, at(0.2));
    const lid = wall(0, box(0.6, -1, 1, 1));
    player.teleport(at(0.1));
    world.step();
    expectAt(player, 0.1);
    world.remove(lid);
    const twin = loadWorld(world.save(), { plugins });
    for (const each of [world, twin]) each.step();
    expect(twin.hash()).toBe(world.hash());
  });

  test("a wall that comes down on a leaper leaves it on its own side", () => {
    const { world, at, local, wall, expectAt } = site(footing);
    const player = playerAt(world, at(-1));
    leapTo(player, local(4), 10, "clear");
    world.run({ ticks: 2 });
    wall(0, box(-0.1, -8, 2, 8));
    world.run({ seconds: 1 });
    expectAt(player, -0.6);
  });
});

test("one who steps aside after a leap does not go across a post", () => {
  const { world, at } = site("land");
  const mast = world.spawn("mast", at(1));
  world.spawn("sea_stack", { ...at(-1), properties: { radius: 3 } });
  // The shortest way out of the rock is straight through the mast.
  const player = playerAt(world, at(-0.2));
  leapTo(player, at(0), 1, "clear");
  world.step();
  expect(canStand(world, undefined, player, player.radius)).toBe(true);
  expect(toSide(mast, [at(0), player])).toBeGreaterThan(mast.radius - 1e-6);
});

test.each([1, 5, 9, 30])("a bather gets clear of a rock that is put on its spot after %d ticks", (ticks) => {
  for (const [x, z] of [
    [1.5, 0],
    [1.5, 0.6],
    [0.8, 0],
    [1.9, -0.3],
  ]) {
    const { world, thing: pool, beside } = ashore("large_spring");
    const bather = beside(3);
    enterPool(pool, bather);
    world.run({ ticks });
    const rock = world.spawn("sea_stack", { x: ASHORE.x + x, z, properties: { radius: 0.4 } });
    world.run({ seconds: 1.5 });
    expect(gapTo(bodyInWorld(rock), bather.position), `at ${x}, ${z}`).toBeGreaterThan(0.5 - 1e-6);
    expect(canStand(world, undefined, bather, 0.5), `at ${x}, ${z}`).toBe(true);
  }
});

describe.each(["land", "a deck"])("on %s, a wall that fills a closed room", (footing) => {
  function filledRoom() {
    const scene = site(footing);
    scene.wall(0, box(-1.2, -1.2, 1.2, -1), box(-1.2, 1, 1.2, 1.2), box(-1.2, -1, -1, 1), box(1, -1, 1.2, 1));
    const player = playerAt(scene.world, scene.at(0.3));
    const crate = scene.wall(0, box(-1, -1, 1, 1));
    return { ...scene, player, crate };
  }

  test("does not put the one inside out through the room's wall, even as they walk", () => {
    const { world, player, crate } = filledRoom();
    world.move(player, 1, 0);
    world.run({ seconds: 1 });
    expect(gapTo(bodyInWorld(crate), player.position)).toBeLessThanOrEqual(0);
  });

  test("is one with the room's wall for someone who is teleported into it", () => {
    const { world, player, at, deck } = filledRoom();
    player.teleport(at(0.6));
    world.step();
    expect(distance(player.position, at(1.7))).toBeLessThan(0.01);
    expect(player.platform?.id).toBe(deck?.id);
  });
});
