import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { stepSoundly } from "../../every-route/routes.ts";
import { ashore, crewedBoat, healthOf, listen } from "../../scenes.ts";

test("an edit revives a creature", () => {
  const { world, thing: deckhand } = ashore("deckhand");
  sim.setHealth(deckhand, 0);
  world.step();
  deckhand.edit(sim.Health).value = 10;
  stepSoundly(world);
  expect([deckhand.hasTag("dead"), healthOf(deckhand)]).toEqual([false, 10]);
});

describe("an edit", () => {
  test("of health is held to the maximum, and at 0 is one death", () => {
    const { world, boat } = crewedBoat();
    const heard = listen(world);
    boat.edit(sim.Health).max = 50;
    world.step();
    expect(healthOf(boat)).toBe(50);
    boat.edit(sim.Health).value = 0;
    world.run({ seconds: 4 });
    expect([heard("death").length, boat.removed]).toEqual([1, true]);
  });
});

test("a game can revive the dead by taking the tag away and setting their health", () => {
  const { world, thing } = ashore("deckhand");
  sim.setHealth(thing, 0);
  thing.removeTag("dead");
  sim.setHealth(thing, 5);
  world.step();
  expect([healthOf(thing), thing.hasTag("dead")]).toEqual([5, false]);
});
