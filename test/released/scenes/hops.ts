import type { Entity } from "../../../server/sim/index.ts";
import { box, L_SHAPE } from "../set.ts";
import type { Scenes, Stage } from "../stage.ts";

/** Walks east from one deck to the next, and back. */
function thereAndBack(s: Stage, from: Entity): void {
  const hopper = s.player(1, 0.3, from);
  s.walk(hopper, 1, 0, 70);
  s.walk(hopper, -1, 0, 90);
}

/** Something happens to the target, or to the way there, while a player is in the air. */
const inMidFlight = (meddle: (s: Stage, target: Entity, origin: Entity) => void) => (s: Stage) => {
  const [origin, target] = [s.spawn("boat", 14, 0), s.spawn("boat", 24.2, 0)];
  const hopper = s.player(3.2, 0.3, origin);
  s.lib.embark(hopper, target);
  s.run(8);
  meddle(s, target, origin);
  s.run(130);
};

export const HOPS: Scenes = {
  "hop-shore-and-boat"(s) {
    s.spawn("boat", 5.2, 0);
    const hopper = s.hopper(-2, 0.5);
    s.walk(hopper, 1, 0, 60);
    s.walk(hopper, -1, 0.2, 70);
    s.walk(hopper, 1, -0.3, 35);
    s.act(hopper, "release", {}, 30);
  },
  "hop-between-moving-boats"(s) {
    const boats = [s.spawn("boat", 100, 0), s.spawn("boat", 109.5, 0)];
    for (const boat of boats) s.push(boat, 0, 5);
    thereAndBack(s, boats[0]!);
  },
  "hop-between-passing-boats"(s) {
    const [a, b] = [s.spawn("boat", 100, 0), s.spawn("galleon", 108.3, 4, {}, -Math.PI / 2)];
    s.push(a, 0, 1.5);
    s.push(b, 0, -1);
    thereAndBack(s, a);
  },
  "hop-between-spinning-boats"(s) {
    s.spawn("boat", 109.3, 0, { spin: -0.9 });
    thereAndBack(s, s.spawn("boat", 100, 0, { spin: 0.4 }));
  },
  "hop-between-travelling-decks"(s) {
    const decks = [100, 107.7].map((x) => s.spawn("deck", x, 0, { shape: box(-3, -3, 3, 3) }));
    s.add(decks[0]!, s.game.Glide, { x: 3, z: 11, rotation: 0 });
    s.add(decks[1]!, s.game.Motor, { x: 3, z: 11, rotation: 0 });
    thereAndBack(s, decks[0]!);
  },
  "hop-onto-turning-shape"(s) {
    const deck = s.spawn("deck", 6.9, 0, { shape: L_SHAPE });
    s.add(deck, s.sim.Spin, { radiansPerSecond: 0.5 });
    const hoppers = [-3, 0, 3].map((z) => s.player(-1.5, z));
    for (const hopper of hoppers) s.walk(hopper, 1, 0);
    s.run(110);
    for (const hopper of hoppers) s.walk(hopper, -1, 0);
    s.run(130);
  },
  "hop-ashore-at-speed"(s) {
    const boat = s.spawn("boat", 5.3, -30);
    const hoppers = [s.player(-2.5, 0, boat), s.fit(boat, "deckhand", -1, 1)];
    s.walk(s.player(-1, -12), 1, 0);
    s.push(boat, 0, 7);
    for (const hopper of hoppers) s.walk(hopper, -1, 0);
    s.run(120);
  },
  "hop-refusals"(s) {
    const raft = s.spawn("raft", 3.6, -15, { capacity: 1 });
    const [walled, posted, far] = [s.spawn("boat", 5, -4), s.spawn("boat", 5, 6), s.spawn("boat", 14, 32)];
    s.fit(walled, "wall", -3, 0, { shape: box(-0.4, -1.5, 0.1, 1.5) });
    s.fit(posted, "mast", -3.4, 0);
    const hoppers = [-15.3, -14.6, -4, 6, 32].map((z) => s.player(-1, z));
    for (const hopper of hoppers) s.walk(hopper, 1, 0);
    s.run(60);
    for (const [index, deck] of [raft, raft, walled, posted, far].entries())
      s.lib.embark(hoppers[index]!, deck);
    s.lib.setFull(posted, true);
    s.run(20);
    s.edit(raft, s.sim.WalkablePlatform, { capacity: 2 });
    s.run(50);
  },
  "hop-on-command"(s) {
    const boat = s.spawn("boat", 5.5, 0, { spin: 0.3 });
    const [a, b] = [s.player(-1, 0), s.spawn("otter", -1, 2)];
    s.edit(a, s.sim.Walker, { embarkInset: 0.7, hopSpeed: 5 });
    s.lib.embark(a, boat);
    s.lib.embark(b, boat);
    s.run(1);
    s.lib.cancelHop(b);
    s.run(40);
    s.lib.disembark(a, s.at(-6, 1));
    s.lib.hopTo(b, s.at(1.5, 6));
    s.run(50);
    s.lib.hopTo(a, s.at(1, -3.8));
    s.run(140);
  },
  "hop-target-fills": inMidFlight((s, target) => s.lib.setFull(target, true)),
  "hop-target-removed": inMidFlight((s, target) => s.remove(target)),
  "hop-target-teleported": inMidFlight((s, target) => s.teleport(target, 60, 20)),
  "hop-target-flees": inMidFlight((s, target) => s.push(target, 9, 0)),
  "hop-origin-removed": inMidFlight((s, _, origin) => s.remove(origin)),
  "hop-wall-appears": inMidFlight((s, to) => s.fit(to, "wall", -3.4, 0, { shape: box(-0.3, -1, 0.2, 1) })),
  "hop-across-a-load": inMidFlight((s) => s.reload()),
};
