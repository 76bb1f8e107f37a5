import { cagedIn, carried, findPlayer, loadWorld, puncture, putInCage, stow, transfer } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { PatchedSave } from "../../../server/sim/saves/changes.ts";
import { Checkpoint } from "../../../server/sim/saves/checkpoint.ts";
import { asCopy, parcelSchema } from "../../../server/sim/travel/index.ts";
import { ASHORE, all, coast, crewedBoat, equip, isAshore, listen, on, playerAt } from "../scenes.ts";
import {
  collect,
  deliver,
  elsewhere,
  expectSound,
  leftOf,
  log,
  sail,
  send,
  sendBack,
  twinIn,
} from "./scenes.ts";

const TO = { to: "far" };
const NOTHING = { parcels: [], travellers: [], accounts: [] };

test("an entry applies only to the cursor that it follows", () => {
  const { world, boat } = crewedBoat();
  const parcel = send(boat);
  const arrive = { type: "arrive", from: "far", parcel };
  for (const entry of [arrive, { type: "left", ...NOTHING }])
    expect(world.command({ ...entry, after: 0, seq: 2 })).toMatchObject({
      ok: false,
      reason: "already_done",
    });
  expect([world.travel.cursor, world.entities.size]).toEqual([1, 0]);
  expect(world.command({ ...arrive, after: 1, seq: 9 }).ok).toBe(true);
  expect(world.travel.cursor).toBe(9);
});

test("an entity keeps its identity from world to world, and through a save", () => {
  const { world, boat } = crewedBoat();
  world.travel.lineage = "harbour/abc";
  const first = send(boat);
  expect(first.travellers[0]).toBe(`harbour/abc:${boat.id}`);
  const far = elsewhere();
  const { id } = deliver(far, first);
  const second = send(loadWorld(far.save(), { name: "far" }).entity(id), { to: "harbour" });
  expect(second.travellers).toEqual(first.travellers);
  expect(second.id).not.toBe(first.id);
  expect(parcelSchema.parse(second)).toEqual(second);
});

test("a parcel that is delivered twice is there once", () => {
  const parcel = send(crewedBoat().boat);
  const far = elsewhere();
  deliver(far, parcel);
  const count = far.entities.size;
  deliver(far, parcel);
  expect([far.entities.size, all(far, "boat").length]).toEqual([count, 1]);
});

describe("a world that is rolled back to before a departure", () => {
  test("loses what has left, with no wreck, and all else that was aboard is safe ashore", () => {
    const { world, boat, sailor, board, fit } = crewedBoat();
    const [sitter, sleeper] = [board(1, 1), board(-1, 1)];
    const [chair, cargo, hammer] = [fit("chair", 2, 0), fit("torch"), equip(sailor, "hammer")];
    const raft = world.spawn("raft", { x: 200, z: 0 });
    const leak = puncture(boat, boat, "small");
    stow(raft, boat);
    world.act(sitter, "sit", on(chair));
    world.leave(sleeper);
    const save = world.save();
    for (const each of [sitter, cargo]) each.teleport(ASHORE);
    for (const each of [sleeper, hammer, raft, leak]) world.remove(each);
    const parcel = send(boat);

    const old = loadWorld(save);
    const heard = listen(old);
    log(old, { type: "left", ...leftOf(parcel) });
    old.skipTime(1e6);
    old.run({ seconds: 1 });

    const then = ({ id }) => old.entity(id);
    expect([boat, sailor, chair, leak].map(then)).toEqual(Array(4).fill(undefined));
    expect([sitter, cargo, hammer].map(then).map(isAshore)).toEqual([true, true, true]);
    expect([then(raft).inLimbo, old.terrain.isLand(then(raft))]).toEqual([false, false]);
    expect(isAshore(old.join(sleeper.name))).toBe(true);
    expect(carried(then(sitter))).toHaveLength(carried(sitter).length);
    expect([...heard("onsink"), ...heard("player_left")]).toEqual([]);
    expect(heard("traveller_leaving").map(({ data }) => data.to)).toEqual(parcel.travellers.map(() => null));
    expectSound(old);
  });

  test("takes an item out of the pocket, and a bird out of the cage, that it was in then", () => {
    const { world, sailor, fit } = crewedBoat();
    const [hammer, cage, bird] = [equip(sailor, "hammer"), fit("cage"), fit("bird")];
    putInCage(cage, bird);
    log(world, {
      type: "left",
      ...NOTHING,
      travellers: [hammer, bird].map((each) => world.travel.identityOf(each)),
    });
    expect([carried(sailor).includes(hammer), cagedIn(cage), cage.hasTag("occupied")]).toEqual([
      false,
      undefined,
      false,
    ]);
    expectSound(world);
  });

  test("loses the character that an account had then, even if another has left since", () => {
    const world = coast();
    const player = world.join("ada");
    log(world, { type: "left", ...NOTHING, accounts: ["ada"] });
    expect([player.removed, findPlayer(world, "ada")]).toEqual([true, undefined]);
  });

  test("first lands a parcel in its outbox that holds one who has left in another", () => {
    const { world, boat, sailor, board } = crewedBoat();
    const mate = board();
    const travellers = [sailor, ...sailor.held].map((each) => world.travel.identityOf(each));
    transfer(boat, TO);
    const heard = listen(world);
    log(world, { type: "left", parcels: ["another"], travellers, accounts: [sailor.name] });
    expect([world.travel.outbox, twinIn(world, sailor)]).toEqual([[], undefined]);
    expect(twinIn(world, mate).platform).toBe(heard("transfer_failed")[0].entity);
    expectSound(world);
  });

  test("does not mistake an entity of another lineage for its own", () => {
    const { world, boat } = crewedBoat();
    log(world, { type: "left", ...NOTHING, travellers: [`far/0:${boat.id}`] });
    expect(boat.removed).toBe(false);
  });
});

