import type { Command } from "../../server/sim/commands.ts";
import { carried, distance, offeredActions, polar, Walker } from "../../server/sim/index.ts";
import type { Random } from "../../server/sim/kernel/random.ts";
import type { World } from "../../server/sim/kernel/world.ts";
import { Player } from "../../server/sim/mechanics/players/player.ts";
import { OCCUPY_POSES } from "../../shared/actions.ts";
import { TAU } from "../../shared/geometry.ts";
import { asText, randomShape } from "../shared/shape/slow.ts";

const PLAYER_KEYS = ["ana", "ben", "cai", "dee", "eli", "fay", "gus"];

/** With more entities than this in sight, berths and sea stacks aside, the operator starts to tidy up. */
const CROWD = 36;

/** What an action needs to be carried. */
const TOOLS = {
  row: ["oar", "driftwood_oar", "monkey_oar", "malbatross_oar"],
  patch: ["wood_patch", "tape", "kelp_patch", "tree_jam"],
  repair: ["boards", "log", "twigs", "cut_grass"],
  light: ["torch"],
  hammer: ["hammer"],
  cage: ["bird"],
};

const JUNK = [
  null,
  7,
  "x",
  [],
  {},
  { target: "1" },
  { target: -1 },
  { target: 1e9 },
  { x: 1e300, z: 0 },
  { item: 3 },
];
const EXTRA_TAGS = [
  "expert_sailor",
  "master_crewman",
  "flying",
  "DECOR",
  "invincible",
  "amphibious",
  "boat_health_buffer",
];

const PROPERTIES = {
  berth: [{ supplies: "oar" }, { supplies: "raft" }, { supplies: "kraken" }],
  boat: [{ spin: 1 }, { spin: -10 }, { capacity: 1 }],
  mast: [{ open: true }],
  malbatross_mast: [{ open: true }],
  anchor: [{ lowered: true }],
  boat_leak: [{ size: "medium" }],
  hot_spring: [{ capacity: 1 }],
  sea_stack: [{ radius: 4 }, { breaksAtSpeed: 1 }],
  sunken_chest: [{ hangsAtDepth: 1 }],
  ferry: [{ route: "12,0 12,12" }, { route: "nowhere" }],
};

/**
 * One tick's commands for a world, as plain JSON: players who come, go, walk and mostly act with purpose, and an
 * operator who meddles. It reads the world and changes nothing, so the same state and source give the same commands.
 */
export function randomCommands(world: World, random: Random): Command[] {
  const characters = world.entitiesWith(Walker).filter((character) => !character.inLimbo);
  const commands = random.next() < 0.02 ? comeOrGo(world, random) : [];
  for (const character of characters) {
    if (random.next() >= 0.04) continue;
    // Those who hold a place mostly keep it, so that things have time to happen to them there.
    const play = character.occupying && random.next() < 0.8 ? work : weighted(random, PLAY);
    commands.push(...play(character, random));
  }
  const witness = random.pick(characters);
  if (witness && random.next() < 0.03) commands.push(...weighted(random, MEDDLE)(witness, random));
  if (random.next() < 0.2) commands.push(...tidyUp(world, random));
  if (random.state % 251 === 0) commands.push(outOfTurn(world, witness, random.state % 2 === 0));
  return commands;
}

/** An entry of a travel log that does not follow the world's cursor, and so must change nothing. travel-world.ts has the real ones. */
function outOfTurn({ travel }, victim, isLeft) {
  const entry = { after: travel.cursor + 10_000, seq: travel.cursor + 10_001 };
  const travellers = victim ? [travel.identityOf(victim)] : [];
  const parcel = { id: "stray", to: "harbour", tick: 0, travellers, crew: [], root: 1, entities: [] };
  return isLeft
    ? { type: "left", ...entry, parcels: [], travellers, accounts: PLAYER_KEYS }
    : { type: "arrive", ...entry, from: "far", parcel };
}

function weighted(random, choices) {
  let left = random.next() * choices.reduce((sum, [weight]) => sum + weight, 0);
  for (const [weight, choice] of choices) {
    left -= weight;
    if (left < 0) return choice;
  }
  return choices[0][1];
}

const around = (entity, random, reach) =>
  polar(entity.position, random.between(0, TAU), random.between(0, reach));
const act = (actor, action, args) => ({ type: "act", id: actor.id, action, args });
const teleport = (entity, to) => ({ type: "update", id: entity.id, to });
const present = (world) => [...world.entities.values()].filter((entity) => !entity.inLimbo);
const anyNear = (entity, random, reach) => random.pick(entity.world.near(entity.position, reach)) ?? entity;
const anyPlatform = (world, random) =>
  random.pick(present(world).filter((each) => each.hasTag("walkableplatform")));

