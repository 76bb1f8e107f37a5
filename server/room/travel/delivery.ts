import { setTimeout as pause } from "node:timers/promises";
import { matchMaker } from "@colyseus/core";
import { seatsOf, type TransferRefusal } from "../../host/travel.ts";
import type { Parcel } from "../../sim/travel/index.ts";
import { reasonOf } from "../../store/errors.ts";
import { isWildcard, quickMatchForCrew, retryRule, whyNoQuickMatch } from "../../worlds/quick-match.ts";
import { DELIVERY_OPTION } from "../limits/capacity.ts";
import { Refused, withTimeout } from "../refusal.ts";
import type { LocalWorld, Runtime } from "../runtime.ts";
import type { Directory } from "../worlds/directory.ts";
import { openWorldsOf } from "../worlds/open-worlds.ts";

const RETRY_MS = 200;

/** One offer waits this long, so that time is left to find a world that has moved to another process. */
const OFFER_MS = 3000;

interface Delivery {
  runtime: Runtime;
  directory: Directory;
  source: string;
  parcel: Parcel;
  signal: AbortSignal;
}

/**
 * Offers a posted parcel to its destination, until some world has claimed it or `TRANSFER_TIMEOUT_SECONDS` have passed.
 * Returns why it was not taken. An offer that had no answer may still succeed, so only the store has the last word.
 */
export async function deliver(delivery: Delivery): Promise<TransferRefusal | undefined> {
  const deadline = performance.now() + delivery.runtime.settings.transferTimeoutSeconds * 1000;
  for (;;) {
    try {
      return await withTimeout(Math.max(0, deadline - performance.now()), offerOnce(delivery));
    } catch (error) {
      if (performance.now() + RETRY_MS >= deadline) return { reason: "unreachable", detail: reasonOf(error) };
      await pause(RETRY_MS, undefined, { signal: delivery.signal });
    }
  }
}

async function offerOnce(delivery: Delivery): Promise<TransferRefusal | undefined> {
  const { runtime, source, parcel } = delivery;
  const { worldTypes, store } = runtime;
  const { to } = parcel;
  if (!isWildcard(to)) return offerTo(to, delivery);
  const problem = whyNoQuickMatch(worldTypes, to);
  if (problem) return { reason: "no_such_world", detail: problem };

  const [open, ...trails] = await Promise.all([
    openWorldsOf(runtime, to),
    ...parcel.crew.map(({ key }) => store.characters.trails(key)),
  ]);
  const crew = { source, homes: trails.flat().map(({ nowIn }) => nowIn), seats: seatsOf(parcel).length };
  const triesNext = retryRule();
  for (const world of quickMatchForCrew(worldTypes, to, open, crew)) {
    const refusal = await offerTo(world, delivery);
    if (!refusal || !triesNext(refusal.reason)) return refusal;
  }
  return { reason: "world_full", detail: `no world of the type ${to} has room for the crew` };
}

/** Rejects if the world cannot be reached just now. */
async function offerTo(
  world: string,
  { directory, parcel, signal }: Delivery,
): Promise<TransferRefusal | undefined> {
  signal.throwIfAborted();
  let roomId: string;
  try {
    roomId = await directory.open(world, undefined, { [DELIVERY_OPTION]: true });
  } catch (error) {
    if (!(error instanceof Refused) || error.refusal === "unavailable") throw error;
    return { reason: "refused", detail: error.detail };
  }
  return (
    (await matchMaker.remoteRoomCall<LocalWorld, "receive">(roomId, "receive", [parcel.id], OFFER_MS)) ??
    undefined
  );
}
