import { Claw, Drag, give, startLowering, stow, unloadWinch, unstow, Winch } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, crewedBoat, field, listen, OK, on, until } from "../../scenes.ts";

describe("a winch", () => {
  function salvor(hooks = {}) {
    const build = (entity) => [entity.add(Winch), entity.add(Claw)];
    const crane = { name: "crane", hooks: [Winch.hooks(hooks)], build };
    const scene = crewedBoat({ plugins: [{ name: "cranes", prefabs: [crane] }] });
    return { ...scene, winch: scene.fit("crane", 2, 0), chest: scene.fit("sunken_chest", 3, 0) };
  }

  function loaded(hooks) {
    const scene = salvor(hooks);
    const { world, sailor, winch } = scene;
    expect(world.act(sailor, "use_winch", on(winch))).toEqual(OK);
    until(world, () => field(winch, "winchLoad") && winch.get(Winch).line === 0);
    return scene;
  }

  test("of a game's own can have the claw, with its own depth and way of unloading", () => {
    const lines = [];
    const { world, sailor, winch, chest } = loaded({
      depth: () => 1,
      onFullyLowered: (crane) => lines.push([crane.get(Winch).line, crane.held.length]),
      onUnload: (crane) => unstow(crane.held[0], ASHORE),
    });
    expect(world.act(sailor, "unload_winch", on(winch))).toEqual(OK);
    expect([lines, chest.position, winch.hasTag("winch_ready")]).toEqual([[[1, 1]], ASHORE, true]);
  });

  test("names itself when its depth hook gives no depth", () => {
    const { world, winch } = salvor({ depth: () => Number.NaN });
    startLowering(winch);
    expect(() => world.step()).toThrow(/depth hook of crane \d+ gave NaN/);
  });

  test.each([
    ["given to a player", ({ sailor, chest }) => give(sailor, chest)],
    ["put ashore", ({ chest }) => unstow(chest, ASHORE)],
    ["stowed in nothing", ({ chest }) => stow(chest)],
    ["removed", ({ world, chest }) => world.remove(chest)],
  ])("is ready again when its load is %s", (_, take) => {
    const scene = loaded();
    const { world, winch } = scene;
    take(scene);
    world.step();
    expect([winch.held, field(winch, "winchLoad"), winch.hasTag("winch_ready")]).toEqual([
      [],
      undefined,
      true,
    ]);
  });

  test("stops dragging when its catch is taken on the bottom", () => {
    const { world, sailor, winch, chest } = salvor({ depth: () => 1 });
    startLowering(winch);
    until(world, () => winch.has(Drag));
    give(sailor, chest);
    world.step();
    expect(winch.has(Drag)).toBe(false);
  });

  test("runs when its motion is edited, and is ready only while its line is in", () => {
    const { world, winch, chest } = salvor({ depth: () => 1 });
    world.run({ ticks: 2 });
    const after = (change) => {
      change();
      world.step();
      return winch.hasTag("winch_ready");
    };
    expect(after(() => winch.removeTag("winch_ready"))).toBe(true);
    expect(after(() => Object.assign(winch.edit(Winch), { line: 0.5 }))).toBe(false);
    expect(after(() => winch.addTag("winch_ready"))).toBe(false);
    winch.edit(Winch).motion = "lowering";
    expect(until(world, () => chest.holder === winch)).toBe(8);
  });

  test("refuses a library call as it does the action", () => {
    const { world, winch } = salvor({ depth: () => 1 });
    expect([unloadWinch(winch), startLowering(world.spawn("winch", ASHORE))]).toEqual([
      "empty",
      "not_aboard",
    ]);
    startLowering(winch);
    until(world, () => winch.held.length > 0);
    const heard = listen(world);
    expect([unloadWinch(winch), startLowering(winch)]).toEqual(["in_transit", "not_ready"]);
    expect(heard("start_lowering_winch")).toEqual([]);
    winch.addTag("burnt");
    expect(startLowering(winch)).toBe("burnt");
  });
});
