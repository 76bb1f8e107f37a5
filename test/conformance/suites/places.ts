import {
  BathingPool,
  Burnable,
  bathersOf,
  cagedIn,
  eject,
  enterPool,
  extinguish,
  harvest,
  ignite,
  leavePool,
  Occupiable,
  Occupier,
  putInCage,
  release,
  Sittable,
  setOccupantType,
  setPoolCapacity,
  sittersOf,
  startOccupy,
  whyNotCage,
} from "../../../server/sim/index.ts";
import { Item } from "../../../server/sim/mechanics/items/item.ts";
import { at, Cast, ORIGIN, pair, playSequence, point, stage, tagsAmong } from "../stage.ts";

export const sittable = {
  play(given) {
    const world = stage();
    const cast = new Cast(world, {
      tags: ["cansit"],
      events: ["becomesittable", "becomeunsittable", "sittableonfire"],
    });
    const seat = cast.add("seat", world.spawn("bare", ORIGIN));
    if (given.burnable) seat.add(Burnable, { seconds: null });
    // A bare entity cannot walk, so it does not answer an ejection.
    const sitter = (who) => cast.get(who, () => world.spawn("bare", ORIGIN));

    const steps = {
      add_component: () => seat.add(Sittable),
      remove_component: () => seat.drop(Sittable),
      sit: ({ who }) => void startOccupy(sitter(who), seat),
      vacate: () => void sittersOf(seat).map((each) => release(each, "left")),
      eject: () => eject(seat),
      is_occupied: () => sittersOf(seat).length > 0,
      is_occupied_by: ({ who }) => who !== null && sittersOf(seat).includes(sitter(who)),
      remove_entity: ({ who }) => world.remove(sitter(who)),
      // The recordings fired the event with no fire behind it.
      ignite() {
        ignite(seat);
        extinguish(seat);
      },
    };
    return playSequence(given, cast, steps, () => ({
      occupier: cast.nameOf(sittersOf(seat)[0]),
      tags: tagsAmong(seat, ["cansit"]),
    }));
  },
};

const isCageTag = (tag) => tag === "occupied" || tag.endsWith("_occupiable");

export const occupiable = {
  play(given) {
    const logs = (what) => (_, creature) =>
      cast.log(`hook:host.${what}${creature ? `(${cast.nameOf(creature)})` : ""}`);
    const cageHooks = {
      onOccupied: logs("onoccupied"),
      onEmptied: logs("onemptied"),
      onPerish: logs("onperish"),
    };
    const creatureHooks = { onOccupied: (creature) => cast.log(`hook:${cast.nameOf(creature)}.onoccupied`) };
    const world = stage({
      prefabs: [
        { name: "host", hooks: [Occupiable.hooks(cageHooks)], build: (host) => host.add(Occupiable) },
        { name: "creature", hooks: [Occupier.hooks(creatureHooks)], build: () => {} },
      ],
    });
    const cast = new Cast(world, { tags: isCageTag, events: ["enterlimbo", "exitlimbo", "onremove"] });
    const host = cast.add("host", world.spawn("host", ORIGIN));
    for (const [name, { tag, occupier, carriable }] of Object.entries(given.creatures)) {
      const creature = cast.add(name, world.spawn("creature", ORIGIN));
      if (tag) creature.addTag(tag);
      if (occupier) creature.add(Occupier);
      if (carriable) creature.add(Item);
    }

    const steps = {
      set_type: ({ type }) => setOccupantType(host, type ?? null),
      can_occupy: ({ who }) => !whyNotCage(host, cast.get(who)),
      occupy: ({ who }) => !putInCage(host, cast.get(who)),
      is_occupied: () => cagedIn(host) !== undefined,
      harvest: () => cast.nameOf(harvest(host)),
      perish: ({ who }) => cast.get(who).emit("perished"),
      remove_entity: ({ who }) => world.remove(cast.get(who)),
      remove_component: () => host.drop(Occupiable),
    };
    return playSequence(given, cast, steps, () => ({
      occupant: host.has(Occupiable) ? cast.nameOf(cagedIn(host)) : null,
      tags: [...host.tags].filter(isCageTag).sort(),
    }));
  },
};

export const bathingpool = {
  play(given) {
    const logs = (what) => (_, bather) => cast.log(`hook:${what}(${cast.nameOf(bather)})`);
    const logging = {
      name: "pool",
      hooks: [BathingPool.hooks({ onStartBathing: logs("start"), onStopBathing: logs("stop") })],
      build: (pool) => pool.add(BathingPool, { radius: given.pool_radius_u, capacity: given.max_occupants }),
    };
    const world = stage({ prefabs: [logging] });
    const cast = new Cast(world, { events: ["ms_enterbathingpool", "ms_leavebathingpool"] });
    const pool = world.spawn("pool", point(given.pool_xz ?? [0, 0]));
    const bather = (who) => cast.get(who, () => world.spawn("bare", ORIGIN));
    let offered;
    world.observe((_, event, data) => {
      if (event === "ms_enterbathingpool") offered = data.dest;
    });

    const steps = {
      enter({ who, bearing_deg, distance_u, radius_u = given.bather_radius_u, refuses = false }) {
        const entrant = bather(who);
        entrant.radius = radius_u;
        entrant.moveTo(at(bearing_deg, distance_u, pool));
        entrant.setTag("busy", refuses);
        const refusal = enterPool(pool, entrant);
        // The original game names no other reason.
        const reason = refusal === "NOSPACE" ? refusal : null;
        return { ok: !refusal, reason, spot_xz: refusal ? null : pair(offered) };
      },
      leave: ({ who }) => leavePool(pool, bather(who)),
      interrupt: ({ who }) => release(bather(who), "interrupted"),
      is_occupant: ({ who }) => bathersOf(pool).includes(bather(who)),
      set_max: ({ max }) => setPoolCapacity(pool, max ?? null),
      remove_entity: ({ who }) => world.remove(bather(who)),
      remove_component: () => pool.drop(BathingPool),
    };
    return playSequence(given, cast, steps, () => ({
      occupants: bathersOf(pool).map((each) => cast.nameOf(each)),
    }));
  },
};
