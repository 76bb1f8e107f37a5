import { Boat, Drownable, Occupiable, shapeOf, WalkablePlatform, Walker } from "../../server/sim/index.ts";
import { Inventory } from "../../server/sim/mechanics/items/inventory.ts";
import { KnownLocations } from "../../server/sim/mechanics/locations/locations.ts";
import { Mast } from "../../server/sim/mechanics/sails/mast.ts";
import { Sockets } from "../../server/sim/mechanics/seats/sockets.ts";
import { savedForm } from "../../server/sim/saves/save.ts";
import { gapFrom, overlap, whyNotAfloat } from "./geometry.ts";
import {
  fixedStays,
  glimpse,
  nobodyThroughObstacles,
  nobodyThroughWalls,
  velocityIsTravel,
} from "./motion-checks.ts";
import { tagsAgree } from "./tag-checks.ts";

// Each check looks at one entity and says what is wrong with it. They read the state, and work out their own geometry.

const SLACK_U = 1e-4;

/** A shape's seams are closed, so a point may be this far from all of its polygons and still on it. */
const SEAM_U = 0.002;
const RIDES_NOTHING = [
  "ignorewalkableplatforms",
  "activeprojectile",
  "flying",
  "FX",
  "DECOR",
  "herd",
  "airborne",
  "drowning",
];

/** The most ticks that each may last with no command in between, with a little to spare. */
const LONGEST = Object.entries({ hopping: 120, leaping: 30, rowing: 14, heaving: 9, drowning: 215 });
const LONGEST_SINKING = 120;

const gap = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.z - b.z) ** 2);
const ridesNothing = (entity) => RIDES_NOTHING.some((tag) => entity.hasTag(tag));
const isDue = (entity, sweepTicks) => (entity.id + entity.world.tick) % sweepTicks === 0;
const isLive = (entity) => !entity.removed && entity.world.entities.get(entity.id) === entity;

function within(frame, { x, z }) {
  const [cos, sin] = [Math.cos(frame.rotation), Math.sin(frame.rotation)];
  return { x: frame.x + x * cos - z * sin, z: frame.z + x * sin + z * cos };
}

function onePlaceEach(entity) {
  for (const occupant of entity.occupants) {
    if (occupant.occupying?.host !== entity) return `lists ${occupant}, whose place is elsewhere`;
  }
  const place = entity.occupying;
  if (!place) return;
  if (place.host.occupants.filter((each) => each === entity).length !== 1)
    return "is not listed once by its host";
  if (entity.inLimbo && !(entity.platform?.inLimbo && place.host.inLimbo))
    return "holds a place while out of the world";
}

function oneHolderEach(entity) {
  const place = entity.occupying;
  if (!place) return;
  for (const other of place.host.occupants) {
    if (other === entity) continue;
    const { slot, spot } = other.occupying;
    if (slot !== null && slot === place.slot) return `shares a slot with ${other}`;
    if (spot && place.spot && gap(spot, place.spot) < entity.radius + other.radius)
      return `shares a spot with ${other}`;
  }
}

function pinnedInPlace(entity) {
  if (!entity.occupying) return;
  const { host, slot, spot } = entity.occupying;
  if (entity.platform !== host && entity.platform !== host.platform)
    return `is in another frame than ${host}`;
  if (entity.hasTag("leaping") || (slot === null && spot === null)) return;
  const offset = spot ?? host.find(Sockets)?.sockets.find(({ name }) => name === slot) ?? { x: 0, z: 0 };
  if (gap(entity, entity.platform === host ? offset : within(host, offset)) > SLACK_U)
    return `has slipped off ${host}`;
}

