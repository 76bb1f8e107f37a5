import { matchMaker } from "@colyseus/core";
import { ROOM_NAME } from "../../../shared/protocol.ts";
import { isOfType, type OpenWorld } from "../../worlds/quick-match.ts";
import type { LocalWorld, Runtime } from "../runtime.ts";

/** A world that does not answer in this time is passed over as full. */
const ANSWER_MS = 500;

/** The open worlds of a type, on every process. */
export async function openWorldsOf({ worldTypes }: Runtime, wildcard: string): Promise<OpenWorld[]> {
  const listings = await matchMaker.query({ name: ROOM_NAME });
  const ofType = listings.filter(({ metadata }) => isOfType(worldTypes, wildcard, String(metadata?.world)));
  return Promise.all(
    ofType.map(async ({ roomId, metadata }) => ({
      name: String(metadata?.world),
      seatsTaken: await matchMaker
        .remoteRoomCall<LocalWorld, "seatsTaken">(roomId, "seatsTaken", undefined, ANSWER_MS)
        .catch(() => Number.POSITIVE_INFINITY),
    })),
  );
}
