import { readFileSync } from "node:fs";
import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import faulty from "../../support/faulty-plugin.ts";
import { ASHORE, ashore, coast, playerAt } from "../scenes.ts";

describe("a save with bad values", () => {
  test("from the first release opens, with each built-in value in range and a warning for it", () => {
    const world = sim.loadWorld(
      readFileSync(new URL("../../fixtures/saves/bad-values.json", import.meta.url), "utf8"),
    );
    const it = Object.fromEntries([...world.entities.values()].map((entity) => [entity.name, entity]));
    expect(it.giant.radius).toBe(32);
    expect(it.runner.get(sim.Walker).speedMultiplier).toBe(2);
    expect(it.pool.get(sim.BathingPool).capacity).toBe(0);
    expect([it.lost.get(sim.Boat).rudderTarget, it.chair.platform]).toEqual([0, it.lost]);
    expect([it.bird.holder, sim.cagedIn(it.cage)]).toEqual([it.thief, undefined]);
    expect(sim.platformUid(it.twin)).not.toBe(sim.platformUid(it.lost));
    for (const part of ["radius", "rudderTarget", "value", "capacity", "speedMultiplier", "held"])
      expect(world.warnings).toContainEqual(expect.stringContaining(part));
    expect(sim.loadWorld(world.save()).warnings).toEqual([]);
  });

  test("in a plugin's data is refused by name, and opens once the schema is mended", () => {
    const world = coast({ plugins: [faulty] });
    const { id } = playerAt(world, ASHORE);
    const text = world.save().replace('"coins":10', '"coins":10.5');
    const message = expect.stringMatching(/"purse" in the plugin "faulty".*player \d+: coins/);
    expect(() => sim.loadWorld(text, { plugins: [faulty] })).toThrow(
      expect.objectContaining({ fault: "plugin_refused", message }),
    );

    const Mended = sim.defineComponent({ name: "purse", data: sim.z.object({ coins: sim.z.number() }) });
    const plugins = [{ name: "faulty", components: [Mended], resources: faulty.resources }];
    expect(sim.loadWorld(text, { plugins }).entity(id).get(Mended).coins).toBe(10.5);
  });
});

test.each([
  ["plugin_refused", (world) => world.entity(999).id],
  ["damaged", () => expect.unreachable("the ledger does not add up")],
])("a loaded hook that throws has a save counted as %s, by whether that is its bug", (fault, loaded) => {
  const attempt = () => sim.loadWorld(coast().save(), { plugins: [{ name: "ledger", loaded }] });
  expect(attempt).toThrow(expect.objectContaining({ fault }));
});

test("loading runs a game's changed hooks, and opens the world all the same if one throws", () => {
  const pluginWith = (changed) => ({
    plugins: [
      { name: "lamps", components: [sim.defineComponent({ name: "lamp", data: sim.z.object({}), changed })] },
    ],
  });
  const rules = pluginWith(undefined);
  const { world, thing } = ashore("chair", {}, rules);
  thing.add(rules.plugins[0].components[0]);
  const lit = sim.loadWorld(
    world.save(),
    pluginWith((lamp) => lamp.addTag("lit")),
  );
  expect(lit.entity(thing.id).hasTag("lit")).toBe(true);

  const failed = sim.loadWorld(
    world.save(),
    pluginWith((lamp) => lamp.addTag("lit") + lamp.holder.id),
  );
  expect([failed.hash(), failed.warnings]).toEqual([
    world.hash(),
    [expect.stringMatching(/^changed of the component "lamp"/)],
  ]);
});
