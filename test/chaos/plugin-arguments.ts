import * as sim from "../../server/sim/index.ts";
import { Mast } from "../../server/sim/mechanics/sails/mast.ts";
import { Sockets } from "../../server/sim/mechanics/seats/sockets.ts";
import { box, randomShape } from "../shared/shape/slow.ts";
import { ARENA } from "./arena.ts";
import { Alarm, chaosPlugin, PLACES, Purse, Score } from "./plugin.ts";
import { junk, oddNumber, valueFor } from "./values.ts";

// An argument for each name that a parameter of the public API has. Each takes the scene of one call:
// its `world`, its `random`, and the arguments made so far in `given`.

export const COMPONENTS = [...Object.values(sim).filter((each) => each?.data && "slot" in each), Purse];

const BARE = { plugins: [chaosPlugin], map: { ...ARENA, objects: [] } };
const oneOf =
  (...choices) =>
  ({ random }) =>
    random.pick(choices);
const number =
  (least, most) =>
  ({ random }) =>
    random.next() < 0.2 ? oddNumber(random) : random.between(least, most);
const whole = (least, most) => (scene) => Math.round(number(least, most)(scene));
const flag = oneOf(true, false);
const angle = number(-7, 7);
const vector = (scene) => ({ x: number(-3, 3)(scene), z: number(-3, 3)(scene) });
const data = (schema, { random, world }) => valueFor(schema, random, world, random.pick([0, 0, 0.15]));
const anyOf = ({ world, random }, fits = () => true) =>
  random.pick([...world.entities.values()].filter(fits));

/** An object with some of these parts, of which one may be junk. */
const some = (parts) => (scene) =>
  Object.fromEntries(
    Object.entries(parts)
      .filter(() => scene.random.next() < 0.5)
      .map(([key, make]) => [key, scene.random.next() < 0.1 ? junk(scene.random) : make(scene)]),
  );

/** Mostly close to the entity that the call is about. */
function point(scene) {
  const { random, given } = scene;
  const about = (random.next() < 0.6 && given.find((each) => each?.position)) || anyOf(scene);
  const near = sim.polar(about?.position ?? { x: 0, z: 0 }, random.between(0, 7), random.pick([0, 1, 3, 6]));
  return random.next() < 0.1 ? { ...near, [random.pick(["x", "z"])]: oddNumber(random) } : near;
}

const pose = (scene) => ({ ...point(scene), rotation: angle(scene) });

function spawned(scene, prefab, world = scene.world) {
  const near = anyOf(scene, (each) => ARENA.terrain.bounds.maxX > Math.hypot(each.x, each.z));
  return world.spawn(prefab, sim.polar(near?.position ?? { x: 0, z: 0 }, scene.random.between(0, 7), 1));
}

function removed(scene, prefab) {
  const entity = spawned(scene, prefab);
  scene.world.remove(entity);
  return entity;
}

/** Mostly an entity that suits, made if there is none; else one of another kind, or stowed, removed or foreign. */
const entity =
  (component, ...prefabs) =>
  (scene) => {
    const { random, given } = scene;
    const [roll, prefab] = [random.next(), random.pick(prefabs)];
    if (roll < 0.02) return spawned(scene, prefab, sim.createWorld(BARE));
    if (roll < 0.06) return removed(scene, prefab);
    const suits = (each) => !component || each.has(component);
    if (roll < 0.12) {
      const stowed = anyOf(scene, (each) => each.inLimbo && suits(each)) ?? spawned(scene, prefab);
      if (!stowed.inLimbo) sim.stow(stowed);
      return stowed;
    }
    if (roll < 0.15 && given.length > 0) return given[0];
    const fits = roll < 0.3 ? undefined : (each) => suits(each) && !each.inLimbo;
    return anyOf(scene, fits) ?? spawned(scene, prefab);
  };

const anything = entity(undefined, "blank", "chair", "raft", "deckhand", "bird", "cage");
const character = entity(sim.Walker, "deckhand", "otter");
const platform = entity(sim.WalkablePlatform, "raft", "ferry", "deck");
const seat = entity(sim.Sittable, "chair", "bench");
const item = entity(sim.Item, "oar", "boards");
const blank = (scene) => (scene.random.next() < 0.6 ? spawned(scene, "blank") : anything(scene));
const placed = (scene) =>
  (scene.random.next() < 0.6 && anyOf(scene, (each) => each.occupying)) || character(scene);

