import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { webSocketConnector } from "../../client-sdk/net/colyseus-transport.ts";
import { readTerrain } from "../../shared/packed-terrain.ts";
import { MAX_GRID_TILES } from "../../shared/terrain.ts";
import { JOIN_TIMEOUT_MS } from "../bots/bot-client.ts";
import { rounded } from "../stats/histogram.ts";
import { type LargeMapName, largeMap } from "./large-maps.ts";
import type { Row } from "./row.ts";
import type { BenchSettings } from "./runner.ts";
import { ServerProcess } from "./servers/server-process.ts";

// The rows that count what a client must download to join a map of the largest size.

const MOST_SHARE = 0.3;

/** What the real server sends up to the first state, to a client that asks for packed terrain and to one that does not. */
async function bytesToJoin(
  name: LargeMapName,
  { out, scale }: BenchSettings,
): Promise<{ packed: number; plain: number }> {
  const map = largeMap(name, Math.ceil(MAX_GRID_TILES * Math.sqrt(scale)));
  const dataDir = await mkdtemp(join(out, "data-"));
  const server = new ServerProcess();
  try {
    const url = await server.ask("listen", {
      kind: "keelson",
      dataDir,
      adminToken: randomUUID(),
      worlds: 1,
      map,
    });
    const bytesWith = async (packedTerrain: boolean): Promise<number> => {
      const traffic = { lag: { ms: 0, jitterMs: 0 }, bytesReceived: 0, bytesSent: 0 };
      const transport = await webSocketConnector(url)({ packedTerrain }, traffic, JOIN_TIMEOUT_MS);
      const { bytesReceived } = traffic;
      await transport.leave();
      if (readTerrain(transport.state.terrain).data.tiles !== map.terrain.tiles)
        throw new Error("the terrain that arrived is not the map's");
      return bytesReceived;
    };
    return { packed: await bytesWith(true), plain: await bytesWith(false) };
  } finally {
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  }
}

export const TERRAIN_ROWS: readonly Row[] = (["islands", "noise"] as const).map((name) => ({
  name: "terrain",
  subject: `Bytes to join a map of ${name}, 1,024 tiles a side`,
  target: `packed, at most ${MOST_SHARE} × unpacked`,
  async measure(bench) {
    const { packed, plain } = await bytesToJoin(name, bench.settings);
    return {
      measured: `${rounded(packed / plain, 2)} × (${packed} against ${plain} B)`,
      met: packed <= MOST_SHARE * plain,
    };
  },
}));
