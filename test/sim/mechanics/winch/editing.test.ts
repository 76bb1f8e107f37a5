import {
  Claw,
  Drag,
  give,
  loadWorld,
  startLowering,
  startRaising,
  stow,
  unloadWinch,
  unstow,
  Winch,
  winchDepth,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, crewedBoat, field, listen, OK, on, until } from "../../scenes.ts";

describe("a winch", () => {
  function cranes(hooks = {}) {
    const build = (entity) => [entity.add(Winch), entity.add(Claw)];
    return {
      plugins: [{ name: "cranes", prefabs: [{ name: "crane", hooks: [Winch.hooks(hooks)], build }] }],
    };
  }

  function salvor(hooks) {
    const scene = crewedBoat(cranes(hooks));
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

  function riseOf(winch) {
    until(winch.world, () => winch.get(Winch).motion === "raising");
    const { line } = winch.get(Winch);
    winch.world.run({ seconds: 1 });
    return line - winch.get(Winch).line;
  }

  test.each([0.2, 1.8])("with a claw rises at a rate of %s that was set, across a save too", (rate) => {
    const { world, winch } = salvor();
    winch.edit(Winch).raiseRate = rate;
    startLowering(winch);
    const copy = loadWorld(world.save(), cranes()).entity(winch.id);
    for (const each of [winch, copy]) expect(riseOf(each)).toBeCloseTo(rate);
  });

  test("with a claw goes back to the claw's rate when its own is cleared", () => {
    const { winch } = salvor();
    winch.edit(Winch).raiseRate = 0.2;
    startLowering(winch);
    riseOf(winch);
    winch.edit(Winch).raiseRate = null;
    expect(riseOf(winch)).toBeCloseTo(1.1);
  });

  test.each([
    [1.8, 1.1],
    [0.2, 0.2],
  ])("that an earlier release saved with the rate %s raises a load at %s", (saved, rate) => {
    const { world, fit } = crewedBoat();
    const [{ id }] = [fit("winch", 2, 0), fit("sunken_chest", 3, 0)];
    const save = JSON.parse(world.save());
    const { components } = save.entities.find((entity) => entity.id === id);
    Object.assign(components, { claw: {}, winch: { ...components.winch, raiseRate: saved } });
    const winch = loadWorld(JSON.stringify(save)).entity(id);
    startLowering(winch);
    expect(riseOf(winch)).toBeCloseTo(rate);
  });

  test.each([
    ["is removed", ({ world, winch }) => world.remove(winch)],
    ["loses its claw", ({ winch }) => winch.drop(Claw)],
    ["burns out", ({ winch }) => winch.addTag("burnt")],
  ])("runs onUnload once when it %s with a load, and drops what the hook leaves", (_, lose) => {
    const seen = [];
    const scene = loaded({ onUnload: (crane) => seen.push([crane.get(Winch).line, ...crane.held]) });
    lose(scene);
    scene.world.step();
    expect([seen, scene.chest.platform]).toEqual([[[0, scene.chest]], scene.boat]);
  });

  test("with no claw runs onUnload when it is removed with a load, and not when it is empty", () => {
    const { world, winch, chest, fit } = salvor({ onUnload: (crane) => unstow(crane.held[0], ASHORE) });
    world.remove(fit("crane", -2, 0));
    winch.drop(Claw);
    stow(chest, winch);
    world.remove(winch);
    expect([chest.removed, chest.position]).toEqual([false, ASHORE]);
  });

  test.each([undefined, null])("has the depth 0 when its hook gives %s", (depth) => {
    const { winch } = salvor({ depth: () => depth });
    expect(winchDepth(winch)).toBe(0);
    winch.drop(Claw);
    expect(winchDepth(winch)).toBe(0);
  });

  test("runs the hook and fires the event of a start once, whether by an edit or a call", () => {
    const starts = [];
    const { world, winch } = salvor({
      onStartLowering: () => starts.push("down"),
      onStartRaising: () => starts.push("up"),
    });
    const heard = listen(world);
    for (const start of [
      () => Object.assign(winch.edit(Winch), { motion: "lowering" }),
      () => startRaising(winch),
      () => startLowering(winch),
      () => Object.assign(winch.edit(Winch), { motion: "raising" }),
    ]) {
      start();
      world.run({ ticks: 3 });
    }
    expect(starts).toEqual(["down", "up", "down", "up"]);
    expect([heard("start_lowering_winch").length, heard("start_raising_winch").length]).toEqual([2, 2]);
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
