import { defineComponent, definePlugin, defineResource, defineTimer, loadWorld, z } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, coast } from "../scenes.ts";

describe("a plugin's saved data", () => {
  function bells(shape = {}) {
    const Tolls = defineResource({ name: "tolls", data: z.object({ count: z.int().default(0) }) });
    const Ring = defineTimer({ name: "bell.ring", run: (bell) => bell.world.resource(Tolls).count++ });
    const Bell = defineComponent({
      name: "bell",
      data: z.object({ note: z.string(), ...shape }),
      timers: [Ring],
    });
    return { Tolls, Ring, Bell, plugin: { name: "bells", components: [Bell], resources: [Tolls] } };
  }

  function saved() {
    const { Tolls, Ring, Bell, plugin } = bells();
    const world = coast({ plugins: [plugin] });
    const chair = world.spawn("chair", ASHORE);
    chair.add(Bell, { note: "G" });
    chair.startTimer(Ring, 1);
    world.resource(Tolls).count = 4;
    return world.save();
  }

  test("comes back, with a default for a field that has since been added", () => {
    const { Tolls, Bell, plugin } = bells({ cracked: z.boolean().default(false) });
    const world = loadWorld(saved(), { plugins: [plugin] });
    world.run({ seconds: 1 });
    expect([world.entitiesWith(Bell)[0].get(Bell), world.resource(Tolls)]).toEqual([
      { note: "G", cracked: false },
      { count: 5 },
    ]);
  });

  test("is never dropped for want of the plugin", () => {
    const refusal = { fault: "missing_plugin", message: expect.stringContaining("missing plugin bells") };
    expect(() => loadWorld(saved())).toThrow(expect.objectContaining(refusal));
  });

  test("is refused by name if its schema refuses it, and damaged if its loaded hook does", () => {
    const fussy = {
      ...bells().plugin,
      loaded() {
        throw new Error("out of tune");
      },
    };
    expect(() => loadWorld(saved(), { plugins: [bells({ weight: z.number() }).plugin] })).toThrow(
      expect.objectContaining({
        fault: "plugin_refused",
        message: expect.stringMatching(/"bells".*chair 1: weight/),
      }),
    );
    expect(() => loadWorld(saved(), { plugins: [fussy] })).toThrow(
      expect.objectContaining({ fault: "damaged" }),
    );
  });

  test("a plugin can be added to an old world, and one that saved nothing can be taken away", () => {
    const { Tolls, plugin } = bells();
    const world = loadWorld(coast({ plugins: [{ name: "idle" }] }).save(), { plugins: [plugin] });
    expect(world.resource(Tolls)).toEqual({ count: 0 });
  });
});

test("a schema that drops saved keys opens the world, and names each once", () => {
  const rules = (data) => {
    const Purse = defineComponent({ name: "purse", data });
    const Bank = defineResource({ name: "bank", data });
    return { Purse, Bank, plugins: [definePlugin({ name: "shop", components: [Purse], resources: [Bank] })] };
  };
  const bags = (item) => z.array(z.object(item)).default([{ gems: 1 }, { gems: 2 }]);
  const { Purse, Bank, plugins } = rules(
    z.object({ coins: z.int().default(5), bags: bags({ gems: z.int() }) }),
  );
  const world = coast({ plugins });
  for (const key of ["ana", "ben"]) world.join(key).add(Purse);
  world.resource(Bank).coins++;
  expect(loadWorld(world.save(), { plugins }).warnings).toEqual([]);

  const slipped = rules(z.object({ cions: z.int().default(0), bags: bags({}) }));
  expect(loadWorld(world.save(), { plugins: slipped.plugins }).warnings).toEqual(
    ['resource "bank"', 'component "purse"'].flatMap((owner) =>
      ["coins", "bags.*.gems"].map(
        (key) => `the ${owner} in the plugin "shop": its schema drops the saved key "${key}"`,
      ),
    ),
  );
});
