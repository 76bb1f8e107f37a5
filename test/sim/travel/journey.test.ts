import {
  Anchor,
  absentAboard,
  Boat,
  cagedIn,
  carried,
  defineComponent,
  definePlugin,
  distance,
  hullOf,
  inHand,
  isPlaying,
  locationOf,
  locationsOf,
  lockPlace,
  platformUid,
  platformWithUid,
  puncture,
  pushBoat,
  putInCage,
  rememberLocation,
  setDecay,
  setFull,
  setRudderTarget,
  stateOf,
  stow,
  takeInHand,
  toWorld,
  unstow,
  velocityOf,
  z,
} from "keelson/sim";
import { expect, test } from "vitest";
import { holdAll } from "../../../server/sim/kernel/relations/limbo.ts";
import {
  ASHORE,
  all,
  anchoredBoat,
  ashore,
  coast,
  crewedBoat,
  equip,
  healthOf,
  isAshore,
  listen,
  OFFSHORE,
  OK,
  on,
  playerAt,
  steeredBoat,
  until,
} from "../scenes.ts";
import { deliver, elsewhere, expectSound, sail, send, sendBack, twinIn } from "./scenes.ts";

const AT = { x: 300, z: 300 };

test("a crewed boat leaves one world and arrives in another, with the helmsman at the wheel", () => {
  const { world, boat, sailor } = steeredBoat();
  const far = elsewhere();
  const heard = listen(far);
  const count = world.entities.size;
  const before = far.entities.size;

  const arrived = sail(boat, far, AT);

  expect([world.entities.size, far.entities.size]).toEqual([0, before + count]);
  expect([boat.removed, sailor.removed]).toEqual([true, true]);
  expect(arrived.position).toEqual(AT);
  const helmsman = twinIn(far, sailor);
  expect(helmsman.occupying.host).toBe(all(far, "steering_wheel")[0]);
  expect(helmsman.platform).toBe(arrived);
  expect(isPlaying(helmsman)).toBe(true);
  expect(far.act(helmsman, "steer", { x: 0, z: 1 })).toEqual(OK);
  expect(heard("transfer_arrived")).toMatchObject([{ entity: arrived, data: { from: "harbour" } }]);
  expect(heard("teleported").map(({ entity }) => entity.id)).toEqual([arrived.id]);
  expect(heard("traveller_entered")).toHaveLength(count);
  expect(far.join(sailor.name)).toBe(helmsman);
  expect([...heard("spawned"), ...heard("player_joined")]).toEqual([]);
  expectSound(world);
  expectSound(far);
});

/** What a world holds, with all that depends on which world it is left out. */
const essenceOf = (entities) =>
  entities.map((entity) => {
    const { prefab, name, local, tags, awake, timers, occupying, stowed, components } = stateOf(entity);
    const pose = entity.platform ? local : local.rotation;
    const place = occupying && [occupying.kind, occupying.slot, occupying.spot, occupying.pose];
    return { prefab, name, pose, tags, awake, timers, place, stowed, has: Object.keys(components) };
  });

test("a busy ship goes on in another world exactly as it would have at home", () => {
  function scene() {
    const { world, boat, sailor, anchor, fit, board } = anchoredBoat({ prefab: "ancient_boat" });
    const [sitter, hauler] = [board(-2, 1), board(0, -2)];
    const mast = fit("mast", 0, -2.5, { open: true });
    world.act(sitter, "sit", on(fit("chair", -2, 0)));
    world.run({ seconds: 1 });
    lockPlace(sitter);
    takeInHand(sitter, equip(sitter, "hammer"));
    setDecay(boat, 0.7);
    expect(puncture(boat, toWorld(boat, { x: 2, z: 2 }), "medium")).toBeDefined();
    expect(world.act(sailor, "raise_anchor", on(anchor))).toEqual(OK);
    expect(world.act(hauler, "close_sail", on(mast))).toEqual(OK);
    expect(world.act(hauler, "heave", {})).toEqual(OK);
    pushBoat(boat, { x: 1, z: 2 });
    setRudderTarget(boat, 2);
    world.run({ ticks: 2 });
    return { world, boat, anchor };
  }
  const [home, leaver, far] = [scene(), scene(), elsewhere()];
  const first = far.nextId;
  const arrived = sail(leaver.boat, far, AT);
  // A command comes after the `components` phase, so the tick of the arrival is only part of one.
  const here = () => [...far.entities.values()].filter(({ id }) => id >= first);
  const [anchor] = all(far, "anchor");
  expect(anchor.get(Anchor)).toEqual(home.anchor.get(Anchor));
  expect(anchor.get(Anchor).state).toBe("moving");
  expect(velocityOf(arrived)).toEqual(velocityOf(home.boat));

  for (let tick = 0; tick < 150; tick++) {
    expect(essenceOf(here())).toEqual(essenceOf([...home.world.entities.values()]));
    expect([healthOf(arrived), hullOf(arrived).decayElapsed]).toEqual([
      healthOf(home.boat),
      hullOf(home.boat).decayElapsed,
    ]);
    expect([velocityOf(arrived), arrived.get(Boat).rudder]).toEqual([
      velocityOf(home.boat),
      home.boat.get(Boat).rudder,
    ]);
    expect(anchor.get(Anchor).line).toBe(home.anchor.get(Anchor).line);
    for (const world of [far, home.world]) world.step();
  }
  expect(here().flatMap((each) => inHand(each)?.prefab ?? [])).toEqual(["hammer"]);
});

