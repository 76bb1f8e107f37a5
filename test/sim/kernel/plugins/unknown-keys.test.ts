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
    ["whyNot", action({ whynot: run })],
    ["whyNot", action({ target: { WhyNot: run } })],
    ["args", { commands: [{ name: "grant", Args: z.int(), run }] }],
    ["changed", component({ Changed: run })],
    ["take_wheel", { veto: { takeWheel: run } }],
  ])("is refused if it is %s in another case", (meant, parts) => {
    expect(() => start(parts)).toThrow(
      new RegExp(`plugin "shop" has the unknown key .*did you mean "${meant}"`),
    );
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
