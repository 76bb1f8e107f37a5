import {
  Boat,
  defineAction,
  defineComponent,
  definePlugin,
  roundTo,
  targetArgs,
  toWorld,
  Walker,
  z,
} from "keelson/sim";
import { expect, test } from "vitest";
import { startNet } from "../../../netsim/net.ts";
import { keepTurning, racingBoat } from "../../../netsim/scenes.ts";
import { expectViewToMatch } from "../../../netsim/views.ts";
import { coast, OFFSHORE } from "../../scenes.ts";

// The mechanics edit a boat's velocity and a walker's direction quietly. A game's own rules must see that all the same.

const FAR = { x: 1000, z: 1000 };
const speed = (boat) => Math.hypot(boat.get(Boat).vx, boat.get(Boat).vz);
const component = (name, rest) => defineComponent({ name, data: z.object({}), ...rest });

/** A boat that only drag slows, so that nothing but its velocity changes. */
function coasting(world, at = FAR) {
  const boat = world.spawn("boat", at);
  boat.edit(Boat).vx = 6;
  return boat;
}

test("a game's changed hook hears of every change of velocity and held direction", () => {
  const [speeds, directions] = [[], []];
  const Log = component("log", { requires: [Boat], changed: (boat) => speeds.push(speed(boat)) });
  const Compass = component("compass", {
    requires: [Walker],
    changed: (who) => directions.push(who.get(Walker).held.x),
  });
  const { world } = startNet({ plugins: [definePlugin({ name: "logs", components: [Log, Compass] })] });
  const [boat, player] = [coasting(world), world.join("ada")];
  boat.add(Log);
  player.add(Compass);
  for (let tick = 1; tick <= 20; tick++) {
    world.move(player, tick / 100, 0);
    world.step();
    expect([speeds.at(-1), directions.at(-1)]).toEqual([speed(boat), tick / 100]);
  }
  expect(new Set(speeds).size).toBeGreaterThanOrEqual(20);
});

test("a game's tags follow the velocity of their entity, and the direction of its riders", () => {
  const Flag = component("flag", {
    tags: {
      fast: (_, boat) => speed(boat) > 5,
      restless: (_, boat) => boat.ridersWith(Walker).some((rider) => rider.get(Walker).held.x > 0.015),
    },
  });
  const { world } = startNet({ plugins: [definePlugin({ name: "flags", components: [Flag] })] });
  const [boat, player] = [coasting(world), world.join("ada")];
  boat.add(Flag);
  player.teleport(boat);
  const seen = new Set();
  for (let tick = 0; tick < 200; tick++) {
    world.move(player, tick % 2 ? 0.01 : 0.02, 0);
    world.step();
    expect([boat.hasTag("fast"), boat.hasTag("restless")]).toEqual([speed(boat) > 5, tick % 2 === 0]);
    seen.add(boat.hasTag("fast"));
  }
  expect(seen.size).toBe(2);
});

test.each([
  [
    "a field",
    { components: [component("dial", { fields: { knots: (_, boat) => roundTo(speed(boat), 0.01) } })] },
  ],
  [
    "a target rule",
    {
      actions: [
        defineAction({
          name: "board",
          args: targetArgs,
          run() {},
          target: { whyNot: (boat) => (boat.has(Boat) && speed(boat) < 5 ? undefined : "not_ready") },
        }),
      ],
    },
  ],
  [
    "a reach",
    {
      actions: [
        defineAction({
          name: "hail",
          args: targetArgs,
          run() {},
          target: { whyNot: () => undefined, reach: (each) => (each.has(Boat) ? speed(each) : 1) },
        }),
      ],
    },
  ],
])("clients see %s of a game follow a boat's velocity", async (_, declared) => {
  const net = startNet({ plugins: [definePlugin({ name: "game", ...declared })] });
  const { game, body } = await net.join("ada");
  const boat = coasting(net.world);
  for (const each of declared.components ?? []) boat.add(each);
  body.teleport(boat);
  const shown = new Set();
  for (let look = 0; look < 12; look++) {
    await net.pass(500);
    const thaw = await net.freeze();
    expectViewToMatch(game, net.world);
    const { fields, actions } = game.entities.get(boat.id);
    shown.add(JSON.stringify([fields, [...actions]]));
    thaw();
  }
  expect(shown.size).toBeGreaterThan(1);
});

test("clients see a rudder turn, and a private one is kept from them", async () => {
  for (const privateFields of [[], ["rudder"]]) {
    const net = startNet({ plugins: [definePlugin({ name: "game", privateFields })] });
    const { game, body } = await net.join("ada");
    const boat = racingBoat(net.world, FAR);
    body.teleport(toWorld(boat, { x: 2, z: 0 }));
    keepTurning(boat);
    await net.pass(700);
    await net.freeze();
    const degrees = Math.round((boat.get(Boat).rudder * 180) / Math.PI);
    expect(degrees).toBeGreaterThan(5);
    expect(game.entities.get(boat.id).fields.rudder).toBe(privateFields.length > 0 ? undefined : degrees);
  }
});

const Fuel = defineComponent({
  name: "fuel",
  data: z.object({ left: z.number().min(0).default(30) }),
  tags: { fuelled: ({ left }) => left > 20 },
  fields: { fuel: ({ left }) => left },
  tick: { components: (lamp) => void lamp.editQuietly(Fuel).left-- },
});
const fuel = definePlugin({ name: "fuel", components: [Fuel] });

test("a game's quiet edit of its own component is sent, saved, and checked, and its tags follow", async () => {
  const net = startNet({ plugins: [fuel] });
  const { game } = await net.join("ada");
  const lamp = net.world.spawn("chair", { x: 0, z: 0 });
  lamp.add(Fuel);
  net.world.save();
  await net.pass(500);
  const thaw = await net.freeze();
  const { left } = lamp.get(Fuel);
  expect(left).toBeLessThan(20);
  expect(game.entities.get(lamp.id).fields.fuel).toBe(left);
  expect(game.entities.get(lamp.id).hasTag("fuelled")).toBe(false);
  expect(net.world.save()).toContain(`"left":${left}`);
  thaw();
  await expect(net.pass(2000)).rejects.toThrow('Bad data for "fuel"');
});

test("a game's quiet edit of a built-in component is an ordinary one", () => {
  const world = coast();
  const boat = world.spawn("boat", OFFSHORE);
  world.run({ seconds: 2 });
  boat.editQuietly(Boat).vx = 2;
  world.run({ ticks: 3 });
  expect(boat.x).toBeGreaterThan(OFFSHORE.x);
  boat.editQuietly(Boat).vx = Number.POSITIVE_INFINITY;
  expect(() => world.step()).toThrow('Bad data for "boat"');
});
