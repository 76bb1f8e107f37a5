import {
  Health,
  leakState,
  patchLeak,
  puncture,
  repairHull,
  resetHealth,
  Solid,
  setHealth,
  velocityOf,
} from "../../../server/sim/index.ts";
import { Collisions } from "../../../server/sim/mechanics/boats/collisions.ts";
import { Bumper } from "../../../server/sim/mechanics/hull/bumper.ts";
import { Hull } from "../../../server/sim/mechanics/hull/hull.ts";
import { Leak } from "../../../server/sim/mechanics/hull/leak.ts";
import {
  at,
  Cast,
  known,
  ORIGIN,
  pair,
  playTimeline,
  spawnBoat,
  spawnSailor,
  stage,
  stepWith,
} from "../stage.ts";
import { setVelocity } from "./motion.ts";

const ITEMS = {
  ...Object.fromEntries(
    ["wood_patch", "tape", "kelp_patch", "tree_jam", "boards", "log", "twigs", "cut_grass"].map((name) => [
      name,
      name,
    ]),
  ),
  kelp: "kelp_patch",
  treegrowth: "tree_jam",
  cutgrass: "cut_grass",
};

/** Punctures lie on this ring, clear of each other, of the centre and of the sectors' leaks. */
const PUNCTURE_RING_U = 1.3;
const PUNCTURE_STEP_DEG = 30;

function launch(world, given) {
  const boat = spawnBoat(world, given.boat);
  if (given.health !== undefined) setHealth(boat, given.health);
  if (given.health_buffer_aboard) world.spawn("pirate_hat", ORIGIN);
  const bumpers = [given.bumper ?? given.bumpers ?? []].flat().map((spec) => {
    const bumper = world.spawn("bare", at(spec.bearing_deg, boat.radius - 0.1));
    resetHealth(bumper, spec.health);
    bumper.add(Bumper, { shoreSafe: spec.shore_safe });
    return bumper;
  });
  return { boat, bumpers };
}

function collide(boat, other, contact) {
  const collisions = new Collisions();
  collisions.add(boat, other, contact);
  collisions.announce();
}

function hit(boat, { speed_u_per_s, course_deg, contact_bearing_deg, restitution = 0.75, obstacle }) {
  const { world } = boat;
  const normal = at(contact_bearing_deg, -1);
  const contact = { depth: 0, normal, arm: at(contact_bearing_deg, boat.radius), otherArm: normal };
  setVelocity(boat, speed_u_per_s, course_deg);
  if (obstacle === "shore") {
    world.tuning.boat.restitution = restitution;
    collide(boat, undefined, contact);
    return;
  }
  const rock = world.spawn("bare", at(contact_bearing_deg, boat.radius + 1));
  rock.add(Solid, { restitution: restitution ?? undefined });
  collide(boat, rock, contact);
  world.remove(rock);
}

const healthOf = (entity) => (entity.removed ? 0 : entity.get(Health).value);
const leakIn = (boat, sector) => boat.ridersWith(Leak).find((leak) => leak.get(Leak).sector === sector);

export const hull_collision = {
  play(given) {
    const { boat, bumpers } = launch(stage(), given);
    const hits = given.hits.map((blow) => {
      const before = { health: healthOf(boat), sectors: [...boat.get(Hull).sectors] };
      hit(boat, blow);
      const { sectors } = boat.get(Hull);
      const sector = sectors.findIndex((damage, index) => damage !== before.sectors[index]) + 1;
      const leak = leakIn(boat, sector);
      return {
        ...(bumpers[0] && { bumper_health: healthOf(bumpers[0]) }),
        health_loss: before.health - healthOf(boat),
        leak_index: sector || null,
        leak_damage: sectors[sector - 1] ?? null,
        leak_state: leak ? leakState(leak) : null,
        velocity_after_u_per_s: pair(velocityOf(boat)),
      };
    });
    return { hits };
  },
};

export const hull_timeline = {
  play(given) {
    const world = stage();
    const cast = new Cast(world, { events: ["death"] });
    let boat;
    let punctures = 0;
    const nameOf = (leak) => cast.nameOf(leak) ?? `sector${leak.get(Leak).sector}`;
    const leakNamed = (name) =>
      known("leak", Object.fromEntries(boat.ridersWith(Leak).map((leak) => [nameOf(leak), leak])), name);
    const walker = (who = "walker") => cast.get(who, () => spawnSailor(world));
    const using = (item, use) => {
      const supply = world.spawn(known("item", ITEMS, item), ORIGIN);
      use(supply);
      world.remove(supply);
    };

    return playTimeline(world, given, cast, {
      runTick: (tick, act) =>
        stepWith(world, () => {
          if (tick === 0) boat = cast.add("boat", launch(world, given).boat);
          act();
          setVelocity(boat, 0, 0);
        }),
      steps: {
        hit: (blow) => hit(boat, blow),
        puncture({ leak, size }) {
          const spot = at(punctures++ * PUNCTURE_STEP_DEG, PUNCTURE_RING_U);
          const made = puncture(boat, spot, known("size", { small_leak: "small", med_leak: "medium" }, size));
          if (made) cast.add(leak, made);
        },
        stand_on: ({ leak, who }) => walker(who).teleport(leakNamed(leak).position),
        step_off: ({ who }) => walker(who).teleport(ORIGIN),
        patch: ({ leak, item }) => using(item, (patch) => patchLeak(leakNamed(leak), patch)),
        repair: ({ item }) => using(item, (material) => repairHull(boat, material)),
      },
      row: () => ({
        health: healthOf(boat),
        is_leaking: boat.hasTag("is_leaking"),
        leaks: Object.fromEntries(boat.ridersWith(Leak).map((leak) => [nameOf(leak), leakState(leak)])),
      }),
    });
  },
};
