import * as sim from "keelson/sim";
import { expect } from "vitest";
import { ASHORE, coast, crewedBoat, field, on, refused, reloaded, steeredBoat, until } from "../scenes.ts";
import { fromMap, stepSoundly, testEveryRoute } from "./routes.ts";

function burningFittings() {
  const scene = crewedBoat();
  const [chair, wheel] = [scene.fit("chair"), scene.fit("steering_wheel", -1)];
  for (const fitting of [chair, wheel]) sim.ignite(fitting);
  return { ...scene, chair, wheel };
}

const burning = {
  action() {
    const { world, sailor, chair, wheel } = burningFittings();
    expect([world.act(sailor, "sit", on(chair)), world.act(sailor, "take_wheel", on(wheel))]).toEqual(
      Array(2).fill(refused("burning")),
    );
  },
  direction: "A direction takes no place and works nothing.",
  rejoin() {
    const { world, sailor, wheel } = steeredBoat();
    world.command({ type: "suspend", id: sailor.id });
    sim.ignite(wheel);
    expect(field(world.join(sailor.name), "occupying")).toBeUndefined();
  },
  library() {
    const { sailor, chair, wheel } = burningFittings();
    expect([sim.startOccupy(sailor, chair), sim.takeWheel(sailor, wheel)]).toEqual(["burning", "burning"]);
  },
  edit: {
    "a fire's length"() {
      const { world, chair, wheel } = burningFittings();
      chair.edit(sim.Burnable).seconds = 2;
      wheel.edit(sim.Burnable).seconds = null;
      expect(until(world, () => chair.hasTag("burnt"))).toBe(60);
      world.skipTime(60);
      stepSoundly(world);
      expect(wheel.tags).toContain("fire");
    },
    "a burnt mast's sail"() {
      const { world, fit } = crewedBoat();
      const mast = fit("mast");
      mast.addTag("burnt");
      mast.edit(sim.Sail).openness = 1;
      stepSoundly(world);
      expect(field(mast, "openness")).toBe(0);
    },
    "a wheel that is tagged by hand"() {
      const { world, sailor, wheel } = steeredBoat();
      wheel.addTag("fire");
      stepSoundly(world);
      expect(field(sailor, "occupying")).toBeUndefined();
    },
  },
  admin() {
    const spawn = { type: "spawn", prefab: "chair", ...ASHORE, properties: { tags: "fire" } };
    expect(coast().command(spawn).reason).toBe("malformed");
  },
  map: () =>
    expect(() => fromMap({ prefab: "chair", ...ASHORE, properties: { tags: "burnt" } })).toThrow(/burnt/),
  load() {
    const scene = burningFittings();
    const [world, sailor, chair] = reloaded(scene.world, scene.sailor, scene.chair);
    expect(sim.startOccupy(sailor, chair)).toBe("burning");
    expect(until(world, () => chair.hasTag("burnt"))).toBe(300);
  },
};

testEveryRoute("burning", burning);
