// What goes wrong with a map that loads is learnt by making its world and running it, so that a plugin's prefabs
// and a game's tuning count too.
import { convertPoint, WORLD } from "../../shared/frames.ts";
import { distance, type Point } from "../../shared/geometry.ts";
import { type Body, bodyAt, bodyInWorld, gapTo } from "../../shared/shape/body.ts";
import { contactOf, shoreContact } from "../../shared/shape/contact.ts";
import { overhangs } from "../../shared/shape/overhang.ts";
import { SNUG_U } from "../../shared/shape/sweep.ts";
import { encodeTiles } from "../../shared/terrain.ts";
import {
  Anchor,
  BathingPool,
  Boat,
  type Entity,
  Leak,
  Sail,
  SteeringWheel,
  WalkablePlatform,
  Winch,
  type World,
} from "../sim/index.ts";
import { Berth } from "../sim/mechanics/harbour/berth.ts";
import { Bumper } from "../sim/mechanics/hull/bumper.ts";
import { createWorld, platformsFirst, type Rules, type Simulation } from "../sim/simulation.ts";
import type { LoadedMap } from "./load.ts";
import type { Placement } from "./objects.ts";
import { Warnings } from "./warnings.ts";

/** The length of the trial: enough for a badly placed object to sink, drown or be pushed aside. */
const TRIAL_SECONDS = 2;

/** A boat that only touches something is nudged by less, and nobody would notice. */
const MOVED_U = 1;

const BOAT_GEAR = [SteeringWheel, Sail, Anchor, Winch, Leak, Bumper];

/** An object of the map in the trial world. For a berth, `entity` is what it put out. */
interface Made extends Placement {
  entity: Entity;
}

/** Warnings about all that would silently go wrong in a world made from a map. */
export function warningsOfTrialRun(loaded: LoadedMap, rules: Rules): string[] {
  const { map, placed, landTiles, width, height } = loaded;
  if (landTiles === 0) return ["the map has no land, so the server will refuse to run it"];
  const warnings = new Warnings();
  const world = createWorld({ ...rules, map: { ...map, objects: [] } });
  if (landTiles === width * height && world.hasPlugin("boats")) {
    warnings.add(
      'the map has no water: a tile is land unless it or its layer has a class or a "terrain" property that says otherwise',
    );
  }
  const made = spawnObjects(world, loaded, warnings);
  try {
    world.step();
    const labels = new Map(made.map(({ entity, label }) => [entity, label]));
    const faults = made.map((each) => faultAtStart(each, labels));
    for (const { label, position, object } of placed) {
      const fault = object ? undefined : faultOfSpawnPoint(world, position, labels);
      if (fault) warnings.add(`${label}: this spawn point ${fault}`);
    }
    for (const { label } of looseWalls(made))
      warnings.add(
        `${label}: this wall is in pieces that do not all stand on one deck, so it comes apart if a deck moves`,
      );
    world.run({ seconds: TRIAL_SECONDS });
    made.forEach(({ label, entity }, at) => {
      const fault = faults[at] ?? faultOnceRunning(entity);
      if (fault) warnings.add(`${label}: this ${entity.prefab} ${fault}`);
    });
    if (map.spawnPoints.length === 0 && !world.full) {
      const { platform, position } = world.join("trial");
      const rock = obstacleAt(world, platform, position);
      if (rock) warnings.add(`the map has no spawn point, and players appear inside ${nameOf(rock, labels)}`);
    }
  } catch (error) {
    warnings.add(`the world fails as soon as it starts: ${messageOf(error)}`);
  }
  return warnings.list();
}

/** A shaped entity, posed in the world. */
export interface PlacedShape {
  body: Body;
  isDeck: boolean;
}