test("a character that arrives while its account's other one waits in the outbox stays, also after a rollback", () => {
  const [world, far] = [coast(), elsewhere()];
  const leaver = world.join("ada");
  const save = world.save();
  transfer(leaver, TO);
  const arriving = send(far.join("ada"), { to: "harbour" });
  const newcomer = deliver(world, arriving);
  const parcel = collect(world);
  expect(findPlayer(world, "ada")).toBe(newcomer);

  const old = loadWorld(save);
  const again = deliver(old, arriving);
  log(old, { type: "left", ...leftOf(parcel) });
  expect(findPlayer(old, "ada")).toBe(again);
});

describe("a save", () => {
  test("of a world that has never travelled says nothing of it, but for a lineage", () => {
    const { world } = crewedBoat();
    expect(world.save()).not.toMatch(/"travel"|"origin":"/);
    world.travel.lineage = "harbour/abc";
    expect(JSON.parse(world.save()).travel).toEqual({ lineage: "harbour/abc" });
  });

  test("holds the outbox and the cursor, whole or as changes, and writes each parcel once", () => {
    const { world, boat } = crewedBoat();
    const walker = playerAt(world, ASHORE);
    const checkpoint = new Checkpoint(world);
    const patched = new PatchedSave(checkpoint.whole().join(""));
    let parcel;
    const steps = [
      () => Object.assign(world.travel, { lineage: "harbour/abc" }),
      () => transfer(boat, TO),
      () => world.report("sailed"),
      () => transfer(walker, TO),
      () => (parcel = collect(world)),
      () => sendBack(world, parcel),
      () => collect(world),
    ];
    const hashes = new Set();
    const changes = steps.map((step) => {
      step();
      checkpoint.update();
      const change = checkpoint.takeChange().parts.join("");
      patched.apply(change);
      expect(patched.text()).toBe(world.save());
      expect(checkpoint.bytes).toBeGreaterThan(world.save().length);
      expect(checkpoint.travel).toEqual({ outbox: world.travel.outbox, cursor: world.travel.cursor });
      expect(loadWorld(world.save()).hash()).toBe(world.hash());
      hashes.add(world.hash());
      return change;
    });
    expect(hashes.size).toBe(steps.length);
    expect(changes.map((change) => change.split('"travellers"').length - 1)).toEqual([0, 1, 0, 1, 0, 0, 0]);
    checkpoint.update();
    expect(checkpoint.takeChange().parts.join("")).not.toContain('"travel"');
  });

  test("that is copied shares no identity and no parcel with the original", () => {
    const far = elsewhere();
    const arrived = sail(crewedBoat().boat, far);
    transfer(far.join("ada"), { to: "harbour" });
    const copy = loadWorld(asCopy(far.save(), "copy/1", 40), { name: "copy" });
    expect([copy.travel.lineage, copy.travel.cursor, copy.entities.size]).toEqual([
      "copy/1",
      40,
      far.entities.size,
    ]);
    const namesIn = (world) => {
      transfer(world.entity(arrived.id), { to: "harbour" });
      return world.travel.outbox.flatMap(({ id, travellers }) => [id, ...travellers]);
    };
    const names = [...namesIn(far), ...namesIn(copy)];
    expect(new Set(names).size).toBe(names.length);
    expect(new PatchedSave(asCopy(far.save(), "copy/1", 0)).tick).toBe(far.tick);
  });
});
