import { isPlaying } from "keelson/sim";
import { expect, test } from "vitest";
import { all, listen, OK, steeredBoat } from "../scenes.ts";
import { elsewhere, expectSound, sail, twinIn } from "./scenes.ts";

const AT = { x: 300, z: 300 };

test("a crewed boat leaves one world and arrives in another, with the helmsman at the wheel", () => {
  const { world, boat, sailor } = steeredBoat();
  const far = elsewhere();
  const heard = listen(far);
  const count = world.entities.size;
  const before = far.entities.size;

  const arrived = sail(boat, far, AT);

  expect([world.entities.size, far.entities.size]).toEqual([0, before + count]);
  expect([boat.removed, sailor.removed]).toEqual([true, true]);
  expect(arrived.position).toEqual(AT);
  const helmsman = twinIn(far, sailor);
  expect(helmsman.occupying.host).toBe(all(far, "steering_wheel")[0]);
  expect(helmsman.platform).toBe(arrived);
  expect(isPlaying(helmsman)).toBe(true);
  expect(far.act(helmsman, "steer", { x: 0, z: 1 })).toEqual(OK);
  expect(heard("transfer_arrived")).toMatchObject([{ entity: arrived, data: { from: "harbour" } }]);
  expect(heard("traveller_entered")).toHaveLength(count);
  expect(far.join(sailor.name)).toBe(helmsman);
  expect([...heard("spawned"), ...heard("player_joined")]).toEqual([]);
  expectSound(world);
  expectSound(far);
});
