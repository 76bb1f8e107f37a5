import { setImmediate as breathe } from "node:timers/promises";
import { DEFAULT_SETTINGS } from "../../server/config/settings.ts";
import { Host } from "../../server/host/host.ts";
import * as sim from "../../server/sim/index.ts";
import { finish } from "../../server/sim/slices.ts";
import type { Parcel } from "../../server/sim/travel/index.ts";
import { WorldState } from "../../shared/schema.ts";
import { BERTH } from "./servers/protocol.ts";
import { quantile } from "./tick-comparison.ts";

const CARGO_RADIUS_U = 3;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const MOORING_GAP_U = 24;
const MOORINGS_PER_ROW = 70;
/** Long enough for moored sloops to fall asleep. */
const SETTLING_TICKS = 300;
const WARM_ROUNDS = 4;
const MIN_ROUNDS = 10;

const sail = sim.defineCommand({
  name: "sail",
  args: sim.z.object({ to: sim.z.string() }),
  run(world, { to }) {
    const ship = world.platformAt(BERTH);
    if (!ship || sim.transfer(ship, { to, at: BERTH })) throw new Error("The ship cannot leave");
  },
});
const plugins = [sim.definePlugin({ name: "freight", commands: [sail] })];

/** Opens a world with some moored sloops, and a ship of `cargo` entities in all if that is not 0. */
function open(name: string, sloops: number, cargo: number): Host {
  const world = sim.createWorld({ name, map: "open-sea", plugins });
  for (let index = 0; index < sloops; index++) {
    const [column, row] = [index % MOORINGS_PER_ROW, 2 + Math.floor(index / MOORINGS_PER_ROW)];
    world.spawn("sloop", { x: column * MOORING_GAP_U, z: row * MOORING_GAP_U });
  }
  if (cargo > 0) world.spawn("boat", BERTH);
  for (let index = 1; index < cargo; index++)
    world.spawn("boards", sim.polar(BERTH, index * GOLDEN_ANGLE, CARGO_RADIUS_U * Math.sqrt(index / cargo)));
  world.run({ ticks: SETTLING_TICKS });
  const host = new Host(world, new WorldState(), { ...DEFAULT_SETTINGS, name });
  host.resume();
  stepAndSave(host);
  return host;
}

function stepAndSave(host: Host): void {
  do {
    if (host.step()) host.sendPatches();
  } while (!host.isBetweenTicks);
  const preparing = host.preparingSave(false);
  if (preparing) finish(preparing);
  host.save();
}

/** Two worlds of one size, and a ship that goes back and forth between them. */
export class Crossing {
  readonly #cargo: number;
  #from: Host;
  #to: Host;

  constructor(sloops: number, cargo: number) {
    this.#cargo = cargo;
    this.#from = open("east", sloops, cargo);
    this.#to = open("west", sloops, 0);
  }

  /** The ms that both worlds spend on one transfer: three ticks, three snapshots, and the parcel's way through JSON. */
  time(): number {
    const [from, to] = [this.#from, this.#to];
    const before = to.world.entities.size;
    const next = ({ world }: Host): { after: number; seq: number } => ({
      after: world.travel.cursor,
      seq: world.travel.cursor + 1,
    });
    const began = performance.now();
    from.call({ type: "call", name: "sail", json: JSON.stringify({ to: to.world.name }) }, () => {});
    stepAndSave(from);
    const parcel: Parcel = JSON.parse(JSON.stringify(from.world.travel.outbox[0]));
    const { id, travellers } = parcel;
    from.applyLog({ type: "left", ...next(from), parcels: [id], travellers, accounts: [] });
    stepAndSave(from);
    const refusal = to.crews.whyNotReceive(parcel);
    to.applyLog({ type: "arrive", ...next(to), from: from.world.name, parcel });
    stepAndSave(to);
    const tookMs = performance.now() - began;

    if (refusal || to.world.entities.size !== before + this.#cargo || from.world.travel.outbox.length > 0)
      throw new Error(`a ship of ${this.#cargo} entities did not arrive whole`);
    [this.#from, this.#to] = [to, from];
    return tookMs;
  }
}

/** Times the crossings in turn, again and again, and returns the median ms of each. */
export async function timeInTurn(
  crossings: readonly Crossing[],
  seconds: number,
  signal: AbortSignal,
): Promise<number[]> {
  const rounds: number[][] = [];
  const deadline = performance.now() + seconds * 1000;
  while (rounds.length < WARM_ROUNDS + MIN_ROUNDS || performance.now() < deadline) {
    if (signal.aborted) throw new Error("interrupted");
    rounds.push(crossings.map((crossing) => crossing.time()));
    await breathe();
  }
  const timed = rounds.slice(WARM_ROUNDS);
  const timesOf = (at: number): number[] => timed.map((round) => round[at] as number);
  return crossings.map((_, at) => quantile(timesOf(at), 0.5));
}
