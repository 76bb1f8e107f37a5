import type { Entity } from "../../../server/sim/index.ts";
import { box, L_SHAPE, RING } from "../set.ts";
import type { Scenes, Stage } from "../stage.ts";

/** Sends each walker a new way, several times. */
function wander(s: Stage, walkers: Entity[], legs: number, ticks = 45): void {
  for (let leg = 0; leg < legs; leg++) {
    for (const walker of walkers) {
      const angle = s.between(0, 2 * Math.PI);
      s.walk(walker, Math.cos(angle), Math.sin(angle));
    }
    s.run(ticks);
  }
}

const roundTheRim =
  (prefab: string, properties = {}) =>
  (s: Stage) => {
    const deck = s.spawn(prefab, 100, 0, properties, 0.3);
    const z = prefab === "deck" ? -3 : -1;
    wander(s, [s.player(-1, z, deck), s.player(1.2, z, deck), s.fit(deck, "deckhand", 0, z)], 5);
  };

/** A wall, a post and a rock in a row, along x = -20. */
function obstacles(s: Stage): void {
  s.spawn("wall", -20, 0, { shape: box(-0.05, -2, 0.05, 2) });
  s.spawn("mast", -20, 6);
  s.spawn("sea_stack", -20, 12, { radius: 0.6 });
}

