import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { connect, type Game } from "../../client-sdk/index.ts";
import { between, seeded } from "../random.ts";
import { Admin } from "../regatta/admin.ts";
import { pause } from "../waiting.ts";
import type { BenchSettings } from "./runner.ts";
import { BERTH, type FerryOptions } from "./servers/protocol.ts";
import { ServerProcess } from "./servers/server-process.ts";
import { SlowLink } from "./slow-link.ts";

export const ROUND_TRIP_MS = 100;

/** The ms for which play paused in each voyage, by whether the destination was open when the ship left. */
export type Pauses = Record<"open" | "closed", number[]>;

type Services = Pick<FerryOptions, "databaseUrl" | "redisUrl">;

/** The ship sails between two of these. Among so many, a cluster puts at least one on each process. */
const WORLDS = ["a", "b", "c", "d", "e", "f"] as const;
/** In a cluster, a closed world may reopen in the ship's own process. Such a voyage does not count, and is made again. */
const TRIES_PER_VOYAGE = 5;
const WAIT_MS = 30_000;
const POLL_MS = 20;

interface ListedRoom {
  roomId: string;
  processId: string;
  metadata: { world: string };
}

/** Uses the server's routes directly, so that only the player's traffic is delayed. */
class Operator {
  readonly #server: { url: string; adminToken: string };
  readonly #signal: AbortSignal;

  constructor(url: string, adminToken: string, signal: AbortSignal) {
    this.#server = { url, adminToken };
    this.#signal = signal;
  }

  admin(world: string): Admin {
    return new Admin(this.#server, world);
  }

  async roomOf(world: string): Promise<ListedRoom | undefined> {
    const { rooms } = (await (await this.#monitor("")).json()) as { rooms: ListedRoom[] };
    return rooms.find(({ metadata }) => metadata.world === world);
  }

  async close(world: string): Promise<void> {
    const room = await this.roomOf(world);
    if (room) await this.#monitor(`/room/call?roomId=${room.roomId}&method=disconnect&args=[]`);
    await this.until(`${world} to close`, async () => !(await this.roomOf(world)));
  }

  async until(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
    for (const deadline = performance.now() + WAIT_MS; !(await holds()); await pause(POLL_MS, this.#signal)) {
      if (this.#signal.aborted) throw new Error("interrupted");
      if (performance.now() > deadline) throw new Error(`waited ${WAIT_MS / 1000} s for ${what}`);
    }
  }

  #monitor(path: string): Promise<Response> {
    const { url, adminToken } = this.#server;
    return fetch(`${url}/admin/monitor/api${path}`, { headers: { authorization: `Bearer ${adminToken}` } });
  }
}

/** Puts the player at the wheel of a boat under sail, so that every patch has something to tell. */
async function embark(game: Game, operator: Operator): Promise<void> {
  const admin = operator.admin(game.world);
  await admin.spawn("boat", BERTH);
  const wheel = await admin.spawn("steering_wheel", { ...BERTH, z: BERTH.z + 2 });
  await admin.teleport(game.me.id, { ...BERTH, z: BERTH.z + 1 });
  await admin.spawn("mast", BERTH, { open: true });
  await operator.until("the wheel", async () => (await game.act("take_wheel", { target: wheel.id })).ok);
}

/** The ms from the last patch of the present world to the first state of the next. */
async function timeVoyage(game: Game, operator: Operator, to: string, inSeconds: number): Promise<number> {
  const from = game.world;
  let lastPatchAt = Number.NaN;
  let pausedMs: number | undefined;
  const stops = [
    game.on("patch", () => {
      if (game.world === from) lastPatchAt = performance.now();
    }),
    game.on("world_changed", () => {
      pausedMs = performance.now() - lastPatchAt;
    }),
  ];
  await operator.admin(from).command("sail", { to, inSeconds });
  await operator.until(`the player to reach ${to}`, () => pausedMs !== undefined);
  for (const stop of stops) stop();
  if (game.world !== to || !game.me.hasTag("steeringboat"))
    throw new Error(`the player did not arrive in ${to} at the wheel`);
  return pausedMs as number;
}

async function shuttle(game: Game, operator: Operator, links: SlowLink[], voyages: number): Promise<Pauses> {
  const processOf = async (world: string): Promise<string | undefined> =>
    (await operator.roomOf(world))?.processId;
  /** Whether a voyage between two open worlds is of the kind that this trial times. */
  const counts = async (from: string, to: string): Promise<boolean> =>
    links.length === 1 || (await processOf(from)) !== (await processOf(to));

  async function openDestination(): Promise<string> {
    for (const world of WORLDS.filter((each) => each !== game.world)) {
      await operator.admin(world).create();
      if (await counts(game.world, world)) return world;
    }
    throw new Error("every world opened in one process");
  }

  const random = seeded(1);
  const pauses: Pauses = { open: [], closed: [] };
  for (const kind of ["open", "closed"] as const) {
    for (let tries = 0; pauses[kind].length < voyages; tries++) {
      if (tries >= TRIES_PER_VOYAGE * voyages)
        throw new Error("too few voyages crossed between the processes");
      const [from, to] = [game.world, await openDestination()];
      if (kind === "closed") for (const world of WORLDS) if (world !== from) await operator.close(world);
      for (const link of links) link.dropIdle();
      // The ship leaves at any moment of the second between two routine saves.
      const pausedMs = await timeVoyage(game, operator, to, between(random, 0.5, 1.5));
      if (await counts(from, to)) pauses[kind].push(pausedMs);
    }
  }
  return pauses;
}

/** Sails one player back and forth over a slow link: in one process on SQLite, or across two if `services` are given. */
export async function measurePauses(
  voyages: number,
  { out, signal }: BenchSettings,
  services?: Services,
): Promise<Pauses> {
  const adminToken = randomUUID();
  const dataDir = await mkdtemp(join(out, "data-"));
  const links = await Promise.all(
    Array.from({ length: services ? 2 : 1 }, () => SlowLink.open(ROUND_TRIP_MS)),
  );
  const servers = links.map((link) => ({ link, process: new ServerProcess() }));
  let game: Game | undefined;
  try {
    let url = "";
    for (const { link, process } of servers) {
      const cluster = services && { ...services, publicAddress: link.address };
      url = await process.ask("serveFerry", { dataDir, adminToken, ...cluster });
      link.target = Number(new URL(url).port);
    }
    const operator = new Operator(url, adminToken, signal);
    game = await connect(`http://${links[0]?.address}`, { world: WORLDS[0] });
    await embark(game, operator);
    const pauses = await shuttle(game, operator, links, voyages);
    for (const { process } of servers) {
      const { errors, lines } = await process.ask("logged");
      if (errors > 0) throw new Error(`a server logged an error: ${lines[0]}`);
    }
    return pauses;
  } finally {
    await game?.leave();
    await Promise.all(servers.map(({ process }) => process.stop()));
    for (const link of links) link.close();
    await rm(dataDir, { recursive: true, force: true });
  }
}
