import * as sim from "keelson/sim";
import { expect } from "vitest";
import { ASHORE, ashore, crewedBoat, field, on, steeredBoat } from "../scenes.ts";
import { fromMap, fullRaft, loadedWith, stepSoundly, testEveryRoute } from "./routes.ts";

const derivedTags = {
  action() {
    const { world, thing, player } = ashore("chair");
    world.act(player, "sit", on(thing));
    expect(thing.tags).not.toContain("cansit");
  },
  direction() {
    const { world, sailor, wheel } = steeredBoat();
    world.move(sailor, 1, 0);
    expect([sailor.hasTag("steeringboat"), wheel.hasTag("occupied")]).toEqual([false, false]);
  },
  rejoin() {
    const { world, raft, mate } = fullRaft();
    world.leave(mate);
    expect(raft.tags).not.toContain("walkableplatform_full");
    world.join(mate.name);
    expect(raft.tags).toContain("walkableplatform_full");
  },
  library() {
    const { world, thing, player } = ashore("chair");
    world.act(player, "sit", on(thing));
    sim.setSockets(thing, [...sim.socketsOf(thing), { name: "arm", z: 1, pose: "stool" }]);
    expect([thing.hasTag("cansit"), field(player, "socket")]).toEqual([true, "seat"]);
  },
  edit: {
    "of a component"() {
      const { world, boat, fit } = crewedBoat();
      const mast = fit("mast");
      world.run({ seconds: 1 });
      mast.edit(sim.Sail).openness = 1;
      stepSoundly(world);
      expect([mast.hasTag("sail_open"), sim.velocityOf(boat).x > 0]).toEqual([true, true]);
      boat.edit(sim.Health).value = 0;
      stepSoundly(world);
      expect(boat.tags).toContain("dead");
    },
    "of the tag itself"() {
      const { world, boat, sailor, wheel, fit } = steeredBoat();
      world.run({ seconds: 1 });
      const tagsByEntity = [
        [boat, "boat walkableplatform walkableplatform_full dead"],
        [sailor, "player steeringboat drowning washed_ashore leaping heaving dead walkableplatform"],
        [wheel, "steeringwheel occupied place_locked"],
        [fit("mast", 2, 2), "solid sail_open sail_closed sail_transitioning"],
        [fit("chair", 2, -2), "cansit fitting"],
        [fit("log", -2, -2), "item"],
      ];
      for (const [entity, tags] of tagsByEntity) {
        const before = [...entity.tags];
        for (const tag of tags.split(" ")) {
          entity.setTag(tag, !entity.hasTag(tag));
          world.step();
          expect([tag, ...entity.tags]).toEqual([tag, ...before]);
        }
      }
      stepSoundly(world);
    },
  },
  admin() {
    const { world, raft, mate } = fullRaft();
    world.command({ type: "remove", id: mate.id });
    expect(raft.tags).not.toContain("walkableplatform_full");
  },
  map() {
    for (const tags of ["cansit", "bird_occupiable", "hermit_crab_occupiable"])
      expect(() => fromMap({ prefab: "chair", ...ASHORE, properties: { tags } })).toThrow(tags);
  },
  load() {
    const { thing } = ashore("chair");
    const [, chair] = loadedWith(thing, (saved) =>
      Object.assign(saved, { tags: ["fitting", "walkableplatform"] }),
    );
    expect([...chair.tags]).toEqual([...thing.tags]);
  },
};

testEveryRoute("derivedTags", derivedTags);
