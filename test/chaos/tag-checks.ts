import {
  Anchor,
  Boat,
  Drag,
  Drownable,
  Health,
  Occupiable,
  Sail,
  Sittable,
  Solid,
  SteeringWheel,
  WalkablePlatform,
  Walker,
  Winch,
} from "../../server/sim/index.ts";
import { Hull } from "../../server/sim/mechanics/hull/hull.ts";
import { Leak } from "../../server/sim/mechanics/hull/leak.ts";
import { Item } from "../../server/sim/mechanics/items/item.ts";
import { Mast } from "../../server/sim/mechanics/sails/mast.ts";
import { Sockets } from "../../server/sim/mechanics/seats/sockets.ts";
import { Leap } from "../../server/sim/mechanics/walking/leap.ts";

const count = (entities, tag) => entities.filter((entity) => entity.hasTag(tag)).length;
const isHeld = (host, slot) => host.occupants.some(({ occupying }) => occupying.slot === slot);

function seatsOf(seat) {
  const names = (seat.find(Sockets)?.sockets ?? []).filter(({ pose }) => pose).map(({ name }) => name);
  return names.length > 0 ? names : [""];
}

/** For each component, the tags that its data implies. */
const IMPLIED = new Map([
  [Solid, () => ({ solid: true })],
  [Leap, () => ({ leaping: true })],
  [Health, ({ value }) => ({ dead: value === 0 })],
  [
    Drownable,
    ({ shore }, victim, meddled) => ({
      drowning: meddled
        ? [...(victim.timers?.keys() ?? [])].some(({ name }) => name.startsWith("drownable."))
        : shore !== null || victim.hasTag("washed_ashore"),
    }),
  ],
  [Leak, ({ patch }) => ({ boat_leak: !patch, boat_repaired_patch: !!patch })],
  [
    SteeringWheel,
    (_, wheel) => ({
      steeringwheel: true,
      ...(!wheel.has(Occupiable) && { occupied: isHeld(wheel, "helm") }),
    }),
  ],
  [
    Occupiable,
    ({ type, occupant }, cage) => ({
      ...(!cage.has(SteeringWheel) && { occupied: occupant !== null }),
      ...(type && { [`${type}_occupiable`]: occupant === null }),
    }),
  ],
  [Hull, ({ decaySeconds, draining }) => ({ is_leaking: decaySeconds > 0 || draining === true })],
  [Item, (_, item) => (item.platform || item.inLimbo ? { floating: false, salvage: false } : {})],
  [
    Walker,
    ({ hop }, walker) => ({
      character: true,
      hopping: hop !== null,
      airborne: hop?.windUp === 0,
      steeringboat: walker.occupying?.kind.name === "wheel",
      leaping: walker.has(Leap),
      ...(walker.occupying?.kind.name !== "mast" && { heaving: false }),
    }),
  ],
  [
    WalkablePlatform,
    ({ capacity, closed }, platform) => ({
      walkableplatform: true,
      walkableplatform_full: closed || (capacity !== null && count(platform.riders, "character") >= capacity),
    }),
  ],
  [
    Boat,
    ({ vx, vz, brakes }, boat) => ({
      ...(brakes.length > 0 && { halted: true }),
      ...(vx ** 2 + vz ** 2 > 0 && { halted: false }),
      ...(count(boat.riders, "player") > 0 && { drifting: false }),
      ...(!boat.isAwake(Boat) && { boat_moving: vx ** 2 + vz ** 2 > 0, boat_turning: false }),
    }),
  ],
  [
    Sittable,
    (_, seat) => ({
      cansit: !seat.hasTag("burnt") && seatsOf(seat).some((slot) => !isHeld(seat, slot)),
    }),
  ],
  [
    Anchor,
    ({ state }, anchor) => ({
      anchor_raised: state !== "down",
      anchor_lowered: state === "down",
      anchor_transitioning: state === "moving" && anchor.isAwake(Anchor),
    }),
  ],
  [
    Mast,
    (_, mast) => {
      const { openness } = mast.get(Sail);
      return { sail_open: openness === 1, sail_closed: openness === 0, sail_transitioning: openness % 1 > 0 };
    },
  ],
  [
    Winch,
    ({ line, motion }, winch) => ({
      winch_ready: line === 0 && motion === "still" && winch.held.length === 0 && !winch.hasTag("burnt"),
    }),
  ],
]);

export function tagsAgree(entity, { meddled }) {
  if (entity.has(Anchor)) {
    // A game may give a raised anchor drag of its own.
    const [down, drags] = [entity.hasTag("anchor_lowered"), entity.has(Drag)];
    if (down !== drags && (down || !meddled)) return down ? "is lowered with no drag" : "drags while raised";
  }
  for (const component of entity.components) {
    const data = entity.get(component);
    const implied = IMPLIED.get(component)?.(data, entity, meddled);
    for (const tag in implied) {
      if (entity.hasTag(tag) !== implied[tag]) return `${implied[tag] ? "lacks" : "has"} the tag ${tag}`;
    }
  }
}
