import { definePlugin, loadWorld, tunable, z } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast } from "../../scenes.ts";

describe("a plugin's own tuning", () => {
  const tuned = (tuning, name = "kites") => definePlugin({ name, tuning });
  const plugins = [tuned({ kite: { lift: tunable.share(0.5, "Lift"), tails: tunable.whole(2, "Tails") } })];

  test("has its defaults, but for what the game sets, and a save holds none of it", () => {
    const world = coast({ plugins, tuning: { kite: { tails: 3 } } });
    expect(world.tuning.kite).toEqual({ lift: 0.5, tails: 3 });
    expect(loadWorld(world.save(), { plugins }).tuning.kite).toEqual({ lift: 0.5, tails: 2 });
  });

  test("may add to a built-in group, and does not reach a world without the plugin", () => {
    const { reach } = coast({ plugins: [tuned({ reach: { kite: tunable.positive(9, "Reach") } })] }).tuning;
    expect(reach).toEqual({ ...coast().tuning.reach, kite: 9 });
    expect(() => coast({ tuning: { reach: { kite: 1 } } })).toThrow(/Bad tuning: reach: .*"kite"/);
  });

  test("names the path of a slip", () => {
    expect(() => coast({ plugins, tuning: { kite: { lift: 2 } } })).toThrow("Bad tuning: kite.lift: ");
    expect(() => coast({ plugins, tuning: { kite: { tail: 2 } } })).toThrow(/Bad tuning: kite: .*"tail"/);
  });

  test("is refused if it clashes, or has no default", () => {
    const rival = tuned({ kite: { lift: tunable.amount(1, "Lift") } }, "gliders");
    expect(() => coast({ plugins: [...plugins, rival] })).toThrow(
      'The tuning "kite.lift" in the plugin "gliders" is declared twice',
    );
    expect(() => coast({ plugins: [tuned({ boat: { speedCap: tunable.amount(1, "Cap") } })] })).toThrow(
      '"boat.speedCap" in the plugin "kites" is declared twice',
    );
    for (const lift of [z.number(), 3])
      expect(() => coast({ plugins: [tuned({ kite: { lift } })] })).toThrow("a schema with a default");
  });
});