/** A berth's list and a boat's recent contacts are left out: they keep bare ids, and drop the dead ones when next read. */
function nothingDangles(entity, { sweepTicks }) {
  const { world, platform, holder, occupying } = entity;
  for (const other of [platform, holder, occupying?.host])
    if (other && !isLive(other)) return `refers to ${other}`;
  for (const other of entity.occupants) if (!isLive(other)) return `hosts ${other}`;
  for (const other of entity.riders)
    if (!isLive(other) || other.platform !== entity) return `carries ${other}`;
  for (const other of entity.held) if (!isLive(other) || other.holder !== entity) return `holds ${other}`;
  if (!isDue(entity, Math.min(sweepTicks, 5))) return;
  for (const component of entity.components) {
    const data = entity.get(component);
    let ids;
    if (component === Occupiable) ids = [data.occupant];
    else if (component === Inventory) ids = [data.hand];
    else if (component === Walker) ids = [data.hop?.deck ?? null];
    else if (component === Mast) ids = data.heaves.map(({ hauler }) => hauler);
    else if (component === KnownLocations) ids = data.locations.map((location) => location.platform);
    else continue;
    for (const id of ids)
      if (id !== null && !world.entities.has(id)) return `has the dead id ${id} in ${component.name}`;
  }
}

function isFiniteThroughout(value) {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value === "object") for (const key in value) if (!isFiniteThroughout(value[key])) return false;
  return true;
}

function numbersAreFinite(entity, { sweepTicks }) {
  if (!Number.isFinite(entity.x + entity.z + entity.rotation + entity.radius))
    return "has a pose that is not finite";
  if (!isDue(entity, sweepTicks)) return;
  for (const component of entity.components) {
    const data = entity.get(component);
    if (!isFiniteThroughout(data)) return `has a number that is not finite in ${component.name}`;
  }
}

function nobodyStranded(entity) {
  if (entity.platform || entity.inLimbo || entity.occupying || !entity.has(Drownable)) return;
  const excused = [...RIDES_NOTHING, "invincible", "amphibious", "leaping"].some((tag) => entity.hasTag(tag));
  if (!excused && !entity.world.terrain.isLand(entity)) return "stands on water";
}

/** A sitter may be under a table, and one for whom there was no room stays where it is. */
function nobodyOverlapped(entity, { solids }) {
  if (!entity.has(Walker) || entity.inLimbo || entity.get(Walker).wedged) return;
  const { host, slot = null } = entity.occupying ?? {};
  if (slot !== null || entity.hasTag("airborne") || entity.hasTag("leaping")) return;
  for (const solid of solids) {
    if (solid === entity || solid === host || solid.platform !== entity.platform) continue;
    if (gap(solid, entity) < solid.radius + entity.radius && gapFrom(solid, entity) < entity.radius - SLACK_U)
      return `overlaps ${solid}`;
  }
}

function hullsApart(boat, { platforms, rocks }) {
  if (!boat.has(Boat)) return;
  if (boat.get(Boat).brakes.includes("grounded"))
    return boat.hasTag("dead") || boat.hasTag("invincible") ? undefined : "is aground, and alive";
  for (const bodies of [platforms, rocks])
    for (const body of bodies) if (body !== boat && overlap(boat, body, SLACK_U)) return `overlaps ${body}`;
  return whyNotAfloat(boat, SLACK_U);
}

function membershipFollowsGeometry(entity, { platforms }) {
  const { platform } = entity;
  if (platform?.inLimbo) return entity.inLimbo ? undefined : `is in the world aboard stowed ${platform}`;
  if (entity.inLimbo || entity.hasTag("walkableplatform")) return platform && `rides ${platform}`;
  if (entity.occupying || entity.hasTag("leaping")) return;
  if (platform) {
    if (ridesNothing(entity)) return `rides ${platform} despite its tags`;
    return gapFrom(platform, entity, { x: 0, z: 0, rotation: 0 }) > (shapeOf(platform) ? SEAM_U : SLACK_U)
      ? `rides ${platform} from outside`
      : undefined;
  }
  // An obstacle that rides nothing stays where it is when a deck passes under it.
  if (entity.hasTag("solid")) return;
  // A shape whose centre is in a hollow, such as two piers, is not taken aboard by what passes through that.
  if (shapeOf(entity) && gapFrom(entity, entity) > -0.01) return;
  for (const deck of platforms)
    if (gap(entity, deck) < deck.radius && gapFrom(deck, entity) < -SLACK_U && !ridesNothing(entity))
      return `is over ${deck} but not on it`;
}

function noDeckOverCapacity(deck) {
  const capacity = deck.find(WalkablePlatform)?.capacity ?? null;
  if (capacity === null || deck.inLimbo) return;
  const crew = deck.riders.filter((rider) => rider.has(Walker)).length;
  if (crew > capacity) return `carries ${crew}, and has room for ${capacity}`;
}