function component({ random, given: [owner] }) {
  const own = COMPONENTS.filter((each) => owner.has?.(each));
  return (random.next() < 0.6 && random.pick(own)) || random.pick(COMPONENTS);
}

const FREE_TAGS = ["busy", "flying", "DECOR", "amphibious", "invincible", "no_rim", "bird", "expert_sailor"];
const tag = ({ world, random, given: [owner] }) =>
  random.pick(random.pick([FREE_TAGS, [...world.registry.tags], [...(owner.tags ?? []), "INLIMBO"]]));

const placeKind = (scene) =>
  scene.random.pick([...PLACES, anyOf(scene, (each) => each.occupying)?.occupying.kind ?? PLACES[0]]);
const slot = oneOf("", "seat", "helm", "top");
const occupyPose = oneOf(...sim.OCCUPY_POSES);

function claim(scene) {
  return {
    kind: placeKind(scene),
    host: anything(scene),
    ...some({ slot, spot: vector, pose: occupyPose })(scene),
  };
}

function eventData(scene) {
  const other = anything(scene);
  const place = anyOf(scene, (each) => each.occupying)?.occupying;
  const hit = { ...point(scene), speed: number(0, 10)(scene), alignment: 1, other: null };
  const on = scene.random.pick(["deck", "land", "water"]);
  const all = {
    ...place,
    ...hit,
    from: other,
    held: other,
    deck: other,
    by: other,
    on,
    place,
    cause: "left",
  };
  return scene.given[1]?.startsWith?.("tag_") ? tag(scene) : all;
}

function actionArgs(scene) {
  const action = scene.world.registry.actions.get(scene.given[1]);
  const target = action?.target && anyOf(scene, (each) => !action.target.whyNot(each));
  return target ? { target: target.id } : scene.random.pick([{}, point(scene), { item: "oar" }]);
}

function spawnOptions(scene) {
  const schema = scene.world.registry.prefabs.get(scene.given[1])?.properties;
  const properties = (scene) => (schema ? data(schema, scene) : { tags: [tag(scene)], name: "named" });
  return { ...point(scene), ...some({ rotation: angle, properties })(scene) };
}

function polygons({ random }) {
  const roll = random.next();
  if (roll < 0.1) return undefined;
  const sound = randomShape(random, random.pick([1, 4, 10]));
  return roll < 0.8
    ? sound
    : [...sound, random.pick([box(0, 0, oddNumber(random), 1), junk(random), [...sound[0], ...sound[0]]])];
}

const named = () => ({ name: "unlisted", data: sim.z.object({}), build() {}, run() {} });
const key = (table) => (scene) => scene.random.pick([...scene.world.registry[table].keys()]);
const each = (names, make) => Object.fromEntries(names.split(" ").map((name) => [name, make]));

