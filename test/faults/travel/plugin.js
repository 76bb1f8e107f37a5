// The game that the travel tests play. It is JavaScript because a server starts sooner without a TypeScript loader.
import { writeSync } from "node:fs";
import * as sim from "keelson/sim";

const { z } = sim;
const ASHORE = { x: 0, z: 0 };
const BERTH_GAP_U = 40;

/** Tells the test at once what has just happened, so that it can aim a signal at that moment. */
const cue = (what, entity) => writeSync(2, `cue ${what} ${entity.name}\n`);

/** Only the character that the test made for an account has this, so a second one is noticed even if the two merge. */
const Original = sim.defineComponent({
  name: "fleet.original",
  data: z.object({}),
  fields: { original: () => true },
});

const Ship = sim.defineComponent({ name: "fleet.ship", data: z.object({ berth: z.int() }) });

const SailOn = sim.defineTimer({ name: "fleet.sail_on", run: sailOn });

/** The worlds that an entity has yet to visit, and the ticks that it stays in each. With 0, it leaves as it arrives. */
const Route = sim.defineComponent({
  name: "fleet.route",
  data: z.object({ worlds: z.array(z.string()), stay: z.int() }),
  timers: [SailOn],
  on: {
    transfer_arrived(entity) {
      cue("arrived", entity);
      const { worlds, stay } = entity.get(Route);
      if (worlds.length === 0) return;
      if (stay === 0) sailOn(entity);
      else entity.startTimer(SailOn, stay * sim.TICK_S);
    },
    transfer_failed: (entity, { reason }) => void cue(`failed:${reason}`, entity),
  },
});

const Jinx = sim.defineComponent({
  name: "fleet.jinx",
  data: z.object({}),
  on: {
    transfer_arrived(entity) {
      entity.name = `${entity.name}, renamed by a listener that failed`;
      fail("arrival", entity);
    },
  },
});

/** A transfer that tick work is to make and then throw. Unlike a command, that makes the server rebuild the world. */
const Doomed = sim.defineResource({
  name: "fleet.doomed",
  data: z.object({ tick: z.int().default(-1), id: z.int().default(0), to: z.string().default("") }),
});

function fail(where, entity) {
  cue(`threw:${where}`, entity);
  throw new Error("The test asked for this failure");
}

const berthOf = (entity) =>
  entity.has(Ship) ? { x: BERTH_GAP_U * (2 + entity.get(Ship).berth), z: 0 } : ASHORE;

function sailOn(entity) {
  const to = entity.edit(Route).worlds.shift();
  const refusal = to && sim.transfer(entity, { to, at: berthOf(entity) });
  if (to && !refusal) cue("sent", entity);
  return refusal;
}

const everything = (world) => [...world.entities.values()];
const isVisitor = (entity) => sim.accountOf(entity)?.guest === true;
const isCounted = (entity) => entity.prefab !== "coin" && !isVisitor(entity);
const isSailor = (entity) => entity.has(sim.Player) && !isVisitor(entity);
const carrierOf = (entity) => (entity.holder ? carrierOf(entity.holder) : sim.rootOf(entity));

/** A name picks that entity. A number from 0 up to 1 picks among those that pass the test. */
function choose(world, choice, test) {
  if (typeof choice === "string") return everything(world).find(({ name }) => name === choice);
  const candidates = everything(world).filter(test);
  return candidates[Math.floor(choice * candidates.length)];
}

function census(world) {
  const all = everything(world);
  return {
    things: all.filter(isCounted).map((entity) => ({
      name: isSailor(entity) && !entity.has(Original) ? `a second ${entity.name}` : `${entity.name}`,
      id: entity.id,
      carrier: carrierOf(entity).name,
    })),
    coins: all.reduce((sum, each) => sum + (each.prefab === "coin" ? each.get(sim.Item).count : 0), 0),
    leaving: world.entitiesWith(Route).some((entity) => entity.timeLeft(SailOn) !== undefined),
  };
}

