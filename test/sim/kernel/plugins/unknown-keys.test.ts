import { defineComponent, z } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast } from "../../scenes.ts";

describe("a key that nothing reads", () => {
  const run = () => undefined;
  const action = (more) => ({ actions: [{ name: "buy", args: z.object({}), run, ...more }] });
  const component = (more) => ({
    components: [defineComponent({ name: "purse", data: z.object({}), ...more })],
  });
  const start = (parts, without) => coast({ plugins: [{ name: "shop", ...parts }], without });

  test.each([
    ["privateFields", { privatefields: [] }],
    ["privateFields", { private_fields: [] }],
    ["args", { commands: [{ name: "grant", Args: z.int(), run }] }],
    ["changed", component({ Changed: run })],
  ])("is refused if it is %s in another case", (meant, parts) => {
    expect(() => start(parts)).toThrow(
      new RegExp(`plugin "shop" has the unknown key .*did you mean "${meant}"`),
    );
  });

  test.each([
    ["whyNot", action({ whynot: run })],
    ["whyNot", action({ target: { WhyNot: run } })],
    ["keepsPlace", action({ keeps_place: true })],
    ["take_wheel", { veto: { takeWheel: run } }],
    ["sit", { after: { Sit: run } }],
    ["motion", { tick: { Motion: run } }],
    ["loaded", { Loaded: run }],
    ["added", component({ Added: run })],
    ["skippable", component({ timers: [{ name: "purse.fill", run, Skippable: true }] })],
    ["leave", { places: [{ name: "till", Leave: run }] }],
    ["whyNot", { prefabs: [{ name: "till", build: run, why_not: run }] }],
    ["reservedTags", { reserved_tags: [] }],
    ["tags", component({ Tags: [] })],
  ])("is a loud warning if it is %s in another case, which a release ran", (meant, parts) => {
    expect(start(parts).warnings).toEqual([
      expect.stringMatching(`^MISSPELT KEY: .*plugin "shop".*did you mean "${meant}".*IGNORED`),
    ]);
  });

  test("is ignored if it is misspelt, as it was in 0.1.0", () => {
    const world = start(action({ whynot: () => "unsuitable" }));
    expect(world.act(world.join("ana"), "buy", {})).toEqual({ ok: true });
  });

  test.each([
    ["private", { private: ["coins"] }],
    ["sitt", { veto: { sitt: run } }],
    ["movement", { tick: { movement: run } }],
    ["field", component({ field: {} })],
    ["fire", component({ timers: [{ name: "purse.fill", run, fire: run }] })],
  ])("such as %s is a warning", (key, parts) => {
    expect(start(parts).registry.warnings).toEqual([expect.stringContaining(`unknown key "${key}"`)]);
  });

  test("is not an action of a mechanic that is left out", () => {
    expect(start({ ...component({}), veto: { row: run } }, ["boats"]).registry.warnings).toEqual([]);
  });
});
