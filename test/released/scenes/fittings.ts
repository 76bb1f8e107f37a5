import { box } from "../set.ts";
import type { Scenes, Stage } from "../stage.ts";

/** A boat with one fitting at its centre, and two sailors in reach of it. */
function rigged(s: Stage, prefab: string, properties = {}, x = 100) {
  const boat = s.spawn("boat", x, 0);
  const fitting = s.fit(boat, prefab, 0, 0, properties);
  return { boat, fitting, a: s.player(1, 0.2, boat), b: s.player(-1, 0.3, boat) };
}

const hauling = (prefab: string, letGo: string, haul: string) => (s: Stage) => {
  const { fitting, a, b } = rigged(s, prefab, { open: haul === "close_sail" });
  s.act(a, letGo, fitting);
  s.act(a, "heave");
  s.act(a, haul, fitting, 10);
  s.act(a, "heave", {}, 10);
  s.act(a, "heave", {}, 5);
  s.act(a, "release", {}, 25);
  s.act(a, haul, fitting, 0);
  s.act(b, haul, fitting, 15);
  s.reload();
  s.act(b, "heave", {}, 70);
  s.lib.setSail(fitting, letGo === "open_sail", a);
  s.run(30);
  s.edit(fitting, s.sim.Sail, { openness: 0.5 });
  s.run(20);
  s.remove(fitting);
  s.run(10);
};

