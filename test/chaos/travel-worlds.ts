import { commandSchema } from "../../server/sim/commands.ts";
import { createWorld, Player, transfer } from "../../server/sim/index.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { whyNotArrive } from "../../server/sim/travel/index.ts";
import { ARENA, COVE } from "./arena.ts";
import { Census, stamping } from "./census.ts";
import { randomCommands } from "./commands.ts";
import { Invariants } from "./invariants.ts";
import { checkTwins, open, reload } from "./reload.ts";
import { failure, RULES, Tally } from "./run.ts";

// Each chance is for one world in one tick.
const TRANSFER_CHANCE = 1 / 25;
const COURIER_CHANCE = 1 / 6;
const SAVE_CHANCE = 1 / 60;
const ROLLBACK_CHANCE = 1 / 250;
const TWIN_TICKS = 30;

const SEAS = [
  { name: "arena", map: ARENA },
  { name: "cove", map: COVE, tuning: { ...RULES.tuning, boat: { speedCap: 3 } } },
  {
    name: "pond",
    map: { ...COVE, objects: [{ prefab: "sea_stack", x: 10, z: 0, properties: { name: "rock" } }] },
  },
];

const PLACES = [undefined, undefined, "rock", { x: 0, z: 0 }, { x: -30, z: 0 }, { x: 900, z: 0 }];

const asJson = (value) => JSON.parse(JSON.stringify(value));

/** One world, with its saves and its travel log as a store would keep them. */
class Sea {
  log = [];
  saves = [];
  /** A reloaded copy, which gets the same commands and transfers for a while. */
  twin;
  twinUntil = 0;
  #highestId = 0;

  constructor(options, census) {
    this.census = census;
    this.adopt(createWorld(options));
    this.saves.push(this.world.save());
  }

  adopt(world) {
    this.world = world;
    this.invariants = new Invariants({ sweepTicks: 10 });
    this.census.watch(world);
  }

  submit(command, answer?) {
    this.twin?.submit(command);
    this.world.submit(command, answer);
  }

  #apply(entry) {
    this.submit(entry, ({ ok, warnings }) => {
      if (!ok || warnings) throw new Error(`${entry.type} ${entry.seq} gave ${warnings ?? "a refusal"}`);
    });
  }

  append(entry) {
    const seq = this.log.length + 1;
    this.log.push(commandSchema.parse(asJson({ ...entry, after: seq - 1, seq })));
    this.#apply(this.log.at(-1));
  }

  /** Opens an older save as a server does: it skips the ids of the lost run, and catches up with its log in one tick. */
  rollBack(random) {
    this.#highestId = Math.max(this.#highestId, this.world.nextId);
    this.saves.length = 1 + Math.floor(random.next() * this.saves.length);
    this.twin = undefined;
    this.adopt(open(this.saves.at(-1), this.world));
    this.world.nextId = this.#highestId;
    this.submit({ type: "refresh" });
    for (const entry of this.log.slice(this.world.travel.cursor)) this.#apply(entry);
  }
}

/**
 * Plays three worlds that transfer random things to each other, send some back, and are rolled back at random.
 * Throws at the first fault. `tamper` gets each entry before it is logged, for tests of the run itself.
 */
export function runTravelWorlds(seed, ticks, { tally = new Tally(), tamper = (entry) => entry } = {}) {
  const random = new Random(seed ^ 0x1b873593);
  const census = new Census();
  const seas = SEAS.map(
    (each) => new Sea({ ...RULES, plugins: [...RULES.plugins, stamping], seed, ...each }, census),
  );
  /** The parcels that the store has, and that no world has claimed. */
  const between = [];
  const chance = (share) => random.next() < share;
  const count = (name) => tally.count(tally.events, name);

  function sendSomething(sea) {
    const all = [...sea.world.entities.values()];
    const kind = random.pick(["boat", "boat", "player", "walkableplatform", "character", undefined]);
    const { id } = random.pick(all.filter((each) => !kind || each.hasTag(kind))) ?? {};
    const options = { to: random.pick(SEAS).name, at: random.pick(PLACES) };
    for (const world of [sea.world, sea.twin])
      world?.commands.push(() => {
        const entity = world.entity(id);
        if (entity) count(`transfer: ${transfer(entity, options) ?? "ok"}`);
      });
  }

  function store(sea) {
    const [parcel] = sea.world.travel.outbox;
    if (!parcel) return;
    const accounts = parcel.crew.map(({ key }) => key);
    sea.append(tamper({ type: "left", parcels: [parcel.id], travellers: parcel.travellers, accounts }));
    census.noteStored(parcel);
    between.push({ parcel, source: sea });
  }

  function claim({ parcel, source }) {
    const goal = seas.find(({ world }) => world.name === parcel.to);
    const reason = chance(0.15) ? "world_full" : whyNotArrive(goal.world, parcel)?.reason;
    const arrival = { type: "arrive", from: source.world.name, parcel };
    count(reason ? `sent back: ${reason}` : "delivered");
    if (reason) source.append(tamper({ ...arrival, failure: { to: parcel.to, reason } }));
    else goal.append(tamper(arrival));
  }

  function step(sea) {
    const { world, twin } = sea;
    for (const command of randomCommands(world, random))
      sea.submit(command, ({ entity }) => entity && sea.invariants.excuse(entity));
    if (chance(TRANSFER_CHANCE)) sendSomething(sea);
    world.step();
    twin?.step();
    const keys = world.entitiesWith(Player).flatMap((each) => each.get(Player).key ?? []);
    const fault =
      new Set(keys).size < keys.length ? "an account has two characters" : sea.invariants.check(world);
    if (fault) throw new Error(`in ${world.name}, ${fault}`);
    if (twin && world.tick >= sea.twinUntil) {
      checkTwins(world, twin);
      sea.twin = undefined;
    }
    if (!chance(SAVE_CHANCE)) return;
    sea.saves.push(world.save());
    Object.assign(sea, { twin: reload(world), twinUntil: world.tick + TWIN_TICKS });
    tally.reloads++;
  }

  let tick = 0;
  try {
    while (tick++ < ticks) {
      if (between.length > 0 && chance(3 * COURIER_CHANCE)) claim(between.shift());
      for (const sea of seas) {
        if (chance(ROLLBACK_CHANCE)) {
          // What was waiting for the lost run's next tick is in its log.
          sea.rollBack(random);
          count("rolled back");
        } else if (chance(COURIER_CHANCE)) store(sea);
        step(sea);
      }
      const worlds = seas.map(({ world }) => world);
      const fault = census.check(
        worlds,
        between.map(({ parcel }) => parcel),
      );
      if (fault) throw new Error(fault);
    }
  } catch (cause) {
    throw failure(seed, Math.min(tick, ticks), cause, "", " --only travel");
  }
  return { worlds: seas.map(({ world }) => world), travellers: census.travellers };
}
