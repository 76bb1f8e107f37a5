import { box, L_SHAPE } from "../set.ts";
import type { Scenes } from "../stage.ts";

export const PLATFORMS: Scenes = {
  "deck-travels-and-stops"(s) {
    const deck = s.spawn("deck", 100, 0, { shape: L_SHAPE });
    const rider = s.player(0, -2.5, deck);
    s.fit(deck, "chair", 3, -2.5);
    s.lib.rememberLocation(rider, "bow", s.at(4, -2, deck));
    s.lib.rememberLocation(rider, "home", s.at(-20, 0));
    const changes = [
      () => s.add(deck, s.game.Glide, { x: 4, z: 1, rotation: 0.4 }),
      () => s.add(deck, s.sim.Spin, { radiansPerSecond: -1 }),
      () => s.teleport(deck, 60, 60),
      () => s.reload(),
      () => s.drop(deck, s.game.Glide),
      () => s.add(deck, s.game.Motor, { x: -2, z: 0, rotation: 0.2 }),
      () => s.drop(deck, s.sim.Spin),
      () => s.drop(deck, s.game.Motor),
      () => s.remove(deck),
    ];
    for (const change of changes) {
      change();
      for (const ticks of [0, 1, 18]) {
        s.run(ticks);
        if (!s.live(deck).removed) s.lib.motionOf(deck);
      }
      s.lib.locationsOf(rider);
      s.lib.dynamicLocationOf(rider, "bow");
    }
    s.lib.forgetLocation(rider, "home");
    s.lib.locationsOf(rider);
    s.run(1);
  },
  "deck-passes-under-things"(s) {
    const deck = s.spawn("deck", 5, 0, { shape: box(-2, -3, 2, 3) });
    s.spawn("log", 1.5, 1);
    s.spawn("chair", -3, -1);
    s.spawn("sea_stack", -6, 1.5, { radius: 0.6 });
    s.tag(s.spawn("stool", -4, 2), "ignorewalkableplatforms");
    s.player(-8, 0);
    s.add(deck, s.game.Glide, { x: -2.9, z: 0, rotation: 0.05 });
    s.run(170);
  },
  "deck-pushes-boats"(s) {
    const deck = s.spawn("deck", 90, 0, { shape: box(-1, -9, 1, 9) });
    s.lib.setBrake(s.spawn("boat", 97, -4.5), "moored", true);
    const raft = s.spawn("plank_raft", 96, 5);
    s.player(0, 0, raft);
    s.add(deck, s.game.Glide, { x: 4, z: 0, rotation: 0 });
    s.run(80);
    s.lib.velocityOf(raft);
    s.drop(deck, s.game.Glide);
    s.run(60);
  },
  "deck-squeezes-boat"(s) {
    const deck = s.spawn("deck", 12, 0, { shape: box(-1, -5, 1, 5) });
    s.player(0, 0, s.spawn("raft", 5, 0.7));
    s.add(deck, s.game.Motor, { x: -2.3, z: 0, rotation: 0 });
    s.run(130);
  },
  "deck-spins-into-boat"(s) {
    s.add(s.spawn("deck", 100, 0, { shape: box(-8, -1, 8, 1) }), s.sim.Spin, { radiansPerSecond: 0.6 });
    s.player(0, 0, s.spawn("raft", 104, 6));
    s.run(160);
  },
  "decks-overlap-without-rims"(s) {
    const decks = [100, 105.5].map((x) => s.spawn("deck", x, 0, { shape: box(-3, -2, 3, 2) }));
    for (const deck of decks) {
      s.tag(deck, "no_rim");
      s.add(deck, s.game.Glide, { x: 0, z: 2, rotation: 0 });
    }
    const walker = s.player(-1, 0, decks[0]);
    s.walk(walker, 1, 0, 35);
    s.act(walker, "drop", { item: "boards" });
    s.walk(walker, -1, 0, 120);
  },
  "deck-grows-and-shrinks"(s) {
    const boat = s.spawn("boat", 100, 0);
    const chair = s.fit(boat, "chair", 3.2, 0);
    s.act(s.player(2, 0, boat), "sit", chair, 10);
    s.player(-3.3, 0, boat);
    s.fit(boat, "hammer", 0, 3.3);
    s.fit(boat, "otter", 0, -3.3);
    s.spawn("log", 105, 1);
    s.spawn("raft", 100, 7.2);
    for (const size of [6, 2.6, box(-5, -1, 5, 1), 3]) {
      s.resize(boat, size);
      s.run(35);
    }
  },
  "deck-capacity"(s) {
    const boat = s.spawn("boat", 5, 0, { capacity: 3 });
    const crew = [0, 1, 2, 3].map((index) => s.player(index - 2, 1, boat));
    s.act(crew[2]!, "sit", s.fit(boat, "chair", 0, -0.5), 12);
    s.send({ type: "update", id: crew[3]!.id, to: s.at(0, 2, boat) });
    for (const capacity of [2, 1, null, 0]) {
      s.run(20);
      s.edit(boat, s.sim.WalkablePlatform, { capacity });
      s.lib.playersAboard(boat);
    }
    s.run(20);
  },
  "deck-comes-and-goes"(s) {
    const player = s.player(-20, 0);
    const log = s.spawn("log", -21, 1);
    const deck = s.spawn("deck", -20, 0, { shape: box(-3, -3, 3, 3) }, 1);
    s.lib.updateRiders(deck);
    s.lib.platformUid(deck);
    s.run(25);
    s.with(log, "moveTo", (live) => live.moveTo(s.at(6, 0)));
    s.lib.settle(log);
    s.tag(player, "flying");
    s.run(25);
    s.tag(player, "flying", false);
    s.lib.stow(log);
    s.run(25);
    s.lib.unstow(log, s.at(1, 1, deck));
    s.drop(deck, s.sim.WalkablePlatform);
    s.run(25);
    s.add(deck, s.sim.WalkablePlatform);
    s.run(10);
  },
  "players-leave-and-return"(s) {
    const boat = s.spawn("boat", 20, 0, { spin: 0.3, capacity: 3 });
    const chair = s.fit(boat, "chair", 2, 0);
    const crew = [s.player(1, 0, boat), s.player(-2, 1, boat), s.player(0, -3, boat)] as const;
    s.act(crew[0], "sit", chair, 10);
    s.push(boat, 1, 1);
    s.send({ type: "suspend", id: crew[0].id });
    s.send({ type: "leave", id: crew[1].id });
    s.send({ type: "leave", id: crew[2].id });
    s.run(30);
    s.lib.absentAboard(boat);
    s.reload();
    s.fit(boat, "mast", -2, 1.1);
    s.resize(boat, 2.8);
    for (const key of ["p1", "p2", "p3"]) {
      s.run(20);
      s.join(key);
    }
    s.run(20);
  },
  "players-return-to-no-boat"(s) {
    const boat = s.spawn("boat", 14, 3);
    const [away, late, ashore] = [s.player(1, 0, boat), s.player(-1, 0, boat), s.player(-20, 0)];
    for (const { id } of [away, ashore]) s.send({ type: "leave", id });
    s.run(2);
    s.spawn("wall", -20.2, 0, { shape: box(-1, -1, 1, 1) });
    s.lib.setHealth(boat, 0);
    s.send({ type: "leave", id: late.id });
    s.run(340);
    for (const key of ["p1", "p2", "p3"]) s.join(key);
    s.run(15);
    s.lib.changeHealth(ashore, -200);
    s.run(20);
  },
  "sinking-with-all-aboard"(s) {
    const boat = s.spawn("sloop", 22, 0);
    for (const [index, prefab] of ["otter", "deckhand", "log", "hammer", "cage"].entries())
      s.fit(boat, prefab, index - 2, 2.4);
    s.player(1, 1, boat);
    s.lib.startOccupy(s.player(-1, 1, boat), s.all("chair")[0]!);
    s.run(15);
    s.send({ type: "update", id: boat.id, health: 0 });
    s.run(60);
    s.edit(boat, s.sim.Health, { value: 50 });
    s.run(90);
    s.reload();
    s.run(200);
  },
  "drowning-and-rescue"(s) {
    const boat = s.spawn("boat", 20, 10);
    const victims = [s.player(3, 0), s.player(30, 0), s.player(60, 0), s.player(25, -20)];
    s.spawn("sea_stack", -1, 0);
    s.run(30);
    s.teleport(victims[1]!, 0, 0, boat);
    s.lib.startOccupy(victims[2]!, s.fit(boat, "chair", 2, 0));
    s.act(victims[3]!, "drop", { item: "boards" }, 200);
    s.lib.clearDeck(boat);
    s.run(10);
  },
  "harbour-restocks"(s) {
    s.open({ map: "archipelago", seed: 1 });
    const player = s.player(7, -22);
    s.act(player, "pick_up", s.all("oar")[0]!);
    s.lib.setHealth(s.all("raft")[0]!, 0);
    s.lib.ignite(s.all("stool")[0]!);
    s.push(s.all("grass_boat")[0]!, 6, 0, 20);
    s.teleport(player, 10, 0);
    s.walk(player, 1, 0.1, 100);
    s.skip(130);
    s.run(40);
  },
  "harbour-tows-and-gives-driftwood"(s) {
    s.spawn("berth", 4.5, 0, { supplies: "raft" });
    s.run(160);
    for (const raft of s.all("raft")) s.remove(raft);
    s.act(s.player(0, 0, s.spawn("boat", 4.8, 0.5)), "drop", { item: "boards" });
    const adrift = s.player(0, 0, s.spawn("boat", 100, 0));
    s.lib.consume(s.sim.findCarried(adrift, s.sim.Oar)!);
    s.player(16, -28);
    for (let round = 0; round < 4; round++) {
      s.run(80);
      s.skip(125);
    }
    s.run(40);
  },
};