export const FITTINGS: Scenes = {
  "sail-basic": hauling("mast", "open_sail", "close_sail"),
  "sail-malbatross": hauling("malbatross_mast", "close_sail", "open_sail"),
  "anchor-by-actions"(s) {
    const { boat, fitting, a, b } = rigged(s, "anchor", {}, 22);
    s.fit(boat, "mast", 0, 2, { open: true });
    s.push(boat, 3, 0);
    s.act(a, "raise_anchor", fitting);
    s.act(a, "lower_anchor", fitting, 130);
    s.act(a, "raise_anchor", fitting, 30);
    s.walk(a, 0, -1, 3);
    s.walk(a, 0, 0, 20);
    s.tag(b, "expert_sailor");
    s.act(a, "raise_anchor", fitting, 0);
    s.act(b, "raise_anchor", fitting, 20);
    s.lib.anchorCrew(fitting);
    s.reload();
    s.run(90);
  },
  "anchor-by-library"(s) {
    const { boat, fitting, a } = rigged(s, "anchor");
    const steps = [
      () => s.edit(fitting, s.sim.Anchor, { state: "down" }),
      () => s.lib.raiseAnchor(fitting, a),
      () => s.remove(a),
      () => s.edit(fitting, s.sim.Anchor, { state: "up" }),
      () => s.edit(fitting, s.sim.Anchor, { line: 3, fallRate: 8 }),
      () => s.teleport(boat, 34, 0),
      () => s.teleport(fitting, -20, 0),
      () => s.lib.lowerAnchor(fitting),
      () => s.drop(fitting, s.sim.Anchor),
    ];
    for (const step of steps) {
      step();
      s.push(boat, 0.3, 0, 20);
    }
  },
  "wheel-steers"(s) {
    const { boat, fitting, a, b } = rigged(s, "steering_wheel");
    s.fit(boat, "mast", 0, 2, { open: true });
    const second = s.fit(boat, "steering_wheel", 0, -2);
    s.act(a, "steer", s.at(0, 9, boat));
    s.act(a, "take_wheel", fitting, 0);
    s.act(b, "take_wheel", fitting, 10);
    s.act(a, "steer", s.at(3, 9, boat), 90);
    s.lib.takeWheel(b, second);
    s.lib.steerHeading(b, -1);
    s.run(30);
    s.reload();
    s.act(b, "release", {}, 20);
    s.lib.steerAt(a, s.at(-5, -5, boat));
    s.run(20);
    s.edit(boat, s.sim.Boat, { rudder: 1, rudderTarget: 2 });
    s.run(15);
    s.remove(fitting);
    s.run(20);
  },
  "winch-salvages"(s) {
    const { fitting, a } = rigged(s, "winch", {}, 6);
    s.spawn("sunken_chest", 7, 1);
    s.act(a, "unload_winch", fitting);
    s.act(a, "use_winch", fitting, 20);
    s.act(a, "use_winch", fitting, 50);
    s.reload();
    s.run(100);
    s.act(a, "unload_winch", fitting, 5);
    s.act(a, "use_winch", fitting, 120);
  },
  "winch-by-library"(s) {
    const { boat, fitting } = rigged(s, "winch");
    s.spawn("sunken_chest", 101, 0, { hangsAtDepth: 1.5 });
    s.push(boat, 1, 0);
    s.lib.startLowering(fitting);
    s.run(110);
    s.lib.unloadWinch(fitting);
    const bare = s.fit(boat, "locator", 0, 2);
    s.add(bare, s.sim.Winch, { lowerRate: 4 });
    s.lib.startLowering(bare);
    s.run(20);
    s.lib.startRaising(bare);
    s.run(20);
    s.edit(bare, s.sim.Winch, { line: 0.1 });
    s.edit(fitting, s.sim.Winch, { line: 2 });
    s.run(30);
  },
  "fire-burns-fittings"(s) {
    const boat = s.spawn("sloop", 100, 0);
    const [sitter, helmsman] = [s.player(1, 1, boat), s.player(-1, -1, boat)];
    const [chair, wheel, anchor] = ["chair", "steering_wheel", "anchor"].map((name) => s.all(name)[0]!);
    s.lib.startOccupy(sitter, chair!);
    s.lib.takeWheel(helmsman, wheel!);
    s.lib.lowerAnchor(anchor!);
    s.edit(s.all("mast")[0]!, s.sim.Sail, { openness: 1 });
    s.run(70);
    for (const fitting of boat.ridersWith(s.sim.Burnable)) s.lib.ignite(fitting);
    s.run(20);
    s.lib.startOccupy(helmsman, chair!);
    s.lib.extinguish(wheel!);
    s.reload();
    s.skip(29);
    s.run(40);
    s.lib.startOccupy(sitter, chair!);
    s.lib.raiseAnchor(anchor!, sitter);
    s.lib.ignite(chair!);
    s.run(10);
  },
  "fire-on-deck"(s) {
    const boat = s.spawn("boat", 4.3, 0);
    const player = s.player(-0.6, 0);
    s.act(player, "light", boat);
    s.equip(player, "torch");
    s.act(player, "light", boat, 35);
    for (let fire = 0; fire < 5; fire++) s.lib.igniteDeck(boat, s.at(2, 1, boat));
    s.run(35);
    for (const fire of s.all("deck_fire")) s.act(player, "extinguish", fire, 8);
    s.lib.igniteDeck(s.spawn("ice_floe", 30, 0), s.at(30, 0));
    s.run(120);
  },
  "kits-placed-and-hammered"(s) {
    const boat = s.spawn("boat", 100, 0, { spin: 0.3 });
    const builder = s.player(1.5, 0, boat);
    s.player(1.5, 2, boat);
    s.fit(boat, "wall", 0.3, 0, { shape: box(-0.05, -0.6, 0.05, 0.6) });
    s.equip(builder, "hammer");
    for (const item of ["anchor_kit", "mast_kit", "chair_kit", "winch_kit", "steering_wheel_kit"]) {
      s.equip(builder, item);
      for (let attempt = 0; attempt < 6; attempt++)
        s.act(builder, "place", { item, ...s.at(s.between(-1, 4.2), s.between(-2.5, 2.5), boat) }, 2);
    }
    for (const fitting of [...boat.ridersWith(s.sim.Fitting)])
      for (let blow = 0; blow < 3; blow++) s.act(builder, "hammer", fitting, 5);
    s.run(20);
  },
  "items-dropped-and-picked-up"(s) {
    const boat = s.spawn("boat", 4.4, 0, { spin: 0.2 });
    const [sailor, lubber] = [s.player(-3.4, 0, boat), s.player(-0.6, 0)];
    for (const item of ["oar", "boards", "torch"]) s.act(sailor, "drop", { item }, 5);
    for (const item of ["oar", "boards"]) s.act(lubber, "pick_up", s.all(item)[0]!, 5);
    for (const prefab of ["log", "hammer", "oar", "sunken_chest"])
      s.act(lubber, "pick_up", s.spawn(prefab, 0.3, 2), 3);
    for (let stack = 0; stack < 9; stack++) s.equip(lubber, "twigs", { count: 40 });
    s.act(lubber, "pick_up", s.spawn("tape", -1, 1));
    s.lib.putDown(s.sim.carried(lubber)[0]!);
    s.spawn("log", 12, 0.5);
    s.push(boat, 3, 0, 80);
    s.remove(lubber);
    s.teleport(boat, 200, 0);
    s.skip(3700);
    s.run(20);
  },
  cages(s) {
    const cage = s.spawn("cage", -20, 0);
    const keeper = s.player(-21.5, 0);
    s.act(keeper, "harvest", cage);
    s.act(keeper, "cage", cage);
    const bird = s.equip(keeper, "bird");
    s.act(keeper, "cage", cage, 20);
    s.lib.putInCage(cage, s.spawn("bird", -20, 2));
    s.reload();
    s.act(keeper, "harvest", cage, 20);
    s.lib.setOccupantType(cage, "character");
    s.lib.putInCage(cage, s.spawn("otter", -20, -2));
    s.act(keeper, "harvest", cage, 20);
    s.lib.harvest(cage);
    s.edit(cage, s.sim.Occupiable, { type: "bird" });
    s.run(5);
    s.lib.putInCage(cage, bird);
    s.edit(bird, s.sim.Occupier, { perishSeconds: 1 });
    s.run(45);
    s.lib.putInCage(cage, s.all("bird")[0]!);
    s.drop(cage, s.sim.Occupiable);
    s.run(5);
  },
};