/** Puts something in a sailor's pocket, on a ship's deck, or ashore. */
function put(thing, place) {
  if (place?.has(sim.Player) && sim.give(place, thing)) return;
  const point = place?.has(Ship) ? sim.polar(place.position, thing.id, 2) : ASHORE;
  if (thing.inLimbo) sim.unstow(thing, point);
  else thing.teleport(point);
}

/** With null, the place is the shore. */
function placeFor(thing, choice) {
  const takes = (place) => place.has(Ship) || (isSailor(place) && thing.has(sim.Item));
  return choice === null ? undefined : choose(thing.world, choice, takes);
}

/** Every command answers with what its world held just before it ran. */
const order = (name, run) =>
  sim.defineCommand({
    name,
    run(world, args) {
      const before = census(world);
      return { ...before, refusal: run(world, args) ?? undefined };
    },
  });

const commands = [
  order("count", () => {}),

  order("launch", (world, { ship: name, berth, crew, crates, coins }) => {
    const at = { x: BERTH_GAP_U * (2 + berth), z: 0 };
    const ship = world.spawn("boat", { ...at, properties: { name } });
    ship.add(Ship, { berth });
    const wheel = world.spawn("steering_wheel", { ...at, properties: { name: `${name}'s wheel` } });
    const sailors = crew.map((account) => sim.findPlayer(world, account));
    for (const sailor of sailors) {
      sailor.add(Original);
      put(sailor, ship);
    }
    if (sailors[0]) sailors[0].teleport({ x: wheel.position.x - 1, z: 0 });
    const places = [ship, ...sailors];
    for (const [index, crate] of crates.entries())
      put(world.spawn("crate", { ...at, properties: { name: crate } }), places[index % places.length]);
    for (const place of places) put(world.spawn("coin", { ...at, properties: { count: coins } }), place);
  }),

  order("make", (world, { name }) => void world.spawn("crate", { ...ASHORE, properties: { name } })),

  order("sail", (world, { what, alone = false, worlds, stay = 0, throws }) => {
    const canGo = (each) => !each.inLimbo && (each.prefab === "crate" || isSailor(each));
    const entity = choose(world, what, alone ? canGo : (each) => each.has(Ship));
    if (!entity) return "no_such_entity";
    if (throws === "tick") {
      Object.assign(world.resource(Doomed), { tick: world.tick + 2, id: entity.id, to: worlds[0] });
      return undefined;
    }
    if (throws === "command") {
      sim.transfer(entity, { to: worlds[0], at: berthOf(entity) });
      fail("command", entity);
    }
    if (throws === "arrival") entity.add(Jinx);
    else entity.drop(Jinx);
    entity.add(Route, { worlds, stay });
    return sailOn(entity);
  }),

  order("shift", (world, { what, to }) => {
    const thing = choose(world, what, (each) => each.prefab === "crate" || (isSailor(each) && !each.inLimbo));
    if (thing) put(thing, placeFor(thing, to));
  }),

  order("pay", (world, { what, to }) => {
    const stack = choose(world, what, ({ prefab }) => prefab === "coin");
    if (!stack) return;
    const count = Math.floor(stack.get(sim.Item).count / 2);
    if (count > 0) stack.edit(sim.Item).count -= count;
    put(count > 0 ? world.spawn("coin", { ...ASHORE, properties: { count } }) : stack, placeFor(stack, to));
  }),
];

export default sim.definePlugin({
  name: "fleet",
  components: [Original, Ship, Route, Jinx],
  resources: [Doomed],
  prefabs: [sim.defineItem({ name: "crate" }), sim.defineItem({ name: "coin", stacks: true })],
  commands,
  tick: {
    components(world) {
      const { tick, id, to } = world.resource(Doomed);
      const entity = tick === world.tick ? world.entity(id) : undefined;
      if (!entity) return;
      sim.transfer(entity, { to, at: berthOf(entity) });
      fail("tick", entity);
    },
  },
});