test("a player who logged out aboard goes too, and comes back to the same spot on the deck", () => {
  const { world, boat, board } = crewedBoat();
  const sleeper = board(1, 2);
  const kit = carried(sleeper).map(({ prefab }) => prefab);
  world.leave(sleeper);
  const far = elsewhere();
  const other = far.spawn("boat", { x: 200, z: 0 });
  expect(platformUid(other)).toBe(platformUid(boat));

  const parcel = send(boat, { at: AT });
  const arrived = deliver(far, parcel);

  expect(parcel.crew.map(({ playing }) => playing)).toEqual([true, false]);
  expect(world.entities.size).toBe(0);
  expect(platformWithUid(world, 0)).toBeUndefined();
  expect([absentAboard(arrived), absentAboard(other)]).toEqual([[twinIn(far, sleeper)], []]);
  expect(platformWithUid(far, 1)).toBe(arrived);
  const back = far.join(sleeper.name);
  expect([back.platform, back.x, back.z]).toEqual([arrived, 1, 2]);
  expect(carried(back).map(({ prefab }) => prefab)).toEqual(kit);
});

test("a stowed raft goes with its riders and its absent players, and a caged bird stays caged", () => {
  const { world, boat, fit } = crewedBoat();
  const raft = world.spawn("raft", { x: 200, z: 0 });
  const sleeper = playerAt(world, raft);
  world.spawn("stool", { x: 201, z: 0 });
  world.leave(sleeper);
  expect(stow(raft, boat)).toBeUndefined();
  expect(putInCage(fit("cage"), fit("bird"))).toBeUndefined();
  const far = elsewhere();

  const [stowed] = sail(boat, far, AT).held;

  expect(cagedIn(all(far, "cage")[0]).prefab).toBe("bird");
  expectSound(far);
  unstow(stowed, { x: 400, z: 0 });
  expect(stowed.riders.map(({ prefab }) => prefab)).toEqual(["stool"]);
  expect(far.join(sleeper.name).platform).toBe(stowed);
});

test("a remembered point moves with a deck that goes along, and one on a deck that has gone stays put", () => {
  const { world, boat, sailor } = crewedBoat();
  const watcher = playerAt(world, ASHORE);
  const jetty = world.spawn("deck", { x: 50, z: 0 });
  for (const each of [sailor, watcher]) {
    rememberLocation(each, "bunk", toWorld(boat, { x: 1, z: 0 }));
    rememberLocation(each, "jetty", jetty);
  }
  const far = elsewhere();
  sail(boat, far, AT);
  expect([...locationsOf(twinIn(far, sailor))]).toEqual([["bunk", { x: 301, z: 300 }]]);
  expect(locationOf(watcher, "bunk")).toEqual({ x: 101, z: 0 });
});