function comeOrGo(world, random) {
  const key = random.pick(PLAYER_KEYS);
  const player = world.entitiesWith(Player).find((each) => each.get(Player).key === key);
  if (!player || player.inLimbo || random.next() < 0.3) return [{ type: "join", key, name: key }];
  return [{ type: random.next() < 0.6 ? "leave" : "suspend", id: player.id }];
}

function wander(character, random) {
  const { x, z } = polar({ x: 0, z: 0 }, random.between(0, TAU), random.pick([0, 0.3, 1, 1, 50]));
  return [{ type: "move", id: character.id, x, z }];
}

function headForDeck(character, random) {
  const { world, position, platform } = character;
  const deck = random.pick(world.space.platforms.near(position, 10).filter((each) => each !== platform));
  if (!deck) return wander(character, random);
  return [{ type: "move", id: character.id, x: deck.x - position.x, z: deck.z - position.z }];
}

/** Makes an item at a character's feet and picks it up. The id is right unless something else is made first. */
function equip(character, prefab) {
  if (carried(character).some((item) => item.prefab === prefab)) return [];
  const pickUp = act(character, "pick_up", { target: character.world.nextId });
  return [{ type: "spawn", prefab, ...character.position }, pickUp];
}

/** Picks an action, finds something that offers it, and gets what it takes to go there and do it. */
function errand(character, random) {
  const { world } = character;
  const action = random.pick([...world.registry.actions.values()].filter(({ target }) => target));
  if (!action) return [];
  const offers = present(world).filter((each) => !action.target.whyNot(each));
  const target = random.pick(offers.filter((each) => each.occupants.length > 0)) ?? random.pick(offers);
  // A cage is seldom about, and seldom stays full for long.
  if (!target) return action.name === "harvest" ? cageAndHarvest(character) : [];
  const stocked = action.name === "use_winch" && random.next() < 0.7;
  const bait = stocked
    ? [
        {
          type: "spawn",
          prefab: "sunken_chest",
          ...target.position,
          properties: { hangsAtDepth: random.pick([1, 99]) },
        },
      ]
    : [];
  const tool = TOOLS[action.name] ? equip(character, random.pick(TOOLS[action.name])) : [];
  const far = character.platform !== target.platform || distance(character.position, target.position) > 2;
  const travel = far ? [teleport(character, around(target, random, 1.2))] : [];
  const pose = action.name === "sit" && random.next() < 0.2 ? { pose: random.pick(OCCUPY_POSES) } : {};
  return [...tool, ...bait, ...travel, act(character, action.name, { target: target.id, ...pose })];
}

function cageAndHarvest(character) {
  const target = character.world.nextId;
  const make = (prefab, angle) => ({ type: "spawn", prefab, ...polar(character.position, angle, 1.2) });
  return [
    make("cage", 0),
    make("bird", Math.PI),
    act(character, "pick_up", { target: target + 1 }),
    act(character, "cage", { target }),
    act(character, "harvest", { target }),
  ];
}

function useWhatIsNear(character, random) {
  const target = anyNear(character, random, 3);
  const action = random.pick([...offeredActions(target).keys()].filter((name) => name !== "light"));
  return action ? [act(character, action, { target: target.id })] : [];
}

function work(character, random) {
  const place = character.occupying?.kind.name;
  if (place === "wheel") return [act(character, "steer", around(character, random, 40))];
  if (character.occupying?.host.prefab === "carousel")
    return [act(character, "start_ride", { target: character.occupying.host.id })];
  if (place === "mast") return [act(character, "heave")];
  if (place || !character.platform) return [];
  const oar = equip(character, random.pick(TOOLS.row));
  return [...oar, act(character, "row", around(character, random, 40))];
}

function build(character, random) {
  const item = random.pick(
    [...character.world.registry.prefabs.keys()].filter((name) => name.endsWith("_kit")),
  );
  if (!item) return [];
  return [...equip(character, item), act(character, "place", { item, ...around(character, random, 2.6) })];
}

function addPlank(character, random) {
  if (character.platform?.prefab !== "plank_raft") return [];
  const item = "plank_kit";
  return [...equip(character, item), act(character, "place", { item, ...around(character, random, 2.5) })];
}

function reshape(witness, random) {
  const { id } = (random.next() < 0.5 && witness.platform) || anyNear(witness, random, 8);
  const shape = random.next() < 0.9 ? asText(randomShape(random, random.pick([3, 6, 10]))) : undefined;
  const key = random.pick([undefined, "repeated", `order ${witness.world.tick}`]);
  return [{ type: "call", name: "reshape", json: JSON.stringify({ id, shape }), key }];
}

