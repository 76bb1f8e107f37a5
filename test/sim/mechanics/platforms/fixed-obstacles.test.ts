import {
  changeFrame,
  definePlugin,
  definePrefab,
  loadWorld,
  Solid,
  Spin,
  setShape,
  shapeText,
  stow,
  unstow,
  updateMembership,
  updateRiders,
  WalkablePlatform,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, coast, OFFSHORE } from "../../scenes.ts";

const OBSTACLES = {
  "a rock": (world, at) => world.spawn("sea_stack", at),
  "a wall": (world, at) => world.spawn("wall", at),
  "a turning wall": (world, at) => withComponent(world.spawn("wall", at), Spin, { radiansPerSecond: 1 }),
  "what was made solid": (world, at) => withComponent(world.spawn("locator", at), Solid),
};

function withComponent(entity, component, data) {
  entity.add(component, data);
  return entity;
}

function glide(deck, to) {
  const from = deck.position;
  for (let tick = 1; tick <= 40; tick++) {
    deck.moveTo({ x: from.x + ((to.x - from.x) * tick) / 40, z: to.z });
    deck.world.step();
  }
}

describe.each(Object.entries(OBSTACLES))("%s stays where it is", (_, make) => {
  test.each([
    ["glides under it", (deck, at) => glide(deck, at)],
    ["is teleported under it", (deck, at) => deck.teleport(at)],
    ["is spawned under it", (deck, at) => deck.world.spawn("deck", at)],
    ["grows under it", (deck) => setShape(deck, shapeText.parse("-2,-2 14,-2 14,2 -2,2"))],
    ["is stowed, and returned under it", (deck, at) => [stow(deck), unstow(deck, at)]],
    ["is moved under it, and asked for its riders", (deck, at) => [deck.moveTo(at), updateRiders(deck)]],
  ])("when a deck %s", (_, bring) => {
    for (const at of [OFFSHORE, ASHORE]) {
      const world = coast();
      const deck = world.spawn("deck", { x: at.x - 10, z: 0 });
      const obstacle = make(world, at);
      world.step();
      bring(deck, at);
      world.run({ ticks: 2 });
      expect(world.platformAt(at)).toBeDefined();
      glide(deck, { x: at.x + 10, z: 0 });
      expect([obstacle.platform, obstacle.position]).toEqual([undefined, at]);
    }
  });
});

function rockOverDeck() {
  const world = coast();
  const deck = world.spawn("deck", { x: 90, z: 0 });
  const rock = world.spawn("sea_stack", OFFSHORE);
  glide(deck, OFFSHORE);
  return { world, deck, rock };
}

test.each([
  ["grows", (rock) => Object.assign(rock, { radius: 2 })],
  ["is turned", (rock) => rock.moveTo(rock, 1)],
  ["is asked what it stands on", (rock) => updateMembership(rock)],
])("a rock that has a deck under it stays when it %s, also across a save", (_, change) => {
  const { world, rock } = rockOverDeck();
  change(rock);
  const twin = loadWorld(world.save());
  for (const each of [world, twin]) each.run({ ticks: 2 });
  expect([rock.platform, twin.hash()]).toEqual([undefined, world.hash()]);
});

test.each([
  ["is teleported there", (rock) => rock.teleport(OFFSHORE)],
  ["is moved there", (rock) => rock.moveTo({ x: 101, z: 0 })],
  ["is given its frame", (rock, deck) => changeFrame(rock, deck)],
  ["is stowed and returned", (rock) => [stow(rock), unstow(rock, OFFSHORE)]],
  ["flies and comes down", (rock) => [rock.addTag("flying"), rock.world.step(), rock.removeTag("flying")]],
  ["stops being solid", (rock) => rock.drop(Solid)],
])("a rock rides a deck when it %s", (_, put) => {
  const { world, deck, rock } = rockOverDeck();
  put(rock, deck);
  deck.moveTo({ x: deck.x + 0.1, z: 0 });
  world.step();
  expect(rock.platform).toBe(deck);
});

test("a wall rides the deck that it is spawned on, and goes on riding one that is made anew", () => {
  const world = coast();
  const deck = world.spawn("deck", ASHORE);
  const wall = world.spawn("wall", ASHORE);
  expect(wall.platform).toBe(deck);
  deck.add(WalkablePlatform, { capacity: 3 });
  world.step();
  expect(wall.platform).toBe(deck);
});

test("a wall rides a deck that is spawned under it before the next tick, also across a save", () => {
  const world = coast();
  const { id } = world.spawn("wall", OFFSHORE);
  for (const each of [loadWorld(world.save()), world])
    expect(each.spawn("deck", OFFSHORE).riders).toEqual([each.entity(id)]);
});

test("a prefab's walls ride it even if it spawns them before it is a platform", () => {
  const cart = definePrefab({
    name: "cart",
    build(entity) {
      entity.world.spawn("wall", entity);
      entity.add(WalkablePlatform);
    },
  });
  const world = coast({ plugins: [definePlugin({ name: "carts", prefabs: [cart] })] });
  expect(world.spawn("cart", ASHORE).riders.map(({ prefab }) => prefab)).toEqual(["wall"]);
});
