import type { SeatReservation } from "@colyseus/sdk";
import { JOIN_REFUSALS, type JoinOptions, ROOM_NAME, readRefusal } from "../../shared/protocol.ts";
import { KeelsonError } from "../errors.ts";
import { openWebSocket, serverCloseError, type WorldRoom } from "./websocket.ts";

/** The server's HTTP address, with no slash at the end. */
export function readUrl(given: string): string {
  let url: URL | undefined;
  try {
    url = new URL(String(given).replace(/^ws/, "http"));
  } catch {
    // Reported below, with the other addresses that cannot be used.
  }
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new KeelsonError(
      "bad_url",
      `${JSON.stringify(given)} is not an address such as http://localhost:2567`,
    );
  }
  return `${url.origin}${url.pathname.replace(/\/+$/, "")}`;
}

function joinRefusalError(message: unknown): KeelsonError | undefined {
  const found = readRefusal(String(message));
  return found && new KeelsonError(found.refusal, `The join was refused: ${found.detail}`);
}

/**
 * The SDK's `joinOrCreate` in its two halves, because it cannot be aborted: an attempt that came through late
 * would replace the login made after it.
 */
export async function joinRoom(url: string, options: JoinOptions, signal: AbortSignal): Promise<WorldRoom> {
  const seat = await reserveSeat(url, options, signal);
  try {
    return await openWebSocket(url, seat, signal);
  } catch (cause) {
    const { code, message = "" } = cause as { code?: number; message?: string };
    throw (
      joinRefusalError(message) ??
      serverCloseError(code, message) ??
      new KeelsonError("unreachable", `The WebSocket to ${url} failed ${message}`.trim(), { cause })
    );
  }
}

async function reserveSeat(url: string, options: JoinOptions, signal: AbortSignal): Promise<SeatReservation> {
  const response = await fetch(`${url}/matchmake/joinOrCreate/${ROOM_NAME}`, {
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