function nobodyBusyForEver(entity, { busySince }) {
  const { tick } = entity.world;
  const longest = entity.has(Walker)
    ? Math.max(0, ...LONGEST.filter(([tag]) => entity.hasTag(tag)).map(([, ticks]) => ticks))
    : entity.has(Boat) && entity.hasTag("dead") && LONGEST_SINKING;
  if (!longest) return void busySince.delete(entity);
  const state = `${longest} ${entity.teleports}`;
  if (busySince.get(entity)?.state !== state) busySince.set(entity, { state, tick });
  if (tick - busySince.get(entity).tick > longest)
    return `has been ${[...entity.tags]} for over ${longest} ticks`;
}

function savedFormIsFresh(entity, { sweepTicks }) {
  if (!isDue(entity, sweepTicks)) return;
  const cached = savedForm(entity);
  entity.saved = undefined;
  const fresh = savedForm(entity).text;
  entity.saved = cached;
  if (cached.text !== fresh) return `changed unnoticed, from ${cached.text} to ${fresh}`;
}

/** These hold whatever a plugin does. */
const ALWAYS = [
  numbersAreFinite,
  nothingDangles,
  onePlaceEach,
  savedFormIsFresh,
  tagsAgree,
  noDeckOverCapacity,
  membershipFollowsGeometry,
];

const CHECKS = [
  numbersAreFinite,
  nothingDangles,
  onePlaceEach,
  oneHolderEach,
  pinnedInPlace,
  noDeckOverCapacity,
  tagsAgree,
  nobodyStranded,
  nobodyOverlapped,
  hullsApart,
  membershipFollowsGeometry,
  nobodyBusyForEver,
  savedFormIsFresh,
  velocityIsTravel,
  fixedStays,
  nobodyThroughObstacles,
  nobodyThroughWalls,
];

/** Each of these gives an entity a new place or a new velocity at a stroke. */
const JOLTS = new Set(["on_collide", "spawned", "teleported", "frame_changed", "grounded"]);

export class Invariants {
  #busySince = new WeakMap();
  #sweepTicks;
  #meddled;
  #last = { world: undefined, tick: 0, glimpses: new Map() };
  #jolted = new Set();

  /**
   * Reading all of every entity's data costs as much as all the rest, so a long run may take `sweepTicks` to go round them.
   * `meddled` leaves out what a plugin is free to break, as by moving a sitter or putting one hull inside another.
   */
  constructor({ sweepTicks = 1, meddled = false } = {}) {
    this.#sweepTicks = sweepTicks;
    this.#meddled = meddled;
  }

  /** Call when a command has worked on an entity, which may rightly keep it busy for longer. */
  excuse(entity) {
    this.#busySince.delete(entity);
  }

  /** The first thing wrong with a world between two ticks, or undefined. Motion is judged if it saw the tick before. */
  check(world) {
    const last = this.#last;
    if (last.world !== world) world.observe((entity, event) => JOLTS.has(event) && this.#jolted.add(entity));
    const scene = {
      platforms: [],
      rocks: [],
      solids: [],
      busySince: this.#busySince,
      sweepTicks: this.#sweepTicks,
      before: last.world === world && last.tick === world.tick - 1 ? last.glimpses : new Map(),
      meddled: this.#meddled,
      jolted: this.#jolted,
    };
    this.#jolted = new Set();
    this.#last = { world, tick: world.tick, glimpses: new Map() };
    for (const entity of world.entities.values()) {
      if (entity.inLimbo) continue;
      const seen = glimpse(entity);
      if (seen) this.#last.glimpses.set(entity, seen);
      if (entity.hasTag("solid")) scene.solids.push(entity);
      if (entity.platform) continue;
      if (entity.hasTag("walkableplatform")) scene.platforms.push(entity);
      else if (entity.hasTag("solid")) scene.rocks.push(entity);
    }
    for (const entity of world.entities.values()) {
      for (const check of this.#meddled ? ALWAYS : CHECKS) {
        const fault = check(entity, scene);
        if (fault) return `${check.name}: ${entity} ${fault}`;
      }
    }
  }
}