/** By a parameter's name or, where that is not enough, by `function:parameter`. */
export const ARGUMENTS = {
  ...each("entity holder outer inner Entity", anything),
  ...each("character actor sailor raiser entrant carrier", character),
  ...each(
    "bather release:character lockPlace:character unlockPlace:character steerAt:sailor steerHeading:sailor amendPlace:character giveUpPlace:character",
    placed,
  ),
  ...each("platform deck", platform),
  ...each("seat startOccupy:host setSockets:entity", seat),
  ...each("fitting person buildBoat:boat", blank),
  ...each("setHealth:entity changeHealth:entity", entity(sim.Health, "raft")),
  ...each("ignite:entity extinguish:entity", entity(sim.Burnable, "chair")),
  ...each("item tool", item),
  host: (scene) => anyOf(scene, (each) => each.occupying)?.occupying.host ?? anything(scene),
  onto: (scene) => (scene.random.next() < 0.3 ? undefined : platform(scene)),
  anchor: entity(sim.Anchor, "anchor"),
  boat: entity(sim.Boat, "boat", "raft", "galleon", "plank_raft"),
  cage: entity(sim.Occupiable, "cage"),
  creature: entity(sim.Occupier, "bird"),
  leak: entity(sim.Leak, "boat_leak"),
  mast: entity(Mast, "mast", "malbatross_mast"),
  material: entity(sim.Repairer, "boards"),
  patch: entity(sim.Patch, "wood_patch", "kelp_patch"),
  pool: entity(sim.BathingPool, "hot_spring"),
  wheel: entity(sim.SteeringWheel, "steering_wheel"),
  winch: entity(sim.Winch, "winch"),
  ...each("body other bodyAt:radius geometry", (scene) =>
    (scene.random.next() < 0.5 ? platform : anything)(scene),
  ),
  polygons,
  filter: () => (each) => each.id % 2 === 0,
  "bodyAt:x": point,
  "bodyOf:x": pose,
  ...each("inset besideEdge:by", number(-1, 2)),
  gaps: (scene) => [number(0, 2)(scene)],
  spare: (scene) => [anything(scene)],
  ...each("world World", ({ world }) => world),
  terrain: ({ world }) => world.terrain,
  Space: ({ world }) => world.space,
  SpatialIndex: ({ world, random }) => random.pick(Object.values(world.space)),

  ...each("point near target from to a b local centre", point),
  ...each("frame relative pose reframe:from reframe:to", pose),
  circle: (scene) => ({ ...point(scene), radius: number(0, 6)(scene) }),
  reaches: (scene) => [number(0, 2)(scene), number(2, 6)(scene)],
  ...each("direction pushBoat:by", vector),
  ...each("angle heading rotation", angle),
  ...each("radius reach nearest margin step min x z", number(0, 6)),
  ...each("seconds burnSeconds", number(0, 3)),
  ...each("max value", number(0, 200)),
  ...each("capacity sector uid ticks", whole(0, 4)),
  ...each("columns rows", oneOf(0, 1, 3, -1, 0.5, Number.NaN)),
  ...each("holds full open present throughHull arrived", flag),
  "changeHealth:by": number(-200, 50),
  amount: number(0, 1),
  id: (scene) => whole(0, scene.world.nextId)(scene),

  name: oneOf("home", "seat", "left", "grounded", "x".repeat(300)),
  size: oneOf("small", "medium"),
  type: oneOf("bird", "item", "character", null),
  cause: oneOf("left", "switched", "interrupted", "evicted", "host_removed", "occupant_removed"),
  tag,
  component,
  claim,
  slot,
  kind: placeKind,
  place: (scene) => ({ slot: null, spot: null, ...claim(scene) }),
  change: some({ spot: vector, pose: occupyPose, slot, host: anything, kind: placeKind }),
  properties: (scene) => spawnOptions(scene).properties,
  about: oneOf("A number"),
  shape: () => ({ size: sim.z.number().default(1) }),
  way: oneOf("on", "off", "clear"),
  schema: oneOf(sim.z.number(), sim.pointArgs),
  "findCarried:kind": oneOf(sim.Item, sim.Kit, "item"),
  timer: oneOf(Alarm, Alarm, Alarm, sim.defineTimer(named())),
  resource: oneOf(Score, Score, sim.defineResource(named())),
  sockets: (scene) => data(Sockets.data.shape.sockets, scene),
  observer: () => () => {},
  undo: () => () => {},
  kindAt: () => () => "land",
  "Entity.add:data": (scene) => (COMPONENTS.includes(scene.given[1]) ? data(scene.given[1].data, scene) : {}),
  "Entity.emit:name": (scene) => key(scene.random.pick(["subscriptions", "audiences"]))(scene),
  "Entity.emit:data": eventData,
  "World.spawn:name": key("prefabs"),
  "World.spawn:x": spawnOptions,
  "perform:name": key("actions"),
  "perform:given": actionArgs,
  "transfer:options": (scene) => ({
    to: scene.random.pick(["far", "sea-*", scene.world.name, "no where"]),
    ...some({ at: scene.random.pick([point, oneOf("west")]) })(scene),
  }),
  "buildBoat:kind": oneOf("wood", "ancient", "grass", "ice"),
  "buildBoat:options": some({ radius: number(0, 8), capacity: whole(0, 3), spin: angle }),
  "startOccupy:options": some({ socket: oneOf("seat", "left", ""), pose: occupyPose }),
  "rememberLocation:keepExisting": some({ keepExisting: flag }),

  ...each("action command definition plugin definePlace:kind definePrefab:prefab defineItem:name", named),
  prefab: key("prefabs"),
  "createWorld:options": (scene) => ({ ...BARE, seed: whole(0, 9)(scene) }),
  "loadWorld:text": () => sim.createWorld(BARE).save(),
  rules: () => BARE,
  player: character,
  account: oneOf("ana", "", { id: "ana", guest: true }),
  "World.report:data": ({ random }) => random.pick([{ score: 1 }, undefined, "x".repeat(20_000)]),
  ...each("fault reason message", oneOf("damaged")),
};
