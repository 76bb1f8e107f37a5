import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { carryTravellers } from "../../server/cli/dev/travellers.ts";

const open = (name: string, map: "open-sea" | "archipelago" = "open-sea") => sim.createWorld({ name, map });

/** Sends what `make` returns from a dock to a sea, and gives the sea. */
function seaWith(make: (dock: sim.Simulation) => sim.Entity[]) {
  const [dock, sea] = [open("dock"), open("sea")];
  for (const entity of make(dock))
    expect(sim.transfer(entity, { to: "sea", at: { x: 60, z: 60 } })).toBeUndefined();
  for (const [after, parcel] of dock.travel.outbox.entries())
    sea.command({ type: "arrive", after, seq: after + 1, from: "dock", parcel });
  return sea;
}

const origins = (world: sim.Simulation) =>
  [...world.entities.values()].flatMap(({ origin }) => origin ?? []).sort();
const boatIn = (world: sim.Simulation) => world.entitiesWith(sim.Boat).find(({ origin }) => origin)!;

function carried(old: sim.Simulation, map?: "archipelago") {
  const world = open("sea", map);
  world.travel.lineage = "sea/new";
  carryTravellers(sim.loadWorld(old.save(), { name: "sea" }), world);
  const loaded = sim.loadWorld(world.save(), { name: "sea" });
  expect(loaded.warnings).toEqual([]);
  return loaded;
}

test("a visiting ship keeps its place, and takes along those who boarded it here", () => {
  const sea = seaWith((dock) => [dock.spawn("boat", { x: 60, z: 60 })]);
  sea.spawn("boat", { x: -60, z: 60 });
  sea.join("native").teleport(boatIn(sea).position);
  sea.join("ashore");
  const world = carried(sea);
  expect(world.entitiesWith(sim.Boat).map(({ position }) => position)).toEqual([boatIn(sea).position]);
  expect(sim.findPlayer(world, "native")?.platform).toBe(boatIn(world));
  expect(sim.findPlayer(world, "ashore")).toBeUndefined();
});

test("a ship is not left on the new map's land", () => {
  const sea = seaWith((dock) => [dock.spawn("boat", { x: 60, z: 60 })]);
  const { terrain } = open("sea", "archipelago");
  const land = [...sim.pointsAround({ x: 0, z: 0 }, [40, 60, 80, 100], 0)].find(
    (point) => terrain.isLand(point) && !sea.terrain.isLand(point),
  );
  boatIn(sea).teleport(land!);
  expect(terrain.isLand(boatIn(carried(sea, "archipelago")).position)).toBe(false);
});

test.each<[string, (sea: sim.Simulation, player: sim.Entity, deck: sim.Entity) => void]>([
  ["on a boat of the old world", () => {}],
  ["logged out on that boat", (sea, player) => sea.leave(player)],
  [
    "locked in a chair on it",
    (sea, player) => {
      expect(sea.act(player, "sit", { target: sea.spawn("chair", player.position).id })).toEqual({
        ok: true,
      });
      sim.lockPlace(player);
    },
  ],
  [
    "drowning",
    (sea, player, deck) => {
      sea.remove(deck);
      sea.step();
      expect(player.hasTag("drowning")).toBe(true);
    },
  ],
])("a visitor who is %s comes ashore with its items", (_, arrange) => {
  const sea = seaWith((dock) => [dock.join("ada")]);
  const [player, deck] = [sim.findPlayer(sea, "ada")!, sea.spawn("boat", { x: 60, z: 60 })];
  player.teleport(deck.position);
  const before = origins(sea);
  arrange(sea, player, deck);
  const world = carried(sea);
  expect(origins(world)).toEqual(
    expect.arrayContaining(origins(sea).filter((each) => before.includes(each))),
  );
  expect(world.entitiesWith(sim.Boat)).toEqual([]);
  world.run({ seconds: 15 });
  const back = world.join("ada");
  expect([back.origin, world.terrain.isLand(back.position)]).toEqual([player.origin, true]);
});

test("a ship that lies in the gate where it arrived does not bounce back from the new world's gate", () => {
  const gate = { x: 60, z: 60, properties: { to: "dock", radius: 12 } };
  const world = open("sea");
  world.spawn("gate", gate);
  carryTravellers(
    seaWith((dock) => [dock.spawn("boat", { x: 60, z: 60 })]),
    world,
  );
  const opened = sim.loadWorld(world.save(), { name: "sea" });
  opened.run({ seconds: 1 });
  expect(opened.travel.outbox).toEqual([]);
  for (const x of [-60, 60]) {
    boatIn(opened).teleport({ x, z: 60 });
    opened.run({ seconds: 1 });
  }
  expect(opened.travel.outbox).toHaveLength(1);
});
