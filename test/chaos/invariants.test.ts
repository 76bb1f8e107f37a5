import { Anchor, Boat, Drag, Health, Occupiable, pushBoat, startOccupy, WalkablePlatform } from "keelson/sim";
import { expect, test } from "vitest";
import { link } from "../../server/sim/kernel/relations/occupancy.ts";
import { linkPlatform } from "../../server/sim/kernel/space/frames.ts";
import { ASHORE, crewedBoat, playerAt } from "../sim/scenes.ts";
import { Invariants } from "./invariants.ts";
import { watchRefusals } from "./refusals.ts";
import { reload } from "./reload.ts";

function soundScene() {
  const { world, boat, sailor, fit, board } = crewedBoat();
  const [chair, stool, anchor, cage] = [
    fit("chair"),
    fit("stool", -1, 0),
    fit("anchor", 0, 2),
    fit("cage", 0, -2),
  ];
  const others = {
    mate: board(),
    walker: playerAt(world, ASHORE),
    raft: world.spawn("raft", { x: 120, z: 0 }),
  };
  const rock = world.spawn("sea_stack", { x: 140, z: 0 });
  startOccupy(sailor, chair);
  world.run({ seconds: 1 });
  return { world, boat, sailor, chair, stool, anchor, cage, rock, ...others };
}

/** Puts an entity somewhere behind the rules' back. */
function shift(entity, x) {
  entity.place(x, entity.z, entity.rotation);
  return entity;
}

test.each([
  ["onePlaceEach", /whose place is elsewhere/, ({ sailor, stool }) => stool.set("occupants", [sailor])],
  ["oneHolderEach", /shares a slot/, ({ sailor, mate }) => link(mate, sailor.occupying)],
  ["pinnedInPlace", /slipped off/, ({ sailor }) => shift(sailor, 0)],
  ["tagsAgree", /has the tag cansit/, ({ chair }) => (chair.storedTags = new Set([...chair.tags, "cansit"]))],
  ["tagsAgree", /anchor_raised/, ({ anchor }) => (anchor.edit(Anchor).state = "down")],
  ["tagsAgree", /drags while raised/, ({ anchor }) => anchor.add(Drag)],
  [
    "noDeckOverCapacity",
    /carries 2, and has room for 1/,
    ({ boat }) => (boat.get(WalkablePlatform).capacity = 1),
  ],
  ["nothingDangles", /carries player/, ({ mate }) => mate.set("removed", true)],
  ["nothingDangles", /dead id 999/, ({ cage }) => (cage.edit(Occupiable).occupant = 999)],
  ["numbersAreFinite", /in boat/, ({ boat }) => (boat.edit(Boat).vx = Number.NaN)],
  ["numbersAreFinite", /pose/, ({ rock }) => shift(rock, Number.POSITIVE_INFINITY)],
  ["nobodyStranded", /stands on water/, ({ walker }) => shift(walker, 50)],
  ["nobodyOverlapped", /overlaps cage/, ({ mate, cage }) => mate.place(0, cage.z + 1, 0)],
  ["hullsApart", /overlaps raft/, ({ raft }) => shift(raft, 106.49)],
  ["hullsApart", /overlaps sea_stack/, ({ raft }) => shift(raft, 136.01)],
  ["hullsApart", /overlaps the shore/, ({ raft }) => shift(raft, 2.49)],
  ["hullsApart", /over the edge/, ({ raft }) => shift(raft, 2046)],
  ["membershipFollowsGeometry", /from outside/, ({ stool }) => shift(stool, 4.01)],
  ["membershipFollowsGeometry", /but not on it/, ({ stool }) => linkPlatform(shift(stool, 100), undefined)],
  ["savedFormIsFresh", /changed unnoticed/, ({ boat }) => (boat.get(Health).value = 1)],
])("%s finds a planted fault: %s", (check, message, plant) => {
  const scene = soundScene();
  const invariants = new Invariants();
  expect(invariants.check(scene.world)).toBeUndefined();
  plant(scene);
  const fault = invariants.check(scene.world);
  expect(fault).toMatch(new RegExp(`^${check}: `));
  expect(fault).toMatch(message);
});

test("nobodyBusyForEver finds a planted fault", () => {
  const { world, mate } = soundScene();
  const invariants = new Invariants();
  mate.addTag("rowing");
  expect(invariants.check(world)).toBeUndefined();
  world.run({ seconds: 1 });
  expect(invariants.check(world)).toMatch(/^nobodyBusyForEver: .*rowing/);
});

test("a plugin may give a raised anchor drag", () => {
  const { world, anchor } = soundScene();
  anchor.add(Drag);
  world.step();
  expect(new Invariants({ meddled: true }).check(world)).toBeUndefined();
});

test.each([
  [/^velocityIsTravel: raft/, ({ raft }) => raft.moveTo({ x: raft.x + 0.01, z: 0 })],
  [/^velocityIsTravel: raft/, ({ raft }) => (raft.edit(Boat).vx *= 2)],
  [/^nobodyThroughObstacles: .* sea_stack/, ({ walker }) => walker.moveTo({ x: ASHORE.x + 6, z: 0 })],
  [/^nobodyThroughObstacles: .* cage/, ({ mate }) => mate.moveTo({ x: 0, z: -3.4 })],
])("a fault in one tick's motion is found: %s", (message, plant) => {
  const scene = soundScene();
  const { world, raft } = scene;
  const invariants = new Invariants();
  world.spawn("sea_stack", { x: ASHORE.x + 3, z: 0 });
  pushBoat(raft, { x: 1, z: 0 });
  for (let tick = 0; tick < 2; tick++) {
    world.step();
    expect(invariants.check(world)).toBeUndefined();
  }
  world.step();
  plant(scene);
  expect(invariants.check(world)).toMatch(message);
});

test("a tag that a fresh load would not give is found", () => {
  const { world, stool } = soundScene();
  reload(world);
  stool.toggleTag("cansit");
  world.changes.forHooks.take(stool);
  expect(() => reload(world)).toThrow(/stool \d+ lacks the tag cansit, unlike a fresh load/);
});

test.each([
  [/changed the world/, "busy"],
  [/no declared reason/, "because"],
])("a refusal is found out: %s", (message, reason) => {
  const { world, stool } = soundScene();
  const checkAnswer = watchRefusals(world, () => true);
  const command = { type: "remove", id: stool.id };
  world.apply({ type: "remove", id: 9999 });
  expect(checkAnswer(command, { ok: false, reason: "busy" })).toBe(true);
  world.remove(stool);
  expect(() => checkAnswer(command, { ok: false, reason })).toThrow(message);
});
