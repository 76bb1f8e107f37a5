import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { connect, type Game } from "../../client-sdk/index.ts";
import type { WorldMap } from "../../server/sim/index.ts";
import { ORIGIN, type Point, polar } from "../../shared/geometry.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { Admin } from "../regatta/admin.ts";
import { pause } from "../waiting.ts";
import type { BenchSettings } from "./runner.ts";
import { ServerProcess } from "./servers/server-process.ts";

/** The longest wait between two ticks of the small world, in ms, for each thing that is done to the large one. */
export type Gaps = Record<"made" | "saved" | "loaded" | "seen", number>;

/** With two players and their kit, the world is at its limit. */
const THINGS = 49_980;
/** Masts and anchors start awake. */
const PREFABS = ["mast", "anchor", "chair", "boards"];
const HEAP_RADIUS_U = 50;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const SIDE_TILES = 128;
const OUT_OF_SIGHT: Point = { x: 200, z: 0 };

/** Long enough for a world's first ticks, and for a save or two. */
const SETTLE_MS = 2500;
const VIEW_WAIT_MS = 120_000;
const POLL_MS = 100;

/** All land, with the things so close round the origin that one view holds them all. */
function heapMap(things: number): WorldMap {
  const half = (SIDE_TILES * TILE_U) / 2;
  return {
    terrain: {
      bounds: { minX: -half, minZ: -half, maxX: half, maxZ: half },
      origin: { x: -half, z: -half },
      columns: SIDE_TILES,
      rows: SIDE_TILES,
      tiles: `${SIDE_TILES ** 2}L`,
      outside: "basic",
    },
    spawnPoints: [ORIGIN],
    objects: Array.from({ length: things }, (_, index) => ({
      prefab: PREFABS[index % PREFABS.length] as string,
      // A clearing is left for the players.
      ...polar(ORIGIN, index * GOLDEN_ANGLE, HEAP_RADIUS_U * Math.sqrt(0.02 + index / things)),
    })),
  };
}

/** Runs the real server with a small world, and beside it makes, saves, loads and looks at a large one. */
export async function measureGaps({ out, scale, profile, signal }: BenchSettings): Promise<Gaps> {
  const things = Math.ceil(THINGS * scale);
  const adminToken = randomUUID();
  const dataDir = await mkdtemp(join(out, "data-"));
  const server = new ServerProcess();
  const games: Game[] = [];

  async function gapDuring(phase: keyof Gaps, work: () => Promise<unknown>): Promise<number> {
    console.error(`Running a small world while one of ${things} entities is ${phase}`);
    await server.ask("open", profile ? join(out, `stall-${phase}.cpuprofile`) : undefined);
    // Starting a profile is a stall of its own.
    await pause(POLL_MS, signal);
    await server.ask("longestGap", "small");
    await work();
    await pause(SETTLE_MS * scale, signal);
    if (signal.aborted) throw new Error("interrupted");
    const gap = await server.ask("longestGap", "small");
    await server.ask("close");
    return gap;
  }

  async function viewOf(game: Game, holds: (size: number) => boolean): Promise<void> {
    for (let waited = 0; !holds(game.entities.size); waited += POLL_MS) {
      if (signal.aborted) throw new Error("interrupted");
      if (game.connection !== "connected") throw new Error("a client of the large world was closed");
      if (waited > VIEW_WAIT_MS) throw new Error(`a view stopped at ${game.entities.size} entities`);
      await pause(POLL_MS, signal);
    }
  }
  const filled = (game: Game): Promise<void> => viewOf(game, (size) => size > things);

  try {
    const map = heapMap(things);
    const url = await server.ask("listen", { kind: "keelson", dataDir, adminToken, worlds: 2, map });
    const enter = async (world: string, token?: string): Promise<Game> => {
      const game = await connect(url, { world, token, reconnectMs: 0 });
      games.push(game);
      return game;
    };
    await new Admin({ url, adminToken }, "small").create("open-sea");
    await enter("small");
    const large = new Admin({ url, adminToken }, "large");

    const made = await gapDuring("made", () => large.create());
    const saved = await gapDuring("saved", () => server.ask("closeWorld", "large"));
    const loaded = await gapDuring("loaded", () => large.create());
    const seen = await gapDuring("seen", async () => {
      const first = await enter("large");
      await filled(first);
      await filled(await enter("large"));
      await large.teleport(first.me.id, OUT_OF_SIGHT);
      await viewOf(first, (size) => size === 1);
      // The second player logs in anew, which to the server's views is a reconnection.
      const last = await enter("large", games.at(-1)?.token);
      await filled(last);
      await last.leave();
    });
    const { errors, lines } = await server.ask("logged");
    if (errors > 0) throw new Error(`the server logged an error: ${lines[0]}`);
    return { made, saved, loaded, seen };
  } finally {
    await Promise.all(games.map((game) => game.leave()));
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  }
}
