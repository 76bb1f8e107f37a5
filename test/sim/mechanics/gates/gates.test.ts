import { findPlayer, loadWorld, pushBoat, velocityOf } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { Gate } from "../../../../server/sim/mechanics/gates/gate.ts";
import { ASHORE, all, coast, crewedBoat, field, listen, OFFSHORE, playerAt, until } from "../../scenes.ts";
import { collect, deliver, elsewhere, expectSound, send, sendBack } from "../../travel/scenes.ts";

const east = (by, from = OFFSHORE) => ({ x: from.x + by, z: from.z });
const gateAt = (world, point, properties = {}) =>
  world.spawn("gate", { ...point, properties: { to: "far", ...properties } });
const sent = (world) => world.travel.outbox.length;

/** Pushes a boat along x until something holds. */
function push(boat, direction, isDone) {
  until(boat.world, () => {
    if (isDone()) return true;
    pushBoat(boat, { x: direction / 10, z: 0 });
    return false;
  });
}

/** A crewed boat that is on its way east, in a parcel. */
function underWay(at) {
  const { world, boat, board } = crewedBoat();
  board(-3, 0);
  push(boat, 1, () => velocityOf(boat).x > 3);
  return { world, parcel: send(boat, { at }) };
}

describe("sending", () => {
  test("a boat goes with its crew in one parcel, although the lookout at the bow is in the gate first", () => {
    const { world, boat, board } = crewedBoat();
    board(3, 0);
    gateAt(world, east(12), { at: "west" });
    const heard = listen(world);
    push(boat, 1, () => boat.removed);
    expect(heard("zone_entered")[0].data.entity.prefab).toBe("player");
    expect(world.travel.outbox).toMatchObject([{ to: "far", at: "west", crew: { length: 2 } }]);

    const far = elsewhere();
    far.spawn("zone", { x: 300, z: 7, properties: { name: "west" } });
    const ship = deliver(far, collect(world));
    expect([Math.round(ship.x), ship.z, ship.ridersWith("player").length]).toEqual([300, 7, 2]);
  });

  test("a walker goes by itself, from the land or through a gate on its own deck", () => {
    const { world, boat, sailor, fit } = crewedBoat();
    const walker = playerAt(world, ASHORE);
    gateAt(world, east(5, ASHORE), { radius: 1 });
    fit("gate", 2.5, 0, { to: "cabin", radius: 1 });
    world.run({ seconds: 2 });
    for (const each of [walker, sailor]) world.move(each, 1, 0);
    world.run({ seconds: 1 });
    expect(world.travel.outbox.map(({ to }) => to)).toEqual(["cabin", "far"]);
    expect([walker.removed, sailor.removed, boat.removed]).toEqual([true, true, false]);
  });

  test("a thin gate catches a boat that crosses it within a tick", () => {
    const { world, boat } = crewedBoat();
    gateAt(world, east(8.05), { shape: "0,-9 0.01,-9 0.01,9 0,9" });
    push(boat, 1, () => boat.removed || boat.x > OFFSHORE.x + 12);
    expect(sent(world)).toBe(1);
  });

  test("items, and platforms that are not boats, stay", () => {
    const world = coast();
    gateAt(world, OFFSHORE, { radius: 20 });
    world.spawn("deck", east(10));
    world.spawn("log", OFFSHORE);
    world.run({ ticks: 3 });
    expect(sent(world)).toBe(0);
  });

  test("of two gates in one place, the older one sends, and the other says nothing", () => {
    const { world, boat } = crewedBoat();
    for (const to of ["first", "second"]) gateAt(world, east(20), { to });
    const heard = listen(world);
    boat.teleport(east(20));
    world.step();
    expect([world.travel.outbox.map(({ to }) => to), heard("gate_refused")]).toEqual([["first"], []]);
  });

  test("a refusal is told once, and the gate asks again only after the boat has left and come back", () => {
    const asked: unknown[] = [];
    const whyNotTransfer = (entity, to) => (asked.push([entity.prefab, to]) === 1 ? "locked" : undefined);
    const { world, boat } = crewedBoat({ plugins: [{ name: "toll", whyNotTransfer }] });
    const gate = gateAt(world, east(20));
    const heard = listen(world);
    boat.teleport(east(20));
    world.run({ seconds: 2 });
    expect(heard("gate_refused", boat).map(({ data }) => data)).toEqual([
      { gate: gate.id, to: "far", reason: "locked" },
    ]);
    expect([asked, gate.isAwake(Gate)]).toEqual([[["boat", "far"]], false]);
    for (const by of [25, 20]) {
      boat.teleport(east(by));
      world.step();
    }
    expect(sent(world)).toBe(1);
  });
});

