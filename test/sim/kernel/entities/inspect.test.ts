import { createWorld, Health, stow } from "keelson/sim";
import { expect, test } from "vitest";
import { answerToQuestion } from "../../../../server/host/admin.ts";
import { debugString, stateOf } from "../../../../server/sim/kernel/entities/inspect.ts";

function crewedBoat() {
  const world = createWorld({ map: "open-sea" });
  const boat = world.spawn("boat", { x: 100, z: 0 });
  const anchor = world.spawn("anchor", { x: 101, z: 0, properties: { lowered: true } });
  const wheel = world.spawn("steering_wheel", { x: 99, z: 0 });
  const [raiser, sailor] = ["raiser", "sailor"].map((key) => world.join(key));
  raiser.teleport({ x: 101, z: 1 });
  sailor.teleport({ x: 99, z: 1 });
  world.run({ seconds: 5 });
  expect(world.act(sailor, "take_wheel", { target: wheel.id })).toEqual({ ok: true });
  expect(world.act(raiser, "raise_anchor", { target: anchor.id })).toEqual({ ok: true });
  const ask = (request) => answerToQuestion(world, request);
  return { world, boat, anchor, wheel, raiser, sailor, ask };
}

test("an entity's state has all that its save has, and who holds it, rides it and is held by it", () => {
  const { world, boat, anchor, wheel, raiser, sailor } = crewedBoat();
  const berth = world.spawn("berth", { x: 200, z: 0, properties: { supplies: "raft" } });
  for (const saved of JSON.parse(world.save()).entities) {
    const { components, timers, awake } = stateOf(world.entity(saved.id));
    expect(components).toEqual(saved.components);
    expect(Object.keys(timers)).toEqual(Object.keys(saved.timers ?? {}));
    expect(awake).toEqual(saved.awake ?? []);
  }
  expect(stateOf(berth).timers["berth.restock"]).toBeCloseTo(world.tuning.harbour.restockSeconds);
  expect(stateOf(anchor).occupants).toMatchObject([{ kind: "anchor", occupant: raiser.id }]);
  expect(stateOf(sailor).occupying).toMatchObject({ kind: "wheel", host: wheel.id });
  expect(stateOf(boat).riders).toEqual([anchor.id, wheel.id, raiser.id, sailor.id]);
  expect(stateOf(world.entity(stateOf(sailor).held[0]))).toMatchObject({ stowed: true, holder: sailor.id });
});

test("changing the copy changes nothing in the world", () => {
  const { boat } = crewedBoat();
  (stateOf(boat).components.health as { value: number }).value = 1;
  expect(boat.get(Health).value).toBe(boat.get(Health).max);
});

test("the debug string is one line, whatever an entity is named, and shows a NaN", () => {
  const { boat, wheel, sailor } = crewedBoat();
  wheel.name = "two\nlines";
  expect(debugString(wheel)).toMatch(new RegExp(`^steering_wheel ${wheel.id} .*"occupant":${sailor.id}.*$`));
  expect(debugString(wheel)).not.toContain("holder");
  boat.edit(Health).value = Number.NaN;
  expect(debugString(boat)).toContain('"value":"NaN"');
});

test("an operator reaches a stowed entity only by asking for its state, or for the stowed ones", () => {
  const { world, ask } = crewedBoat();
  const chair = world.spawn("chair", { x: 0, z: 0 });
  stow(chair);
  expect(ask({ type: "get", id: chair.id })).toEqual({ ok: false, reason: "no_such_entity" });
  expect(ask({ type: "list", prefab: "chair" }).body).toEqual([]);
  expect(ask({ type: "list", prefab: "chair", stowed: true }).body).toMatchObject([{ id: chair.id }]);
  expect(ask({ type: "state", id: chair.id }).body).toMatchObject({ prefab: "chair", stowed: true });
  expect(ask({ type: "state", id: 99_999 })).toEqual({ ok: false, reason: "no_such_entity" });
});