/** The shapes of a map's new world before its first tick, with those that prefabs bring, such as a galleon's cabin. */
export function shapesOf(loaded: LoadedMap, rules: Rules): PlacedShape[] {
  const { map, landTiles, width, height } = loaded;
  // No world can be made without land, and such a map still gets its picture.
  const tiles = landTiles > 0 ? map.terrain.tiles : encodeTiles(width, height, () => "land");
  const world = createWorld({ ...rules, map: { ...map, terrain: { ...map.terrain, tiles }, objects: [] } });
  spawnObjects(world, loaded, new Warnings());
  return [...world.entities.values()]
    .filter((entity) => entity.geometry && !entity.inLimbo && !entity.hasTag("keelson:zone"))
    .map((entity) => ({ body: bodyInWorld(entity), isDeck: entity.hasTag("walkableplatform") }));
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Spawns in the server's order, up to the entity limit. Returns them in the map's order. */
function spawnObjects(world: Simulation, { map, placed }: LoadedMap, warnings: Warnings): Made[] {
  const labels = new Map(placed.map(({ object, label }) => [object, label]));
  const entities = new Map<Placement["object"], Entity>();
  for (const object of platformsFirst(world, map)) {
    const label = labels.get(object);
    try {
      const entity = world.spawn(object.prefab, object);
      const berth = entity.find(Berth);
      const supplied = berth && world.entity(berth.issued[0] ?? null);
      if (berth && !supplied)
        warnings.add(
          `${label}: this berth puts out no ${berth.supplies}: a deck is in its way, or the world is near its entity limit`,
        );
      else entities.set(object, supplied ?? entity);
    } catch (error) {
      warnings.add(`${label}: no world can be made with this ${object.prefab}: ${messageOf(error)}`);
    }
    if (!world.full) continue;
    warnings.add(
      `${label}: with this ${object.prefab} the map reaches the entity limit of ${world.tuning.limits.entities}, so nobody can join; remove objects or raise tuning.limits.entities`,
    );
    break;
  }
  return placed.flatMap((placement) => {
    const entity = entities.get(placement.object);
    return entity ? [{ ...placement, entity }] : [];
  });
}

/** A piece of each wall whose pieces stand on different things. */
function looseWalls(made: Made[]): Made[] {
  const firsts = new Map<object, Made>();
  const loose = new Set<Made>();
  for (const each of made) {
    if (!each.piece) continue;
    const first = firsts.get(each.piece.whole) ?? each;
    firsts.set(each.piece.whole, first);
    if (first.entity.platform !== each.entity.platform) loose.add(first);
  }
  return [...loose];
}

function faultAtStart({ entity, position, object }: Made, labels: Map<Entity, string>): string | undefined {
  const { world, radius } = entity;
  const onLand = world.terrain.isLand(position);
  if (entity.has(Boat) && onLand) return "is on land, so it runs aground";
  if (entity.removed || entity.inLimbo) return undefined;

  const moved = distance(entity.position, position);
  if (moved > MOVED_U) {
    const deck = world.platformAt(position);
    if (entity.hasTag("character") && deck?.hasTag("walkableplatform_full"))
      return `is over the capacity of ${nameOf(deck, labels)}, so it is put elsewhere`;
    const bodies = [world.space.platforms, world.space.solids].flatMap((index) =>
      index.near(position, radius),
    );
    const placed = bodyAt(entity, position, object?.rotation);
    const body = bodies.find((each) => each !== entity && contactOf(placed, each, MOVED_U));
    const shore = shoreContact(world.terrain, placed) && "the shore or the map's edge";
    const cause = body ? nameOf(body, labels) : shore;
    return `${cause ? `overlaps ${cause}, so it ` : ""}is moved by ${moved.toFixed(1)} u`;
  }
  if (entity.has(Boat) && (shoreContact(world.terrain, entity)?.depth ?? 0) > 0)
    return "has no room to float, so it is stuck in the shore";
  if (entity.has(WalkablePlatform)) return undefined;
  if (entity.hasTag("keelson:zone"))
    return entity.hasTag("keelson:gate") && entity.platform?.has(Boat)
      ? `rides ${nameOf(entity.platform, labels)}, which is on top of it, so it cannot send that boat`
      : undefined;

  const boat = entity.platform?.has(Boat) ? entity.platform : undefined;
  if (boat && entity.prefab === "sea_stack") return `rides ${nameOf(boat, labels)}, which is on top of it`;
  if (boat && entity.hasTag("solid") && overhangs(entity, boat))
    return `crosses the rim of ${nameOf(boat, labels)}, so that cannot move`;
  if (entity.hasTag("drowning")) return "is in the water, so it drowns";
  if (entity.hasTag("floating"))
    return `is in the water, so it washes away after ${world.tuning.sinking.flotsamSeconds} s`;
  if (BOAT_GEAR.some((gear) => entity.has(gear)) && !boat) return "is on no boat, so it does nothing";
  const isForPlayers = entity.hasTag("fitting") || entity.hasTag("cansit") || entity.has(BathingPool);
  if (isForPlayers && !onLand && !entity.platform) return "stands in open water, with no deck under it";
  // Round obstacles crowd a deck by design, as a mast does the things at its foot.
  const rock = entity.hasTag("solid") ? undefined : obstacleAt(world, entity.platform, position);
  return rock && (!entity.platform || rock.geometry) ? `is inside ${nameOf(rock, labels)}` : undefined;
}

function faultOnceRunning(entity: Entity): string | undefined {
  if (entity.hasTag("drowning")) return "drowns as soon as the world starts";
  if (entity.removed || entity.hasTag("dead")) return "is lost as soon as the world starts";
  return entity.prefab === "player"
    ? 'belongs to nobody: the class for where players start is "spawn"'
    : undefined;
}

function faultOfSpawnPoint(world: Simulation, point: Point, labels: Map<Entity, string>): string | undefined {
  const deck = world.platformAt(point);
  if (!deck && !world.terrain.isLand(point)) return "is in the water, so players appear on the nearest shore";
  if (deck?.hasTag("walkableplatform_full"))
    return `is on ${nameOf(deck, labels)}, which has no room for a player`;
  const rock = obstacleAt(world, deck, point);
  return rock && `is inside ${nameOf(rock, labels)}`;
}

function obstacleAt(world: World, deck: Entity | undefined, point: Point): Entity | undefined {
  const near = deck ? deck.riders : world.space.solids.near(point, SNUG_U);
  // A point on the joint between two pieces of a wall is inside neither, so the outline counts too.
  return near.find((each) => each.hasTag("solid") && gapTo(each, convertPoint(point, WORLD, deck)) < SNUG_U);
}

const nameOf = (entity: Entity, labels: Map<Entity, string>): string =>
  `the ${entity.prefab}${labels.has(entity) ? ` that is ${labels.get(entity)}` : ""}`;
