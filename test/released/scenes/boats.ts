import type { Entity } from "../../../server/sim/index.ts";
import { box, L_SHAPE } from "../set.ts";
import type { Scenes, Stage } from "../stage.ts";

const HULLS = { round: "boat", galleon: "galleon", planks: "plank_raft" };

function crewed(s: Stage, prefab: string, x: number, z: number, rotation = 0): Entity {
  const boat = s.spawn(prefab, x, z, {}, rotation);
  s.player(0.9, 1.2, boat);
  return boat;
}

function coastFor(s: Stage, boats: Entity[], ticks: number): void {
  for (let left = ticks; left > 0; left -= 30) {
    s.run(30);
    for (const boat of boats) if (!s.live(boat).removed) s.lib.motionOf(boat);
  }
}

const forEachHull = (name: string, scene: (s: Stage, prefab: string) => void): Scenes =>
  Object.fromEntries(
    Object.entries(HULLS).map(([hull, prefab]) => [`${name}-${hull}`, (s: Stage) => scene(s, prefab)]),
  );

export const BOATS: Scenes = {
  ...forEachHull("boat-hits-shore", (s, prefab) => {
    const boat = crewed(s, prefab, 12, 0, 2.7);
    s.push(boat, -6, 1.5);
    coastFor(s, [boat], 90);
    s.push(boat, -2, 5);
    coastFor(s, [boat], 120);
  }),
  ...forEachHull("boat-hits-rocks", (s, prefab) => {
    const boat = crewed(s, prefab, 100, 0);
    s.spawn("sea_stack", 110, 0.6, { radius: 1, breaksAtSpeed: 2 });
    s.spawn("sea_stack", 116, -2.2);
    s.spawn("wall", 122, 4, { shape: box(-0.1, -9, 0.1, 9) }, 0.4);
    s.push(boat, 7, 0);
    coastFor(s, [boat], 90);
    s.push(boat, 5, 1);
    coastFor(s, [boat], 120);
  }),
  ...forEachHull("boat-hits-boats", (s, prefab) => {
    const boats = [crewed(s, prefab, 100, 0), crewed(s, "boat", 116, 1.5), crewed(s, prefab, 128, 3, 1.2)];
    s.push(boats[0]!, 7, 0);
    s.push(boats[2]!, -3, 0);
    coastFor(s, boats, 180);
  }),
  ...forEachHull("boat-put-on-things", (s, prefab) => {
    s.spawn("sea_stack", 60, 0);
    s.spawn("boat", 80, 0);
    s.spawn("wall", 100, 0, { shape: L_SHAPE });
    const boat = crewed(s, prefab, 60.7, 0.4, 0.5);
    for (const [x, z] of [
      [81, 1],
      [99, -0.5],
      [1.5, 12],
      [255, 3],
      [-6, 0],
    ] as const) {
      s.run(15);
      s.teleport(boat, x, z);
    }
    s.run(40);
  }),
  "boats-press-under-sail"(s) {
    const boat = crewed(s, "boat", 100, 0);
    s.fit(boat, "malbatross_mast", 0, 0, { open: true });
    const [free, anchored] = [s.spawn("raft", 107, 0.2), s.spawn("boat", 118, 1)];
    s.fit(anchored, "anchor", 0, 0, { lowered: true });
    coastFor(s, [boat, free, anchored], 270);
  },
  "boat-spins-against-quay"(s) {
    const boat = crewed(s, "plank_raft", 2.4, 0);
    s.add(boat, s.sim.Spin, { radiansPerSecond: 0.7 });
    coastFor(s, [boat], 90);
    s.lib.setBrake(boat, "moored", true);
    coastFor(s, [boat], 30);
    s.lib.setBrake(boat, "moored", false);
    s.edit(boat, s.sim.Spin, { radiansPerSecond: -2 });
    s.push(boat, -1, 1);
    coastFor(s, [boat], 60);
  },
  "galleon-turns-by-quay"(s) {
    const boat = crewed(s, "galleon", 3.3, -4, Math.PI / 2);
    s.edit(s.all("mast")[0]!, s.sim.Sail, { openness: 1 });
    s.lib.setRudderTarget(boat, 0.2);
    coastFor(s, [boat], 150);
    s.reload();
    coastFor(s, [boat], 120);
    s.with(boat, "moveTo", (live) => live.moveTo(live.position, 2));
    coastFor(s, [boat], 60);
  },
  "boat-halts-and-drifts"(s) {
    const boat = s.spawn("boat", 100, 0);
    s.fit(boat, "mast", 0, 0, { open: true });
    const sailor = s.player(1, 1, boat);
    s.push(boat, 2, 0, 30);
    s.lib.setBrake(boat, "moored", true);
    s.push(boat, 2, 0, 15);
    s.lib.setBrake(boat, "moored", false);
    s.run(30);
    const wall = s.fit(boat, "wall", 3.5, 0, { shape: box(-0.5, -0.2, 1.5, 0.2) });
    s.run(30);
    s.remove(wall);
    s.edit(s.all("mast")[0]!, s.sim.Sail, { openness: 1 });
    s.run(30);
    s.teleport(sailor, -35, 0);
    s.run(200);
    s.teleport(sailor, 1, 1, boat);
    s.run(10);
  },
  rowing(s) {
    const boat = s.spawn("boat", 100, 0);
    const [a, b] = [s.player(3, 0, boat), s.player(2, 1.2, boat)];
    s.equip(b, "malbatross_oar");
    s.tag(b, "expert_sailor");
    s.act(a, "row", s.at(1, 0, boat));
    for (const ticks of [15, 15, 5, 20, 15, 15, 15]) {
      s.act(b, "row", { ...s.at(6, 3, boat), item: "malbatross_oar" }, 0);
      s.act(a, "row", s.at(6, s.between(-3, 3), boat), ticks);
    }
    s.fit(boat, "wall", 3.7, -0.5, { shape: box(-0.05, -0.6, 0.05, 0.6) });
    s.act(a, "row", s.at(6, -1.5, boat), 20);
    s.edit(s.sim.findCarried(a, s.sim.Oar)!, s.sim.Oar, { uses: 1 });
    for (let stroke = 0; stroke < 2; stroke++) s.act(a, "row", s.at(2, -6, boat), 30);
  },
  "hull-leaks-and-patches"(s) {
    const boat = s.spawn("boat", 100, 0);
    const sailor = s.player(0, 0, boat);
    const leaks = [
      [1.5, 0],
      [0, 1.5],
      [-1.5, 0],
      [0, -1.5],
    ].map(([x, z], index) => s.lib.puncture(boat, s.at(x!, z!, boat), index % 2 ? "small" : "medium")!);
    s.teleport(sailor, 1.4, 0, boat);
    s.fit(boat, "log", 0, 1.5);
    s.run(40);
    s.teleport(sailor, 0, 0, boat);
    for (const [index, item] of ["wood_patch", "tape", "kelp_patch", "tree_jam"].entries()) {
      s.equip(sailor, item);
      s.act(sailor, "patch", { target: leaks[index]!.id, item }, 5);
      s.act(sailor, "patch", leaks[index]!, 12);
    }
    s.lib.changeHealth(boat, -70);
    s.act(sailor, "repair", boat, 30);
    s.reload();
    s.skip(400);
    s.lib.openLeak(leaks[0]!, "small");
    s.run(60);
  },
  "hull-edits-and-decay"(s) {
    const boat = crewed(s, "galleon", 100, 0);
    const leak = s.lib.damageSector(boat, 2, 0.8)!;
    s.run(10);
    for (const edit of [
      { plugOverride: true },
      { size: "small" },
      { patch: "tape" },
      { patch: null },
    ] as const) {
      s.edit(leak, s.sim.Leak, edit);
      s.run(10);
    }
    s.edit(boat, s.sim.Hull, { sectors: [0.2, 0, 0.9, 0] });
    s.fit(boat, "pirate_hat", 2, 2);
    s.lib.setDecay(boat, 1);
    const floe = s.spawn("ice_floe", 120, 0);
    s.lib.puncture(floe, floe.position, "small");
    s.lib.puncture(s.spawn("grass_boat", 130, 0), s.at(130, 1), "medium");
    s.run(120);
    s.lib.hullOf(boat);
    s.lib.setDecay(boat, 0);
    s.run(10);
  },
  bumpers(s) {
    const boat = s.spawn("boat", 10, 0);
    const sailor = s.player(-2.5, 0, boat);
    for (const item of ["kelp_bumper_kit", "shell_bumper_kit"]) {
      s.equip(sailor, item);
      s.act(sailor, "place", { item, ...s.at(-3.8, 0.2, boat) }, 2);
    }
    s.teleport(sailor, 2.5, 0, boat);
    s.act(sailor, "place", { item: "shell_bumper_kit", ...s.at(3.8, 0, boat) });
    s.spawn("sea_stack", 16, 0.3);
    s.push(boat, -6, 0, 60);
    s.push(boat, 8, 0, 70);
    s.resize(boat, box(-3, -2, 3.5, 2));
    s.run(20);
  },
  "planks-added-and-taken"(s) {
    const raft = s.spawn("plank_raft", 100, 0);
    const builder = s.player(1, 1, raft);
    s.equip(builder, "plank_kit", { count: 6 });
    s.equip(builder, "hammer");
    s.spawn("sea_stack", 101, 4, { radius: 1 });
    const place = (x: number, z: number) =>
      s.act(builder, "place", { item: "plank_kit", ...s.at(x, z, raft) }, 6);
    place(1, 3);
    place(3, 1);
    s.walk(builder, 1, 0, 15);
    s.walk(builder, 0, 0);
    place(5, 1);
    place(3, -1);
    s.fit(raft, "log", 5, 1);
    s.reload();
    for (const [x, z] of [
      [3, 1],
      [3, -1],
      [5, 1],
      [3, 1],
    ] as const)
      for (let blow = 0; blow < 3; blow++)
        s.act(builder, "hammer", { target: raft.id, ...s.at(x, z, raft) }, 8);
    s.run(20);
  },
};
