import { randomUUID } from "node:crypto";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { connect, type Game } from "../../client-sdk/index.ts";
import type { WorldMap } from "../../server/sim/index.ts";
import { openSea } from "../../server/sim/maps/open-sea.ts";
import { Admin } from "../regatta/admin.ts";
import { pause } from "../waiting.ts";
import type { BenchSettings } from "./runner.ts";
import { MB } from "./servers/measurement.ts";
import { ServerProcess } from "./servers/server-process.ts";

interface DiskScene {
  /** Whether the player is on a boat under sail, or stands ashore. */
  sailing: boolean;
  sloops: number;
}

const WORLD = "disk";
const BOAT = { x: 100, z: 0 };
const MOORING_GAP_U = 24;
const MOORINGS_PER_ROW = 50;

/** The sloops lie to one side of the boat's course. */
function mapWith(sloops: number): WorldMap {
  const objects = Array.from({ length: sloops }, (_, index) => ({
    prefab: "sloop",
    x: (index % MOORINGS_PER_ROW) * MOORING_GAP_U,
    z: (2 + Math.floor(index / MOORINGS_PER_ROW)) * MOORING_GAP_U,
  }));
  return { ...openSea(), objects };
}

/** What all threads of a process have sent to the disk, in whole pages. */
async function bytesWrittenBy(pid: number | undefined): Promise<number> {
  const io = await readFile(`/proc/${pid}/io`, "utf8").catch(() => "");
  const bytes = /^write_bytes: (\d+)$/m.exec(io)?.[1];
  if (bytes === undefined) throw new Error("counting disk writes needs Linux's /proc/PID/io");
  return Number(bytes);
}

/** Runs the real server with one player in one world, and returns the MB an hour that it writes. */
export async function measureDiskWrites(
  { sailing, sloops }: DiskScene,
  seconds: number,
  { out, warmSeconds, signal }: BenchSettings,
): Promise<number> {
  console.error(`Running one player who ${sailing ? `sails past ${sloops} sloops` : "stands"}`);
  const adminToken = randomUUID();
  const dataDir = await mkdtemp(join(out, "data-"));
  const server = new ServerProcess();
  let game: Game | undefined;
  try {
    const url = await server.ask("listen", {
      kind: "keelson",
      dataDir,
      adminToken,
      worlds: 1,
      map: mapWith(sloops),
    });
    const admin = new Admin({ url, adminToken }, WORLD);
    await admin.create();
    game = await connect(url, { world: WORLD, reconnectMs: 0 });
    if (sailing) {
      await admin.spawn("boat", BOAT);
      await admin.teleport(game.me.id, { ...BOAT, z: 1 });
      await admin.spawn("mast", BOAT, { open: true });
    }
    await pause(warmSeconds * 1000, signal);
    const [before, began] = [await bytesWrittenBy(server.pid), performance.now()];
    await pause(seconds * 1000, signal);
    const [after, hours] = [await bytesWrittenBy(server.pid), (performance.now() - began) / 3_600_000];

    if (signal.aborted) throw new Error("interrupted");
    if (before === 0) throw new Error(`${out} is not on a disk whose writes are counted`);
    if (game.connection !== "connected") throw new Error("the player was closed");
    const moving = (await admin.list()).filter(({ tags }) => tags.includes("boat_moving")).length;
    if (moving !== Number(sailing)) throw new Error(`${moving} boats were under way`);
    const { errors, lines } = await server.ask("logged");
    if (errors > 0) throw new Error(`the server logged an error: ${lines[0]}`);
    return (after - before) / MB / hours;
  } finally {
    await game?.leave();
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  }
}
