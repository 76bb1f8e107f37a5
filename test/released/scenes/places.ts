import { box } from "../set.ts";
import type { Scenes } from "../stage.ts";

export const PLACES: Scenes = {
  "seats-and-sockets"(s) {
    const boat = s.spawn("boat", 100, 0, { spin: 0.5 });
    const bench = s.fit(boat, "bench", 0, 0);
    const sitters = [-1.5, -0.4, 0.6, 1.5].map((z) => s.player(1.5, z, boat));
    s.act(sitters[0]!, "sit", { target: bench.id, socket: "nowhere" });
    s.act(sitters[0]!, "sit", { target: bench.id, socket: "right", pose: "floor" });
    for (const sitter of sitters.slice(1)) s.act(sitter, "sit", bench, 0);
    s.run(3);
    s.reload();
    s.run(20);
    s.act(sitters[1]!, "release", {}, 2);
    s.act(sitters[1]!, "sit", bench, 15);
    s.walk(sitters[2]!, -1, 0, 15);
    s.lib.setSockets(bench, [{ name: "right", x: 0.5, z: 1, pose: "bed" }, { name: "lamp" }]);
    s.run(20);
    s.lib.eject(bench);
    s.run(20);
    s.drop(bench, s.sim.Sittable);
    s.run(10);
  },
  "seats-hemmed-in"(s) {
    const sides = [box(-1, -1, 1, -0.8), box(-1, 0.8, 1, 1), box(0.8, -0.8, 1, 0.8)];
    const [nook, beach] = [s.spawn("chair", -20, 0), s.spawn("stool", -0.4, 15.5)];
    s.spawn("wall", -20, 0, { shape: sides.join(";") });
    const [a, b] = [s.player(-22, 0), s.player(-2, 15)];
    s.act(a, "sit", nook, 0);
    s.act(b, "sit", beach, 15);
    const door = s.spawn("wall", -20.9, 0, { shape: box(-0.1, -0.9, 0.1, 0.9) });
    s.walk(b, 1, -0.2);
    s.act(a, "release", {}, 25);
    s.remove(door);
    s.walk(a, 1, 0.2, 25);
    s.walk(a, 0, 0);
    s.lib.startOccupy(a, s.spawn("bed", -30, 0));
    s.run(2);
    s.spawn("wall", -28, 0, { shape: box(-0.1, -2, 0.1, 2) });
    s.spawn("deckhand", -21, 0);
    s.run(40);
  },
  "places-locked-and-lost"(s) {
    const boat = s.spawn("boat", 100, 0);
    const [chair, spot] = [s.fit(boat, "chair", 1.5, 0), s.fit(boat, "locator", -1, 0, { pose: "floor" })];
    const sitter = s.player(0, 0.5, boat);
    s.act(sitter, "sit", chair, 10);
    s.lib.lockPlace(sitter);
    s.act(sitter, "release");
    s.act(sitter, "sit", spot);
    s.walk(sitter, 0, 1, 10);
    s.walk(sitter, 0, 0);
    s.reload();
    s.lib.unlockPlace(sitter);
    s.act(sitter, "sit", spot, 15);
    s.teleport(boat, 60, 0);
    s.run(10);
    s.with(spot, "moveTo", (live) => live.moveTo(s.at(-2, 1), 1));
    s.run(10);
    s.teleport(spot, -20, 0);
    s.run(15);
    s.lib.startOccupy(sitter, chair);
    s.run(15);
    s.lib.lockPlace(sitter);
    s.send({ type: "leave", id: sitter.id });
    s.run(10);
    s.remove(chair);
    s.run(20);
  },
  "pool-fills-and-empties"(s) {
    const pool = s.spawn("hot_spring", -20, 0);
    const bathers = [0, 0.2, 0.5, 2, 3.3, 4.6].map((angle) =>
      s.player(-20 + 2.4 * Math.cos(angle), 2.4 * Math.sin(angle)),
    );
    s.lib.setHealth(bathers[0]!, 90);
    for (const bather of bathers) s.act(bather, "bathe", pool, 2);
    s.reload();
    s.run(40);
    s.edit(pool, s.sim.BathingPool, { radius: 1.7 });
    s.run(15);
    s.lib.enterPool(pool, bathers[1]!);
    s.walk(bathers[0]!, 1, 0, 20);
    s.walk(bathers[0]!, 0, 0);
    s.lib.setPoolCapacity(pool, 2);
    s.run(20);
    s.lib.leavePool(pool, s.lib.bathersOf(pool)[0]!);
    s.run(15);
    s.remove(pool);
    s.run(15);
  },
  "pool-on-crowded-deck"(s) {
    const boat = s.spawn("boat", 100, 0, { spin: -0.4 });
    const pool = s.fit(boat, "large_spring", 1.6, 0);
    s.fit(boat, "mast", -0.7, 0.1);
    s.fit(boat, "wall", 0.5, 2.3, { shape: box(-1.2, -0.1, 1.2, 0.1) });
    const bathers = [s.player(-1.6, 0, boat), s.player(0.4, 3.1, boat), s.player(0, -2.5, boat)];
    s.push(boat, 2, 0);
    for (const bather of bathers) s.act(bather, "bathe", pool, 12);
    s.edit(pool, s.sim.BathingPool, { radius: 1 });
    s.run(25);
    for (const bather of bathers) s.act(bather, "release", {}, 15);
  },
};