function nonsense(character, random) {
  const action = random.pick([...character.world.registry.actions.keys(), "fly", "__proto__"]);
  const args = random.next() < 0.5 ? random.pick(JUNK) : { target: anyNear(character, random, 12).id };
  return [act(random.next() < 0.9 ? character : anyNear(character, random, 12), action, args)];
}

const PLAY = [
  [10, wander],
  [12, headForDeck],
  [14, errand],
  [10, useWhatIsNear],
  [30, work],
  [2, build],
  [4, addPlank],
  [3, (character) => [act(character, "release")]],
  [
    3,
    (character, random) => [
      act(character, "drop", { item: random.pick(carried(character))?.prefab ?? "oar" }),
    ],
  ],
  [4, nonsense],
];

function spawn(witness, random, prefab = random.pick([...witness.world.registry.prefabs.keys()])) {
  const properties = { ...(random.next() < 0.5 && random.pick(PROPERTIES[prefab] ?? [])) };
  if (prefab === "deck" || prefab === "wall")
    properties.shape = asText(randomShape(random, prefab === "deck" ? 7 : 3));
  if (random.next() < 0.1) properties.tags = [random.pick(EXTRA_TAGS)];
  const point = around(witness, random, random.pick([0, 3, 3, 20]));
  return [{ type: "spawn", prefab, ...point, rotation: random.pick([0, 2, -9, 1e300]), properties }];
}

const toAnyPlatform = (command) => (witness, random) => {
  const platform = anyPlatform(witness.world, random);
  return platform ? [command(platform, random, witness)] : [];
};

/** Puts something aboard a platform, or under it, `share` of the way to the rim. */
const fit = (prefab, share, properties = {}) =>
  toAnyPlatform((platform, random) => {
    const point = polar(platform, random.between(0, TAU), platform.radius * share);
    return { type: "spawn", prefab, ...point, properties };
  });

const MEDDLE = [
  [6, fit("malbatross_mast", 0.3, { open: true })],
  [6, fit("shell_bumper", 0.95)],
  [4, fit("boat_leak", 0.5)],
  [3, fit("sunken_chest", 0.5)],
  [3, fit("bench", 0.95)],
  [2, fit("large_spring", 0.5)],
  [2, fit("cage", 0.5)],
  [30, spawn],
  [6, reshape],
  [1, (_, random) => [{ type: "delivered", through: random.pick([0, 2, 1e9]) }]],
  [5, (witness, random) => spawn(witness, random, random.pick(["galleon", "plank_raft", "deck", "wall"]))],
  [
    10,
    (witness, random) =>
      spawn(witness, random, random.pick(["sloop", "ancient_sloop", "raft", "boat", "cage"])),
  ],
  [3, (witness, random) => spawn(witness, random, random.pick(["deck_fire", "boat_leak", "sunken_chest"]))],
  [8, (witness, random) => [teleport(anyNear(witness, random, 6), around(witness, random, 25))]],
  [2, (witness) => [teleport(witness, { x: 1e6, z: 0 })]],
  [
    8,
    toAnyPlatform((platform, random, witness) =>
      teleport(witness, around(platform, random, platform.radius)),
    ),
  ],
  [8, (witness, random) => [{ type: "remove", id: anyNear(witness, random, 4).id }]],
  [2, (witness) => [{ type: "remove", id: (witness.occupying?.host ?? witness).id }]],
  [2, toAnyPlatform((platform) => ({ type: "update", id: platform.id, health: 0 }))],
  [
    4,
    (witness, random) => [
      { type: "update", id: anyNear(witness, random, 5).id, health: random.between(-20, 250) },
    ],
  ],
  [2, (_, random) => [{ type: "skip_time", seconds: random.pick([0, 1, 30, 500, 1e9]) }]],
  [1, () => [{ type: "skip_ids", count: 100 }, { type: "refresh" }]],
  [1, (witness) => [{ type: "spawn", prefab: "kraken", ...witness.position }]],
];

function tidyUp(world, random) {
  const all = present(world).filter(({ prefab }) => prefab !== "berth" && prefab !== "sea_stack");
  if (all.length <= CROWD) return [];
  const loose = all.filter((each) => !each.platform && !each.hasTag("walkableplatform") && !each.has(Player));
  return [{ type: "remove", id: ((random.next() < 0.8 && random.pick(loose)) || random.pick(all)).id }];
}
