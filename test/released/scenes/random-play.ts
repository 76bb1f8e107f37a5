import type { Entity } from "../../../server/sim/index.ts";
import { box, L_SHAPE } from "../set.ts";
import type { Scenes, Stage } from "../stage.ts";

const ACTIONS_ON: Record<string, string[]> = {
  chair: ["sit", "sit", "hammer", "light", "extinguish"],
  bench: ["sit"],
  stool: ["sit"],
  hot_spring: ["bathe"],
  mast: ["open_sail", "close_sail", "hammer"],
  malbatross_mast: ["open_sail", "close_sail"],
  steering_wheel: ["take_wheel"],
  anchor: ["lower_anchor", "raise_anchor"],
  winch: ["use_winch", "unload_winch"],
  boat_leak: ["patch"],
  boards: ["pick_up"],
  oar: ["pick_up"],
};

/** Each set returns its decks. */
const SETS: Record<string, (s: Stage) => Entity[]> = {
  quay(s) {
    s.spawn("bench", -3, 2);
    s.spawn("hot_spring", -3, -3);
    s.spawn("wall", -6, 0, { shape: box(-0.1, -5, 0.1, 5) });
    return [s.spawn("sloop", 4.6, 0), s.spawn("raft", 3, 8), s.spawn("ancient_sloop", 4.8, -9)];
  },
  fleet(s) {
    s.spawn("sea_stack", 112, 8);
    const boats = [s.spawn("galleon", 100, 0), s.spawn("sloop", 100, 8), s.spawn("plank_raft", 101, -6)];
    for (const boat of boats) s.push(boat, boat.z / 3, -boat.z / 2);
    return boats;
  },
  fair(s) {
    const wheel = s.spawn("deck", 7, 0, { shape: L_SHAPE });
    s.add(wheel, s.sim.Spin, { radiansPerSecond: 0.4 });
    s.fit(wheel, "chair", 3, -2.5);
    const ferry = s.spawn("deck", 17, -6, { shape: box(-3, -4, 3, 4) });
    s.add(ferry, s.game.Glide, { x: 0, z: 0.9, rotation: 0.1 });
    s.fit(ferry, "bench", 0, 2);
    return [wheel, ferry, s.spawn("boat", 5, 11, { spin: -0.6 })];
  },
};

/** Every input is drawn whatever the world is like, so one difference does not change all the inputs after it. */
function playerTurn(s: Stage, player: Entity): void {
  const [roll, which, verb] = [s.random(), s.random(), s.random()];
  const way = s.at(s.between(-1, 1), s.between(-1, 1));
  const { position } = s.live(player);
  const ahead = (reach: number) => ({ x: position.x + way.x * reach, z: position.z + way.z * reach });
  const target = s.world.near(position, 3).filter(({ prefab }) => prefab in ACTIONS_ON);
  const act = (action: string, args: object = {}) => s.act(player, action, args, 0);
  if (roll < 0.35) s.send({ type: "move", id: player.id, ...way });
  else if (roll < 0.7 && target.length > 0) {
    const chosen = target[Math.floor(which * target.length)]!;
    const actions = ACTIONS_ON[chosen.prefab]!;
    s.send({ type: "move", id: player.id, x: 0, z: 0 });
    act(actions[Math.floor(verb * actions.length)]!, chosen);
  } else if (roll < 0.8) act("row", ahead(9));
  else if (roll < 0.87) act(which < 0.6 ? "steer" : "heave", which < 0.6 ? ahead(20) : {});
  else if (roll < 0.92) act("place", { item: "chair_kit", ...ahead(2) });
  else if (roll < 0.96) act("drop", { item: "boards" });
  else act("release");
}

function gameTurn(s: Stage, players: Entity[], decks: Entity[]): void {
  const [player, deck] = [s.pick(players), s.pick(decks)];
  const [x, z] = [s.between(-3, 3), s.between(-3, 3)];
  const meddle = s.pick([
    () => s.teleport(player, x, z, deck),
    () => s.live(deck).hasTag("boat") && s.push(deck, x * 1.5, z * 1.5),
    () => s.live(deck).hasTag("boat") && s.push(deck, z, x),
    () => s.lib.embark(player, deck),
    () => s.fit(deck, "wall", x / 2, z / 2, { shape: box(-0.8, -0.1, 0.8, 0.1) }),
    () => s.edit(deck, s.sim.WalkablePlatform, { capacity: x < 0 ? 1 : null }),
    () => s.reload(),
  ]);
  if (!s.live(deck).removed) meddle();
}

function randomPlay(s: Stage, decks: Entity[], meddles: boolean): void {
  const players = [0, 0, 1, 2].map((index) => s.hopper(s.between(-1.5, 1.5), -1.4, decks[index]));
  for (const player of players) for (const item of ["hammer", "torch", "chair_kit"]) s.equip(player, item);
  for (let turn = 1; turn <= 60; turn++) {
    playerTurn(s, s.pick(players));
    if (meddles && turn % 4 === 0) gameTurn(s, players, decks);
    s.run(4);
  }
}

export const RANDOM_PLAY: Scenes = {};
for (const [name, build] of Object.entries(SETS)) {
  RANDOM_PLAY[`random-${name}`] = (s) => randomPlay(s, build(s), false);
  for (const seed of [1, 2])
    RANDOM_PLAY[`random-${name}-meddled-${seed}`] = (s) => randomPlay(s, build(s), true);
}
