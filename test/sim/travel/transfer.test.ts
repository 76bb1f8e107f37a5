import {
  defineAction,
  defineCommand,
  defineComponent,
  definePlugin,
  defineTimer,
  embark,
  fieldsOf,
  give,
  hopTo,
  lockPlace,
  setHealth,
  stow,
  transfer,
  z,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  MAX_OUTBOX,
  MAX_TRANSFER_BYTES,
  MAX_TRANSFER_ENTITIES,
} from "../../../server/sim/travel/transfer.ts";
import { act, supervised } from "../../support/supervised.ts";
import { inFlight, land } from "../mechanics/walking/hop-scenes.ts";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  equip,
  isAshore,
  listen,
  OK,
  on,
  playerAt,
  refused,
  until,
} from "../scenes.ts";
import { collect, deliver, elsewhere, expectSound, sail, send, sendBack, twinIn } from "./scenes.ts";

const TO = { to: "far" };

/** Runs some work in the next tick, and gives its result. */
function inTick(world, work) {
  let result;
  world.commands.push(() => {
    result = work();
  });
  world.step();
  return result;
}

describe("a refusal", () => {
  const CASES = {
    no_such_entity: ({ sailor }) => equip(sailor, "hammer"),
    sinking({ boat }) {
      setHealth(boat, 0);
      return boat;
    },
    busy({ world, sailor }) {
      sailor.teleport({ x: 200, z: 0 });
      world.step();
      return sailor;
    },
    locked({ world, sailor, fit }) {
      world.act(sailor, "sit", on(fit("chair")));
      lockPlace(sailor);
      return sailor;
    },
  };
  test.each(Object.entries(CASES))("%s changes nothing", (reason, prepare) => {
    const scene = crewedBoat();
    const entity = prepare(scene);
    const before = scene.world.hash();
    expect(transfer(entity, TO)).toBe(reason);
    expect(scene.world.hash()).toBe(before);
  });

  test("meets a transfer to the same world, and one of what has gone", () => {
    const { world, boat } = crewedBoat();
    expect(transfer(boat, { to: world.name })).toBe("already_done");
    expect([transfer(boat, TO), transfer(boat, TO)]).toEqual([undefined, "no_such_entity"]);
  });

  test("meets what is already leaving in this tick, by itself or aboard", () => {
    const { world, boat, sailor, board } = crewedBoat();
    const mate = board();
    const order = [mate, mate, boat, boat, sailor];
    const reasons = inTick(world, () => order.map((each) => transfer(each, TO)));
    expect(reasons).toEqual([undefined, "in_transit", undefined, "in_transit", "in_transit"]);
    expect(world.travel.outbox.map(({ crew }) => crew.map(({ key }) => key))).toEqual([
      [mate.name],
      [sailor.name],
    ]);
  });

  test("meets too many entities, too many bytes and a full outbox", () => {
    const { world, thing: stool } = ashore("stool");
    stool.name = "é".repeat(MAX_TRANSFER_BYTES / 2);
    expect(transfer(stool, TO)).toBe("entity_limit");

    const deck = world.spawn("deck", { x: 100, z: 0 });
    for (let count = 0; count < MAX_TRANSFER_ENTITIES; count++) world.spawn("locator", deck);
    expect(transfer(deck, TO)).toBe("entity_limit");

    const quiet = coast();
    const sendOne = () => transfer(quiet.spawn("stool", ASHORE), TO);
    expect(new Set(Array.from({ length: MAX_OUTBOX }, sendOne))).toEqual(new Set([undefined]));
    expect(sendOne()).toBe("queue_full");
    collect(quiet);
    expect(sendOne()).toBeUndefined();
  });
});

