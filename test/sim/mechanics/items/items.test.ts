import { give, Inventory, stow, takeInHand } from "keelson/sim";
import { expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import { ASHORE, all, ashore, crewedBoat, equip, field, OK, on, refused, until } from "../../scenes.ts";

test("a new player has a kit, and what is picked up joins its stack", () => {
  const { world, thing, player } = ashore("boards", { count: 5 });
  expect(field(thing, "count")).toBe(5);
  expect(world.act(player, "pick_up", on(thing))).toEqual(OK);
  expect(field(player, "inventory")).toBe("oar:1,wood_patch:3,boards:7");
});

test("a full inventory takes only what stacks", () => {
  const { world, thing, player } = ashore("torch", {}, { tuning: { player: { slots: 3 } } });
  expect(world.act(player, "pick_up", on(thing))).toEqual(refused("inventory_full"));
  expect(world.act(player, "pick_up", on(world.spawn("boards", ASHORE)))).toEqual(OK);
});

test("giving someone what they already carry changes nothing", () => {
  const { player } = ashore("chair");
  give(player, player.held[2]);
  expect(field(player, "inventory")).toBe("oar:1,wood_patch:3,boards:2");
});

test("flotsam can be fished out from a deck", () => {
  const { world, fit, board } = crewedBoat();
  const log = fit("log", 5, 0);
  expect(world.act(board(3.5, 0), "pick_up", on(log))).toEqual(OK);
  world.skipTime(1e6);
  world.step();
  expect([log.removed, log.hasTag("floating")]).toEqual([false, false]);
});

test("what is dropped from a seat over the side stays aboard, for good", () => {
  const { world, boat, fit, board } = crewedBoat();
  const sitter = board(0, 3);
  const oar = sitter.held[0];
  world.act(sitter, "sit", on(fit("bench", 0, 3.9), { socket: "right" }));
  world.run({ seconds: 1 });
  expect(world.act(sitter, "drop", { item: "oar" })).toEqual(OK);
  world.skipTime(1e6);
  world.step();
  expect([oar.removed, oar.platform]).toEqual([false, boat]);
});

test("litter that nobody sees lasts an hour ashore, and what a map put there lasts for ever", () => {
  const { world, thing, player } = ashore("log");
  const oar = player.held[0];
  world.act(player, "drop", { item: "oar" });
  world.remove(player);
  world.skipTime(3599);
  expect(until(world, () => oar.removed)).toBe(30);
  expect(thing.removed).toBe(false);
});

test.each(["mast", "malbatross_mast", "steering_wheel", "anchor", "winch", "chair"])(
  "a kit puts a %s on deck",
  (prefab) => {
    const { world, boat, sailor } = crewedBoat();
    const kit = equip(sailor, `${prefab}_kit`);
    expect(world.act(sailor, "place", { item: kit.prefab, x: 102, z: 0 })).toEqual(OK);
    expect([all(world, prefab)[0].platform, kit.removed]).toEqual([boat, true]);
  },
);

test.each([
  ["out_of_reach", { x: 100, z: 0 }],
  ["no_room", { x: 104.5, z: 0 }],
  ["no_room", { x: 103, z: 1.5 }],
])("placing is refused as %s at %j, and keeps the kit", (reason, point) => {
  const { world, fit, board } = crewedBoat();
  const builder = board(3, 0);
  fit("chair", 3, 1);
  const kit = equip(builder, "mast_kit");
  expect(world.act(builder, "place", { item: "mast_kit", ...point })).toEqual(refused(reason));
  expect(kit.holder).toBe(builder);
});

test("an item that is stowed by its tag alone does not float", () => {
  const { world, late } = boatAtRest();
  const oar = world.spawn("oar", { x: 50, z: 0 });
  expect(oar.hasTag("floating")).toBe(true);
  late(() => oar.addTag("INLIMBO"));
  expect(oar.hasTag("floating")).toBe(false);
});

test("a hand holds only what is carried", () => {
  const { world, sailor, late } = boatAtRest();
  late(() => takeInHand(sailor, world.spawn("oar", ASHORE)));
  expect(sailor.get(Inventory).hand).toBe(null);
});

test("give refuses what is removed or no item, a removed carrier, and a carrier inside the item", () => {
  const { world, thing: chair, player, beside } = ashore("chair");
  const [gone, sack, log] = ["log", "torch", "log"].map((prefab) => world.spawn(prefab, ASHORE));
  const [ghost, captive] = [beside(), beside()];
  for (const entity of [gone, ghost]) world.remove(entity);
  stow(captive, sack);
  const before = world.hash();
  const tries = [
    [player, gone],
    [player, chair],
    [ghost, log],
    [chair, log],
    [captive, sack],
  ];
  expect(tries.map(([carrier, item]) => give(carrier, item))).toEqual(Array(5).fill(false));
  expect(world.hash()).toBe(before);
});

test("a tool that is taken away by any route is no longer in hand when it comes back", () => {
  const { world, thing, player } = ashore("chair");
  const hammer = equip(player, "hammer");
  world.act(player, "hammer", on(thing));
  stow(hammer, thing);
  give(player, hammer);
  expect(field(player, "hand")).toBeUndefined();
});