describe("nothing bounces", () => {
  test.each([
    ["in the gate", "door"],
    ["just beside the gate, heading in", east(-9)],
  ])("a boat that arrives %s is sent only when it has left and come back", (_, at) => {
    const { parcel } = underWay(at);
    const opened = elsewhere();
    gateAt(opened, OFFSHORE, { name: "door", to: "harbour" });
    deliver(opened, parcel);
    const far = loadWorld(opened.save(), { name: "far" });
    const [ship] = all(far, "boat");
    push(ship, 1, () => ship.removed || ship.x > OFFSHORE.x + 5);
    expect(sent(far)).toBe(0);
    push(ship, -1, () => ship.removed);
    expect(sent(far)).toBe(1);
    expectSound(far);
  });

  test("a boat that arrives beside a gate, heading away, is sent when it turns round", () => {
    const far = elsewhere();
    const gate = gateAt(far, OFFSHORE, { to: "harbour" });
    const ship = deliver(far, underWay(east(6)).parcel);
    expect(gate.isAwake(Gate)).toBe(false);
    push(ship, -1, () => ship.removed || ship.x < OFFSHORE.x);
    expect(sent(far)).toBe(1);
  });

  test("a boat that is sent back is not sent again", () => {
    const { world, boat } = crewedBoat();
    gateAt(world, east(10));
    push(boat, 1, () => boat.removed);
    const back = sendBack(world, collect(world));
    push(back, 1, () => back.removed || back.x > OFFSHORE.x + 15);
    expect(sent(world)).toBe(0);
  });

  test("a walker who arrives in a gate, logs out there and comes back, stays", () => {
    const world = coast();
    const far = elsewhere();
    gateAt(far, east(-10, ASHORE), { name: "door", to: "harbour" });
    const player = deliver(far, send(world.join("ada"), { at: "door" }));
    far.run({ seconds: 2 });
    far.leave(player);
    far.run({ seconds: 2 });
    far.join("ada");
    far.move(player, 1, 0);
    far.run({ seconds: 1 });
    expect(sent(far)).toBe(0);
    far.move(player, -1, 0);
    until(far, () => player.removed, 60);
  });

  test("a walker who arrives just beside a gate with a key held walks through it, however late its client follows", () => {
    const far = elsewhere();
    gateAt(far, ASHORE, { to: "harbour", radius: 2 });
    const player = deliver(far, send(coast().join("ada"), { at: east(-3, ASHORE) }));
    player.addTag("disconnected");
    far.run({ seconds: 3 });
    player.removeTag("disconnected");
    far.move(player, 1, 0);
    far.run({ seconds: 1.5 });
    expect([sent(far), player.x > ASHORE.x + 2]).toEqual([0, true]);
  });

  test("a new player who starts in a gate stays", () => {
    const world = coast();
    gateAt(world, ASHORE);
    world.join("ada");
    world.run({ seconds: 2 });
    expect(sent(world)).toBe(0);
  });

  test("a walker who hops ashore from a boat that arrived in the gate stays", () => {
    const { boat, sailor } = crewedBoat();
    sailor.teleport(east(-2));
    const far = elsewhere();
    // The boat's centre and the beach are in the gate, and the deck between them is not.
    const shape = "3.5,-1 6,-1 6,1 3.5,1;-9,-9 0,-9 0,9 -9,9";
    gateAt(far, { x: 0, z: 0 }, { to: "harbour", shape });
    deliver(far, send(boat, { at: { x: 4.2, z: 0 } }));
    const player = findPlayer(far, sailor.name);
    const heard = listen(far);
    far.move(player, -1, 0);
    until(far, () => player.removed || player.position.x < -4);
    expect(heard("zone_entered").map(({ data }) => data.entity)).toContain(player);
    expect(sent(far)).toBe(0);
  });
});

describe("properties", () => {
  test("clients see that it is a gate, and where it leads", () => {
    const gate = gateAt(coast(), OFFSHORE, { to: "sea-*" });
    expect([gate.prefab, field(gate, "to"), gate.hasTag("keelson:gate")]).toEqual(["gate", "sea-*", true]);
  });

  test.each([
    ["west", "west"],
    ["12, -3.5", { x: 12, z: -3.5 }],
    [
      { x: 1, z: 2 },
      { x: 1, z: 2 },
    ],
    ["", null],
  ])("at may be %j", (at, held) => {
    expect(gateAt(coast(), OFFSHORE, { at }).get(Gate).at).toEqual(held);
  });

  test.each([
    [{ to: undefined }, /to: a gate needs the name of the world/],
    [{ to: "the far sea" }, /to: "the far sea" cannot be a world's name/],
    [{ to: "a-*-*" }, /a wildcard has one \*/],
    [{ at: 7 }, /at: must be the name of an entity/],
    [{ at: "99999999999,0" }, /at: is beyond the edge/],
  ])("%j is refused", (properties, message) => {
    expect(() => gateAt(coast(), OFFSHORE, properties)).toThrow(message);
  });
});
