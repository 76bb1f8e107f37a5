import { Drag, ignite, startLowering, startRaising, Winch, winchDepth } from "keelson/sim";
import { expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  field,
  listen,
  OFFSHORE,
  OK,
  on,
  refused,
  reloaded,
  until,
} from "../../scenes.ts";

function overWreck(properties = {}, options = {}) {
  const scene = crewedBoat(options);
  const [winch, chest] = [scene.fit("winch", 2, 0), scene.fit("sunken_chest", 3, 0, properties)];
  scene.world.act(scene.sailor, "use_winch", on(winch));
  return { ...scene, winch, chest };
}

test("the claw brings up a chest, which a player unloads and picks up", () => {
  const { world, boat, sailor, winch, chest } = overWreck();
  expect(world.act(sailor, "pick_up", on(chest))).toEqual(refused("wrong_target"));
  expect(world.act(sailor, "unload_winch", on(winch))).toEqual(refused("empty"));
  until(world, () => field(winch, "winchLoad") === "sunken_chest");
  expect(until(world, () => !winch.has(Drag))).toBe(30);
  expect(world.act(sailor, "unload_winch", on(winch))).toEqual(refused("in_transit"));
  until(world, () => field(winch, "winchLine") === 0 && field(winch, "winchMotion") === "still");
  expect(world.act(sailor, "use_winch", on(winch))).toEqual(refused("not_ready"));
  expect(world.act(sailor, "unload_winch", on(winch))).toEqual(OK);
  expect([chest.platform, winch.hasTag("winch_ready")]).toEqual([boat, true]);
  expect(world.act(sailor, "pick_up", on(chest))).toEqual(OK);
});

test("salvage in mid-water is taken as the line passes, with no drag", () => {
  const { world, winch, chest } = overWreck({ hangsAtDepth: 2 });
  const heard = listen(world);
  until(world, () => chest.holder === winch);
  expect([field(winch, "winchMotion"), winch.has(Drag)]).toEqual(["raising", false]);
  expect(heard("salvage_caught")[0].data).toEqual({ salvage: chest.id });
  expect(heard("winch_fully_lowered")).toEqual([]);
});

test("the claw needs a boat, and dives at least 2.8", () => {
  const { world, thing, player } = ashore("winch");
  expect(world.act(player, "use_winch", on(thing))).toEqual(refused("not_aboard"));
  expect(winchDepth(overWreck({}, { far: "shallow" }).winch)).toBe(2.8);
});

test.each([
  ["burnt", ({ world, winch }) => [ignite(winch), world.run({ seconds: 30 })]],
  ["removed", ({ world, winch }) => world.remove(winch)],
])("a winch that is %s drops its load on deck", (_, lose) => {
  const scene = overWreck();
  until(scene.world, () => scene.chest.holder);
  lose(scene);
  expect(scene.chest.platform).toBe(scene.boat);
  expect(scene.winch.tags).not.toContain("winch_ready");
});

test("a plugin cannot start a burnt winch, or give a loaded claw a second load", () => {
  const { world, winch, fit } = overWreck();
  fit("sunken_chest", 2, 1);
  world.run({ seconds: 10 });
  startLowering(winch);
  world.run({ seconds: 10 });
  expect(winch.held).toHaveLength(1);
  ignite(winch);
  world.run({ seconds: 30 });
  startLowering(winch);
  expect(field(winch, "winchMotion")).toBe("still");
});

test("a claw whose load is removed is ready again once it is up", () => {
  const { world, winch, chest } = overWreck();
  until(world, () => chest.holder);
  world.remove(chest);
  expect(winch.tags).not.toContain("winch_ready");
  until(world, () => winch.hasTag("winch_ready"));
  expect(field(winch, "winchLine")).toBe(0);
});

test("a moving line loads where it was, and runs on", () => {
  const { world, winch } = overWreck();
  world.run({ seconds: 1 });
  const [loaded, same] = reloaded(world, winch);
  loaded.run({ seconds: 1 });
  expect([field(same, "winchLine"), field(same, "winchMotion")]).toEqual([4, "lowering"]);
});

test("a prefab's own winch has its hooks and depth, and can be reversed", () => {
  const calls = [];
  const hooks = Winch.hooks({
    depth: () => 1,
    onFullyLowered: () => calls.push("down"),
    onFullyRaised: () => calls.push("up"),
  });
  const well = { name: "well", hooks: [hooks], build: (entity) => entity.add(Winch) };
  const world = coast({ plugins: [{ name: "wells", prefabs: [well] }] });
  const winch = world.spawn("well", ASHORE);
  startLowering(winch);
  world.run({ seconds: 1 });
  startRaising(winch);
  expect(until(world, () => calls.length === 1)).toBe(15);
  winch.teleport(OFFSHORE);
  startLowering(winch);
  expect(until(world, () => calls.length === 2)).toBe(60);
  expect(calls).toEqual(["up", "down"]);
});

test("a claw does not catch its own winch", () => {
  const { world, fit } = boatAtRest();
  const winch = fit("winch");
  winch.addTag("salvage");
  startLowering(winch);
  world.run({ seconds: 10 });
  expect(winch.held).toEqual([]);
});
