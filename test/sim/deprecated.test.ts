import { bodyOf, createBody, giveHealth, Health, settle } from "keelson/sim";
import { expect, test } from "vitest";
import { box } from "../shared/shape/slow.ts";
import { ASHORE, coast, crewedBoat, listen, OFFSHORE } from "./scenes.ts";

test("bodyOf makes the body that createBody does", () => {
  const [polygons, pose] = [[box(-3, -4, 3, 4)], { x: 1, z: 2, rotation: 3 }];
  expect(bodyOf(polygons, pose)).toMatchObject({ ...pose, radius: 5 });
  expect(bodyOf(polygons, pose)).toEqual(createBody(polygons, pose));
});

test("giveHealth sets health and its maximum", () => {
  const thing = coast().spawn("locator", ASHORE);
  giveHealth(thing, 40);
  expect(thing.get(Health)).toMatchObject({ value: 40, max: 40 });
});

test("settle finds what an entity rides at once, and fires settled unless it is told that nothing has arrived", () => {
  const { world, boat } = crewedBoat();
  const chair = world.spawn("chair", ASHORE);
  chair.moveTo(OFFSHORE);
  const heard = listen(world);
  settle(chair);
  expect([chair.platform?.id, heard("settled", chair).length]).toEqual([boat.id, 1]);
  settle(chair, false);
  expect(heard("settled", chair)).toHaveLength(1);
  settle(chair);
  expect(heard("settled", chair)).toHaveLength(2);
});