test.each([
  [{ to: "two words" }, /to "two words": a world's name has/],
  [{ to: "a*b*" }, /wildcard has one \*/],
  [undefined, /to undefined/],
  [{ to: "far", at: { x: Number.NaN, z: 0 } }, /at must be a point or the name/],
  [{ to: "far", at: "" }, /at must be/],
  [{ to: "far", at: null }, /at must be/],
])("%j is a programmer's mistake", (options, message) => {
  const { world, boat } = crewedBoat();
  expect(() => transfer(boat, options)).toThrow(message);
  expect(world.travel.outbox).toEqual([]);
});

test("a field cannot transfer", () => {
  const fields = { sly: (_, entity) => transfer(entity, TO) };
  const Sly = defineComponent({ name: "sly", data: z.object({}), fields });
  const { thing } = ashore("stool", {}, { plugins: [definePlugin({ name: "sly", components: [Sly] })] });
  thing.add(Sly);
  expect(() => fieldsOf(thing)).toThrow(/Cannot transfer from a field/);
});

describe("whyNotTransfer", () => {
  const asked = [];
  const customs = definePlugin({
    name: "customs",
    whyNotTransfer(entity, to, travellers) {
      asked.push([entity.prefab, to]);
      return travellers.some((each) => each.hasTag("wanted")) ? "outlaw_aboard" : undefined;
    },
  });

  test("is asked once, and can bar one passenger, even an absent one", () => {
    const { world, boat, board } = crewedBoat({ plugins: [customs] });
    const outlaw = board(1, 0, "wanted");
    world.leave(outlaw);
    expect(transfer(boat, { to: "sea-*" })).toBe("outlaw_aboard");
    outlaw.removeTag("wanted");
    expect(transfer(boat, TO)).toBeUndefined();
    expect(asked).toEqual([
      ["boat", "sea-*"],
      ["boat", "far"],
    ]);
  });

  test("is asked again if someone boards later in the tick", () => {
    const { world, boat } = crewedBoat({ plugins: [customs] });
    const [outlaw, heard] = [playerAt(world, ASHORE, "wanted"), listen(world)];
    inTick(world, () => [transfer(boat, TO), outlaw.teleport(boat)]);
    expect(world.travel.outbox).toEqual([]);
    expect(heard("transfer_failed", boat)).toMatchObject([{ data: { to: "far", reason: "refused" } }]);
  });

  test("may be something else in a plugin that was written before it", () => {
    const { boat } = crewedBoat({ plugins: [{ name: "bank", whyNotTransfer: ["no_funds"] }] });
    expect(transfer(boat, TO)).toBeUndefined();
  });
});

describe("a transfer in a tick", () => {
  const go = (entity) => {
    expect(transfer(entity, TO)).toBeUndefined();
    entity.name = "sent";
  };
  const Later = defineTimer({ name: "later", run: go });
  const Ticket = defineComponent({ name: "ticket", data: z.object({}), timers: [Later], on: { poked: go } });
  const plugins = [
    definePlugin({
      name: "tickets",
      components: [Ticket],
      commands: [defineCommand({ name: "go", run: (world, { id }) => go(world.entity(id)) })],
      actions: [
        defineAction({
          name: "go",
          args: z.object({ fails: z.boolean().default(false) }),
          run({ actor, args }) {
            go(actor.platform);
            if (args.fails) throw new Error("planted");
          },
        }),
      ],
    }),
  ];

  test.each(
    Object.entries({
      "an action": ({ world, sailor }) => expect(world.act(sailor, "go")).toEqual(OK),
      "a backend's command": ({ world, boat }) => world.runCommand("go", { id: boat.id }),
      "a listener": ({ world, boat }) => inTick(world, () => boat.emit("poked")),
      "a listener between ticks": ({ world, boat }) => [boat.emit("poked"), world.step()],
      "a timer": ({ world, boat }) => [boat.startTimer(Later, 0), world.step()],
    }),
  )("from %s takes the entity as it is when the tick ends", (_, cause) => {
    const scene = crewedBoat({ plugins });
    scene.boat.add(Ticket);
    cause(scene);
    expect(scene.world.entities.size).toBe(0);
    expect(deliver(elsewhere({ plugins }), collect(scene.world)).name).toBe("sent");
  });

  test("is taken back with the task that asked for it", () => {
    const { world, boat, sailor } = crewedBoat({ plugins });
    const { apply, tick } = supervised(world);
    expect(apply(act(sailor, "go", { fails: true }))).toEqual(["plugin_error"]);
    tick();
    expect([boat.removed, world.travel.outbox]).toEqual([false, []]);
    expect(apply(act(sailor, "go"))).toEqual(["ok"]);
    expect(world.travel.outbox).toHaveLength(1);
  });

  test("does not happen to what is removed, stowed or sunk before the tick ends", () => {
    const { world, boat } = crewedBoat();
    const [lost, stowed] = [world.spawn("stool", ASHORE), world.spawn("stool", ASHORE)];
    const heard = listen(world);
    inTick(world, () => {
      for (const each of [boat, lost, stowed]) transfer(each, TO);
      return [setHealth(boat, 0), world.remove(lost), stow(stowed)];
    });
    expect(world.travel.outbox).toEqual([]);
    expect(heard("transfer_failed").map(({ entity }) => entity)).toEqual([boat, stowed]);
  });
});

test("what a listener takes off a leaving ship stays, and is not in the parcel too", () => {
  let officer;
  const on = { traveller_leaving: (entity) => entity.prefab === "torch" && give(officer, entity) };
  const { world, boat, fit } = crewedBoat({
    plugins: [definePlugin({ name: "customs", on })],
    tuning: { player: { kit: {} } },
  });
  officer = playerAt(world, ASHORE);
  const torch = fit("torch");
  expect(send(boat).entities.map(({ prefab }) => prefab)).not.toContain("torch");
  expect(torch.holder).toBe(officer);
});

test("an account cannot join while its character is in the outbox", () => {
  const { world, boat, sailor } = crewedBoat();
  transfer(boat, TO);
  expect(world.command({ type: "join", key: sailor.name })).toMatchObject(refused("in_transit"));
  expect(() => world.join(sailor.name)).toThrow(/on its way to another world/);
  expect(world.entities.size).toBe(0);
});

describe("a character in the middle of a hop", () => {
  function moored() {
    const scene = crewedBoat({ at: { x: 6, z: 0 } });
    return { ...scene, hopper: playerAt(scene.world, { x: -1, z: 0 }), far: elsewhere() };
  }

  test("to the ship lands on it and goes along", () => {
    const { boat, hopper, far } = moored();
    inFlight(hopper, boat);
    expect(hopper.platform).toBeUndefined();
    const arrived = sail(boat, far);
    far.run({ seconds: 1 });
    expect(twinIn(far, hopper).platform).toBe(arrived);
  });

  test("to the ship stays ashore if it has not taken off", () => {
    const { world, boat, hopper } = moored();
    embark(hopper, boat);
    send(boat);
    world.run({ seconds: 1 });
    expect([isAshore(hopper), hopper.hasTag("drowning")]).toEqual([true, false]);
  });

  test("from the ship finishes its hop, or goes along if it has not taken off", () => {
    const { world, boat, board, far } = moored();
    const [flier, ditherer] = [board(-3, 0), board(-3, 1)];
    expect(hopTo(flier, { x: -0.9, z: 0 })).toBeUndefined();
    until(world, () => flier.hasTag("airborne"));
    expect(hopTo(ditherer, { x: -0.9, z: 1 })).toBeUndefined();
    const arrived = sail(boat, far);
    land(flier);
    far.run({ seconds: 1 });
    expect([isAshore(flier), flier.hasTag("drowning")]).toEqual([true, false]);
    expect(twinIn(far, ditherer).platform).toBe(arrived);
  });

  test("is set on its feet when it travels by itself, there or back", () => {
    const { world, boat, hopper, far } = moored();
    inFlight(hopper, boat);
    const parcel = send(hopper);
    for (const walker of [deliver(far, parcel), sendBack(world, parcel)]) {
      walker.world.run({ seconds: 1 });
      expect(["hopping", "drowning"].filter((tag) => walker.hasTag(tag))).toEqual([]);
      expect(isAshore(walker) || walker.platform === boat).toBe(true);
    }
  });
});

test("a passenger in the middle of a leap to a seat lands in it", () => {
  const { world, boat, sailor, fit } = crewedBoat();
  world.act(sailor, "sit", on(fit("chair", 2, 0)));
  expect(sailor.hasTag("leaping")).toBe(true);
  const far = elsewhere();
  sail(boat, far);
  expectSound(far);
  expect(twinIn(far, sailor)).toMatchObject({ x: 2, z: 0, occupying: { host: { prefab: "chair" } } });
});
