import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, ashore, crewedBoat, equip, field, OFFSHORE, OK, on, refused, reloaded } from "../scenes.ts";
import { fromMap, rejoin, stepSoundly, testEveryRoute } from "./routes.ts";

const Stocks = sim.definePlace({ name: "stocks", leave: () => "not_ready" });

const warden = sim.definePlugin({
  name: "warden",
  places: [Stocks],
  veto: { release: ({ actor }) => (actor.hasTag("detained") ? "unsuitable" : undefined) },
});

const HOLDS = {
  locked: (sitter) => sim.lockPlace(sitter),
  busy: (sitter) => sitter.addTag("busy"),
  unsuitable: (sitter) => sitter.addTag("detained"),
  not_ready: (sitter, chair) => sim.occupy(sitter, { kind: Stocks, host: chair }),
};

/** Tries something on a sitter for each thing that forbids `release`. The sitter must stay just as it is. */
const heldAgainst = (attempt) => () => {
  for (const [reason, hold] of Object.entries(HOLDS)) {
    const scene = crewedBoat({ plugins: [warden] });
    const { world, sailor, fit } = scene;
    const chair = fit("chair", 2, 0);
    world.act(sailor, "sit", on(chair));
    world.run({ seconds: 1 });
    hold(sailor, chair);
    const { kind } = sailor.occupying;
    attempt({ ...scene, chair, reason });
    world.run({ seconds: 1 });
    expect([reason, sailor.occupying?.kind === kind, field(sailor, "host"), sailor.x]).toEqual([
      reason,
      true,
      chair.id,
      2,
    ]);
  }
};

function lockedIn() {
  const scene = ashore("chair");
  scene.world.act(scene.player, "sit", on(scene.thing));
  expect(sim.lockPlace(scene.player)).toBeUndefined();
  return scene;
}

const locks = {
  action: heldAgainst(({ world, sailor, fit, reason }) => {
    const mast = fit("mast", 3, 0);
    const tries = [
      ["release"],
      ["drop", { item: "oar" }],
      ["row", { x: 200, z: 0 }],
      ["sit", on(fit("stool", 2, 1.5))],
      ["take_wheel", on(fit("steering_wheel", 2, -1.5))],
      ["bathe", on(fit("hot_spring", -0.5, 0))],
      ["raise_anchor", on(fit("anchor", 1, 1.5, { lowered: true }))],
      ["open_sail", on(mast)],
      ["close_sail", on(fit("mast", 2.5, 1, { open: true }))],
    ];
    for (const [action, args] of tries)
      expect([action, world.act(sailor, action, args)]).toEqual([action, refused(reason)]);
    expect([mast.hasTag("sail_closed"), sim.carried(sailor).length]).toEqual([true, 3]);
  }),
  direction: heldAgainst(({ world, sailor }) => world.move(sailor, -1, 0)),
  rejoin: {
    "the place is kept": heldAgainst(({ world, sailor }) => {
      world.command({ type: "suspend", id: sailor.id });
      rejoin(sailor);
    }),
    "the absent player goes when the game lets it"() {
      const { world, player, thing } = lockedIn();
      world.leave(player);
      world.run({ seconds: 5 });
      expect(player.inLimbo).toBe(false);
      sim.unlockPlace(player);
      stepSoundly(world);
      expect([player.inLimbo, thing.hasTag("cansit")]).toEqual([true, true]);
    },
  },
  library: {
    "other places and hops are refused": heldAgainst(({ world, sailor, fit, reason }) => {
      const other = world.spawn("boat", { x: OFFSHORE.x + 8.2, z: 0 });
      expect([
        sim.startOccupy(sailor, fit("stool", 2, 1.5)),
        sim.takeWheel(sailor, fit("steering_wheel", 2, -1.5)),
        sim.embark(sailor, other),
      ]).toEqual([reason, reason, reason]);
    }),
    "the game's own release ends the lock too"() {
      const { world, player, thing } = lockedIn();
      sim.release(player, "evicted");
      expect([player.hasTag("place_locked"), sim.lockPlace(player)]).toEqual([false, "nothing_to_release"]);
      world.act(player, "sit", on(thing));
      expect(world.act(player, "release")).toEqual(OK);
    },
    "a lock calls off the hop off"() {
      const { world, player, thing } = lockedIn();
      sim.unlockPlace(player);
      world.act(player, "release");
      sim.lockPlace(player);
      world.run({ seconds: 1 });
      expect([field(player, "host"), player.position]).toEqual([thing.id, ASHORE]);
    },
    "a friend's hammer frees nobody, and eject does"() {
      const { world, player, thing, beside } = lockedIn();
      const friend = beside();
      equip(friend, "hammer");
      expect(world.act(friend, "hammer", on(thing))).toEqual(OK);
      world.run({ seconds: 1 });
      expect(field(player, "host")).toBe(thing.id);
      sim.eject(thing);
      world.run({ seconds: 1 });
      expect(field(player, "host")).toBeUndefined();
    },
  },
  edit: "A place is no component, and only the game can edit one.",
  admin() {
    const { world, player } = lockedIn();
    world.command({ type: "update", id: player.id, to: { x: -10, z: 0 } });
    expect([field(player, "host"), player.hasTag("place_locked")]).toEqual([undefined, false]);
  },
  map() {
    const locked = { prefab: "deckhand", ...ASHORE, properties: { tags: "place_locked" } };
    expect(() => fromMap(locked)).toThrow(/place_locked/);
  },
  load() {
    const scene = lockedIn();
    const [world, player] = reloaded(scene.world, scene.player);
    expect(world.act(player, "release")).toEqual(refused("locked"));
  },
};

testEveryRoute("locks", locks);

test.each([
  ["its socket is dropped", "chair", "sit", (seat) => sim.setSockets(seat, [{ name: "arm", pose: "stool" }])],
  ["the game calls leavePool", "hot_spring", "bathe", sim.leavePool],
  ["the capacity falls", "hot_spring", "bathe", (pool) => sim.setPoolCapacity(pool, 0)],
])("a lock ends when %s", (_, prefab, action, end) => {
  const { world, thing, player } = ashore(prefab);
  world.act(player, action, on(thing));
  expect(sim.lockPlace(player)).toBeUndefined();
  end(thing, player);
  world.run({ seconds: 1 });
  expect([player.occupying, player.hasTag("place_locked")]).toEqual([undefined, false]);
});
