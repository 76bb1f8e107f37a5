import { matchMaker } from "@colyseus/core";
import { Router } from "express";
import { ROOM_NAME } from "../../shared/protocol.ts";
import type { PlayerInfo } from "../room/clients/roster.ts";
import type { Runtime } from "../room/runtime.ts";
import type { WorldRoom } from "../room/world-room.ts";
import { reachCluster } from "./admin-requests.ts";

/** The route `/admin/players`. The caller puts it behind the token. */
export function playerRoutes(runtime: Runtime): Router {
  return Router().get("/", async (request, response) => {
    response.json(await reachCluster(runtime, () => listPlayers(request.query.world)));
  });
}

/** The players of every process, or of one world. A room that does not answer is passed over, as in the list of worlds. */
async function listPlayers(only: unknown): Promise<(PlayerInfo & { world: string })[]> {
  const rooms = (await matchMaker.query({ name: ROOM_NAME }))
    .map(({ roomId, metadata }) => ({ roomId, world: String(metadata?.world) }))
    .filter(({ world }) => world === (only ?? world))
    .sort((a, b) => a.world.localeCompare(b.world));
  const lists = await Promise.all(
    rooms.map(({ roomId, world }) =>
      matchMaker.remoteRoomCall<WorldRoom, "listPlayers">(roomId, "listPlayers", []).then(
        (players) => players.map((player) => ({ world, ...player })),
        () => [],
      ),
    ),
  );
  return lists.flat();
}
