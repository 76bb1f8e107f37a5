import { defineComponent, defineTimer, z } from "keelson/sim";
import { expect, test } from "vitest";
import { ashore, OK, on } from "../../scenes.ts";

test("a timer fires once at its tick, can be restarted, and stops with its component", () => {
  const fired = [];
  const Ring = defineTimer({ name: "ring", run: ({ world }) => fired.push(world.tick) });
  const Bell = defineComponent({ name: "bell", data: z.object({}), timers: [Ring] });
  const { world, thing } = ashore("chair", {}, { plugins: [{ name: "bells", components: [Bell] }] });
  const start = world.tick;
  thing.add(Bell);
  thing.startTimer(Ring, 5);
  thing.startTimer(Ring, 0.4);
  world.run({ seconds: 6 });
  thing.startTimer(Ring, 1);
  thing.drop(Bell);
  world.run({ seconds: 2 });
  expect(fired).toEqual([start + 12]);
});

test("a timer that is stopped leaves nothing waiting for its tick", () => {
  const { world, player: sailor } = ashore("chair");
  const oar = sailor.held.find(({ prefab }) => prefab === "oar");
  const before = world.timers.size;
  for (let round = 0; round < 20; round++) {
    expect(world.act(sailor, "drop", { item: "oar" })).toEqual(OK);
    expect(world.timers.size).toBe(before + 1);
    expect(world.act(sailor, "pick_up", on(oar))).toEqual(OK);
  }
  expect(world.timers.size).toBe(before);
});