export const WALKING: Scenes = {
  "walk-along-shore"(s) {
    const walkers = [s.player(-2, 8), s.player(-1, 28), s.player(4, 20), s.player(-3, 36)];
    for (const [index, walker] of walkers.entries()) s.walk(walker, 0.7, index === 1 ? -0.7 : 0.6);
    s.run(90);
    wander(s, walkers, 3);
  },
  "walk-past-posts-and-rocks"(s) {
    s.spawn("mast", -20, 0);
    s.spawn("sea_stack", -20, 6);
    s.spawn("sea_stack", -20, 12, { radius: 1 });
    s.spawn("sea_stack", -20, 14.8, { radius: 1 });
    s.spawn("hot_spring", -20, -6);
    s.spawn("sea_stack", -1.6, -14, { radius: 1 });
    const walkers = [0.15, 5.6, 13.2, -6.3].map((z) => s.player(-24, z));
    for (const walker of walkers) s.walk(walker, 1, 0);
    s.walk(s.player(-0.7, -18), 0.3, 1, 90);
    for (const walker of walkers) s.walk(walker, -1, 0.05);
    s.run(60);
  },
  "walk-along-walls"(s) {
    s.spawn("wall", -20, 0, { shape: box(-0.1, -4, 0.1, 4) }, 0.2);
    s.spawn("wall", -20, 14, { shape: L_SHAPE });
    s.spawn("wall", -20, -14, { shape: "0,0 -5,1.5 -5,1.7 1,0 -5,-1.7 -5,-1.5" });
    s.walk(s.player(-23, -2), 1, 0.5);
    s.walk(s.player(-17, 17), -1, -0.6);
    s.walk(s.player(-26, -13.6), 1, 0);
    s.walk(s.player(-12, 11), -1, 0.1, 120);
  },
  "walk-through-doors"(s) {
    for (const [index, width] of [0.8, 1.1, 1.6].entries()) {
      const z = index * 10 - 10;
      s.spawn("wall", -20, z, { shape: `${box(-0.1, -4, 0.1, 0)};${box(-0.1, width, 0.1, 4)}` });
      s.walk(s.player(-22, z - 1), 1, 0.4);
      s.walk(s.player(-23, z + width / 2), 1, 0);
    }
    s.run(100);
  },
  "walk-in-clutter"(s) {
    s.spawn("wall", -20, 0, { shape: RING });
    s.spawn("mast", -20.2, 0.3);
    s.spawn("sea_stack", -18.1, -1.9, { radius: 0.5 });
    wander(s, [s.player(-21.2, -1), s.player(-19, 1)], 10, 18);
  },
  "walk-rim-round": roundTheRim("sloop"),
  "walk-rim-galleon": roundTheRim("galleon"),
  "walk-rim-concave": roundTheRim("deck", { shape: L_SHAPE }),
  "walk-rim-with-hole": roundTheRim("deck", { shape: RING }),
  "walk-on-spinning-deck"(s) {
    const boat = s.spawn("boat", 100, 0, { spin: 0.8 });
    s.fit(boat, "mast", 1.5, 0);
    s.fit(boat, "wall", -1.5, 0, { shape: box(-0.1, -1.5, 0.1, 1.5) });
    s.push(boat, 2, 1);
    wander(s, [s.player(0, 1, boat), s.player(0, -2, boat)], 5, 40);
  },
  "walk-under-overhang"(s) {
    const deck = s.spawn("deck", 2.2, 0, { shape: box(-2, -2, 2, 2) });
    s.fit(deck, "wall", 0, 0, { shape: box(-6, -0.1, 1, 0.1) });
    const walker = s.player(-2, -3);
    s.player(-2.5, 4);
    s.walk(walker, -0.1, 1, 50);
    s.add(deck, s.game.Glide, { x: 0, z: 1.9, rotation: 0 });
    s.run(100);
  },
  "walk-speeds-and-lapses"(s) {
    const walkers = [0.5, 1, 1.7].map((speedMultiplier, index) => {
      const walker = s.player(-30, index * 3);
      s.edit(walker, s.sim.Walker, { speedMultiplier });
      s.send({ type: "move", id: walker.id, ...s.at(0.8, 0.1) });
      return walker;
    });
    s.lib.holdDirection(s.spawn("otter", -30, -5), s.at(1, 0), 1);
    s.run(80);
    s.walk(walkers[1]!, 0.3, 0.2, 10);
    s.tag(walkers[1]!, "busy");
    s.run(10);
    s.tag(walkers[1]!, "busy", false);
    s.reload();
    s.run(20);
  },
  "walls-appear-on-people"(s) {
    for (const x of [-20.2, -19.7, -18]) s.player(x, x + 20);
    const wall = s.spawn("wall", -20, 0, { shape: box(-0.5, -3, 0.5, 3) });
    s.run(25);
    s.resize(wall, box(-2.5, -3, 2.5, 3));
    s.run(25);
    s.with(wall, "moveTo", (live) => live.moveTo(s.at(-18.5, 1), 0.7));
    s.run(25);
    const raft = s.spawn("raft", 100, 0);
    s.player(1.5, 0.2, raft);
    s.fit(raft, "wall", 1.4, 0, { shape: box(-0.4, -1, 0.4, 1) });
    s.run(25);
  },
  "teleport-onto-obstacles"(s) {
    obstacles(s);
    const chair = s.spawn("chair", -25, 0);
    s.spawn("hot_spring", -25, 6);
    s.act(s.player(-26, 0), "sit", chair, 10);
    const player = s.player(-30, 0);
    for (const [x, z] of [
      [-20.1, 0.5],
      [-20.1, 6.1],
      [-19.8, 12.2],
      [-25, 0],
      [-25.3, 6.2],
    ] as const) {
      s.teleport(player, x, z);
      s.run(10);
      s.walk(player, 1, 0.3, 8);
      s.walk(player, 0, 0);
      s.send({ type: "update", id: player.id, to: s.at(x, z) });
      s.run(2);
      s.lib.stepAside(player);
      s.run(10);
    }
  },
  "reach-through-obstacles"(s) {
    obstacles(s);
    s.spawn("wall", -20, -8, { shape: `${box(-0.1, -2, 0.1, -0.2)};${box(-0.1, 0.2, 0.1, 2)}` });
    s.spawn("wall", -20, -14, { shape: `${box(-0.1, -2, 0.1, -0.08)};${box(-0.1, 0.08, 0.1, 2)}` });
    const player = s.player(-30, 0);
    s.equip(player, "torch");
    for (const z of [0, 2.3, 6, 12, -8, -14]) {
      s.equip(player, "chair_kit");
      const [log, chair] = [s.spawn("log", -19.2, z), s.spawn("stool", -18.9, z)];
      s.teleport(player, -21.2, z);
      s.lib.canReach(player, log.position);
      s.lib.canPass(player, undefined, log.position);
      s.act(player, "pick_up", log);
      s.act(player, "sit", chair, 10);
      s.teleport(player, -21.2, z);
      s.act(player, "light", chair);
      s.act(player, "place", { item: "chair_kit", ...s.at(-19.2, z + 1.1) }, 5);
    }
  },
  "queries-for-ways-and-spots"(s) {
    const boat = s.spawn("galleon", 3.4, 0, {}, Math.PI / 2);
    s.spawn("wall", -4, 0, { shape: L_SHAPE }, 2);
    s.spawn("mast", -2, 5);
    s.spawn("sea_stack", -1.5, -6);
    const player = s.player(-10, 0);
    for (let round = 0; round < 100; round++) {
      s.teleport(player, s.between(-8, -0.5), s.between(-9, 9));
      const point = s.at(s.between(-8, 8), s.between(-9, 9));
      const angle = s.between(0, 6);
      s.lib.canReach(player, point);
      s.lib.canPass(player, undefined, point);
      s.lib.canStand(s.world, undefined, point, 0.5);
      s.lib.canStand(s.world, boat, s.sim.toLocal(boat, point), 0.5);
      s.lib.findFooting(player, player.position, 1, angle);
      s.lib.groundNear(player, point);
      s.lib.shoreNear(player, point);
      s.lib.embarkPosition(player, boat);
      s.lib.disembarkPosition(player, point);
      s.lib.raycast(s.world, player.position, point);
      s.run(1);
    }
  },
  "leaps-at-obstacles"(s) {
    obstacles(s);
    for (const z of [0, 2.2, 6.1, 12.2, 20]) s.lib.leapTo(s.player(-21.5, z), s.at(-18.4, z), 12, "off");
    s.run(5);
    s.reload();
    s.run(40);
    s.lib.leapTo(s.player(-30, 0), s.at(-26, 0), 20, "off");
    s.run(4);
    s.spawn("sea_stack", -27.2, 0.2, { radius: 0.7 });
    s.run(50);
  },
};
