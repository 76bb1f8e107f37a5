import type { SeatReservation } from "@colyseus/sdk";
import { JOIN_REFUSALS, type JoinOptions, ROOM_NAME, readRefusal } from "../../shared/protocol.ts";
import { KeelsonError } from "../errors.ts";
import { socketAddresses } from "./address.ts";
import { openWebSocket, routed, serverCloseError, type WorldRoom } from "./websocket.ts";

// The SDK's `joinOrCreate` in its two halves, because it cannot be aborted: an attempt that came through late
// would replace the login made after it.

function joinRefusalError(message: unknown): KeelsonError | undefined {
  const found = readRefusal(String(message));
  return found && new KeelsonError(found.refusal, `The join was refused: ${found.detail}`);
}

export async function takeSeat(url: string, seat: SeatReservation, signal: AbortSignal): Promise<WorldRoom> {
  let failure: KeelsonError | undefined;
  for (const address of socketAddresses(url, seat.publicAddress)) {
    if (signal.aborted) break;
    try {
      return await openWebSocket(address, seat, signal);
    } catch (cause) {
      const { code, message = "" } = cause as { code?: number; message?: string };
      const refusal = joinRefusalError(message) ?? serverCloseError(code, message);
      if (refusal) throw refusal;
      failure ??= new KeelsonError("unreachable", `The WebSocket to ${address} failed ${message}`.trim(), {
        cause,
      });
    }
  }
  throw failure ?? signal.reason;
}

export async function reserveSeat(
  url: string,
  options: JoinOptions,
  signal: AbortSignal,
): Promise<SeatReservation & { token?: string }> {
  const response = await fetch(routed(`${url}/matchmake/joinOrCreate/${ROOM_NAME}`), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(options),
    signal,
  }).catch((cause: unknown) => {
    throw new KeelsonError("unreachable", `Nothing answers at ${url}`, { cause });
  });
  const body: (SeatReservation & { error?: string }) | null = await response.json().catch(() => null);
  if (response.ok && body?.roomId) return body;
  // A proxy with no server behind it, or Colyseus between two states, answers with a 5xx of its own.
  throw (
    joinRefusalError(body?.error) ??
    new KeelsonError(
      response.status > JOIN_REFUSALS.world_refused ? "unavailable" : "unreachable",
      `${url} did not answer as a Keelson server: ${response.status} ${body?.error ?? response.statusText}`,
    )
  );
}