test("a departure destroys nothing, and tells a game of each traveller while it is still whole", () => {
  const calls = [];
  const Loot = defineComponent({
    name: "loot",
    data: z.object({}),
    tags: { rich: true },
    removed: () => calls.push("removed"),
    on: { traveller_leaving: (entity, { to }) => calls.push([to, entity.platform.prefab]) },
  });
  const { world, boat, sailor, board } = crewedBoat({
    plugins: [definePlugin({ name: "loot", components: [Loot] })],
  });
  sailor.add(Loot);
  world.leave(board());
  const [count, names] = [world.entities.size, []];
  world.observe((_, name) => names.push(name));
  send(boat);
  world.run({ seconds: 1 });
  expect(calls).toEqual([["far", "boat"]]);
  expect(names).toEqual(Array(count).fill("traveller_leaving"));
  expect([world.entitiesWith(Loot), world.entitiesAwake(Boat), world.near(OFFSHORE, 50)]).toEqual([
    [],
    [],
    [],
  ]);
  expect(world.timers.size).toBe(0);
});

test("a berth whose boat has gone to another world issues a new one", () => {
  const world = coast();
  world.spawn("berth", { x: 20, z: 0, properties: { supplies: "sloop" } });
  send(all(world, "sloop")[0]);
  until(world, () => all(world, "sloop").length === 1);
  expectSound(world);
});

test("a deck that a passenger has left by itself has room again, and drifts", () => {
  const { world, boat, sailor, wheel } = steeredBoat({ properties: { capacity: 1 } });
  expect(boat.hasTag("walkableplatform_full")).toBe(true);
  const far = elsewhere();
  const walker = sail(sailor, far);
  expect([boat.hasTag("walkableplatform_full"), boat.hasTag("drifting"), wheel.occupants]).toEqual([
    false,
    true,
    [],
  ]);
  expect([isAshore(walker), walker.occupying, walker.hasTag("steeringboat")]).toEqual([
    true,
    undefined,
    false,
  ]);
  for (const each of [world, far]) expectSound(each);
});

test("a bench takes its sitters along", () => {
  const { world, thing: bench, player } = ashore("bench");
  world.act(player, "sit", on(bench));
  world.run({ seconds: 1 });
  const offset = distance(player, bench);
  const far = elsewhere();
  const boat = far.spawn("boat", { ...AT, properties: { name: "ferry" } });
  const arrived = sail(bench, far, "ferry");
  const sitter = twinIn(far, player);
  expect([sitter.occupying.host, sitter.platform, arrived.platform]).toEqual([arrived, boat, boat]);
  expect(distance(sitter, arrived)).toBeCloseTo(offset);
  expectSound(far);
});

test("a ship that is sent back lands where it left, with its uid, and hears why", () => {
  const { world, boat, sailor, wheel } = steeredBoat();
  const [uid, heard] = [platformUid(boat), listen(world)];
  const parcel = send(boat, { to: "sea-*" });
  const back = sendBack(world, parcel);
  expect([back.position, platformUid(back)]).toEqual([OFFSHORE, uid]);
  expect(twinIn(world, sailor).occupying.host.prefab).toBe(wheel.prefab);
  expect(heard("transfer_failed")).toMatchObject([
    { entity: back, data: { to: "sea-*", reason: "world_full" } },
  ]);
  expect(heard("transfer_arrived")).toEqual([]);
  expectSound(world);
});

test("a passenger who is sent back is on its deck again, wherever that has sailed, or else ashore", () => {
  const { world, boat, sailor, board } = crewedBoat();
  const mate = board(1, 1);
  const parcels = [send(sailor), send(mate)];
  boat.teleport(AT);
  setFull(boat, true);
  expect(sendBack(world, parcels[1])).toMatchObject({ platform: boat, x: 1, z: 1 });
  world.remove(twinIn(world, mate));
  world.remove(boat);
  expect(isAshore(sendBack(world, parcels[0]))).toBe(true);
});

test("a ship of 5,000 entities, and a chest of as many, arrive whole", () => {
  const { world, boat, fit } = crewedBoat({ prefab: "galleon" });
  const chest = fit("stool");
  for (let count = 0; count < 5000; count++) fit("oar", 2, 0);
  const cargo = Array.from({ length: 5000 }, () => world.spawn("boards", ASHORE));
  for (const item of cargo) item.toggleTag("INLIMBO");
  holdAll(cargo, chest);
  const far = elsewhere();
  const arrived = sail(boat, far, AT);
  expect(world.entities.size).toBe(0);
  expect(arrived.riders.filter(({ prefab }) => prefab === "oar").length).toBe(5000);
  expect(all(far, "stool")[0].held.length).toBe(5000);
});
