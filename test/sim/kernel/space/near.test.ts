import { stow, unstow } from "keelson/sim";
import { expect, test } from "vitest";
import { crewedBoat } from "../../scenes.ts";

test("near finds riders and things ashore by their place in the world, and nothing stowed", () => {
  const { world, boat, sailor, fit } = crewedBoat({ at: { x: 4.5, z: 0 } });
  const [chair, rock] = [fit("chair", -3, 0), world.spawn("stool", { x: -1, z: 0 })];
  expect(world.near({ x: 0, z: 0 }, 2)).toEqual([chair, rock]);
  expect(world.near({ x: 0, z: 0 }, 5)).toEqual([boat, sailor, chair, rock]);
  stow(chair);
  expect(world.near({ x: 0, z: 0 }, 2)).toEqual([rock]);
  unstow(chair, { x: 2, z: 0 });
  expect(chair.platform).toBe(boat);
});
