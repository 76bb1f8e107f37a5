import * as sim from "keelson/sim";
import { expect } from "vitest";
import { ASHORE, crewedBoat, OFFSHORE, playerAt, until } from "../scenes.ts";
import { fromMap, loadedWith, stepSoundly, testEveryRoute } from "./routes.ts";

const membership = {
  action() {
    const { world, boat, sailor } = crewedBoat();
    const [oar] = sim.carried(sailor);
    world.act(sailor, "drop", { item: "oar" });
    expect(oar.platform?.id).toBe(boat.id);
  },
  direction() {
    const { world, boat } = crewedBoat({ at: { x: 4.3, z: 0 } });
    const player = playerAt(world, { x: -1, z: 0 });
    world.move(player, 1, 0);
    until(world, () => player.platform === boat, 60);
    stepSoundly(world);
  },
  rejoin() {
    const { world, boat, board } = crewedBoat();
    const player = board(3.4, 0);
    world.leave(player);
    boat.radius = 1.5;
    expect(world.join(player.name).platform?.id).toBe(boat.id);
    stepSoundly(world);
  },
  library() {
    const { boat, fit } = crewedBoat();
    const [near, far] = [fit("chair", 3), fit("chair", 5)];
    const aboard = () => [near, far].map((chair) => chair.platform === boat);
    boat.radius = 6;
    sim.updateRiders(boat);
    expect(aboard()).toEqual([true, true]);
    boat.radius = 2;
    sim.updateRiders(boat);
    expect(aboard()).toEqual([false, false]);
  },
  edit: {
    "a deck shrinks"() {
      const { world, boat, sailor, board } = crewedBoat();
      const player = board(3.4, 0);
      world.run({ seconds: 1 });
      boat.radius = 1.5;
      stepSoundly(world);
      expect([sailor.platform === boat, player.hasTag("drowning")]).toEqual([true, true]);
    },
    "a deck grows"() {
      const { world, boat, fit } = crewedBoat();
      const [chair, log] = [fit("chair", 5), fit("log", -5)];
      world.run({ seconds: 1 });
      boat.radius = 7;
      stepSoundly(world);
      expect([chair.platform === boat, sim.distance(log, boat)]).toEqual([true, expect.closeTo(7.3)]);
    },
    "a rock grows"() {
      const { world, boat, fit } = crewedBoat();
      const rock = fit("sea_stack", 6);
      world.run({ seconds: 1 });
      rock.radius = 4;
      stepSoundly(world);
      expect(sim.distance(boat, rock)).toBeGreaterThan(7.999);
    },
  },
  admin() {
    const { world, boat } = crewedBoat();
    const chair = world.spawn("chair", ASHORE);
    world.command({ type: "update", id: chair.id, to: OFFSHORE });
    expect(chair.platform?.id).toBe(boat.id);
  },
  map() {
    const [boat, log] = fromMap(
      { prefab: "log", ...OFFSHORE },
      { prefab: "boat", ...OFFSHORE },
    ).entities.values();
    expect(log.platform?.id).toBe(boat.id);
  },
  load() {
    const { boat, fit } = crewedBoat();
    const [world, , chair] = loadedWith(
      boat,
      (saved) => Object.assign(saved, { radius: 1.5 }),
      fit("chair", 3),
    );
    stepSoundly(world);
    expect(chair.platform?.id).toBeUndefined();
  },
};

testEveryRoute("membership", membership);
