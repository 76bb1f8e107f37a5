import { Client, type Room, type SeatReservation } from "@colyseus/sdk";
import { CLOSE_CODES, type CloseReason } from "../../shared/protocol.ts";
import { WorldState } from "../../shared/schema.ts";
import { KeelsonError } from "../errors.ts";

export type WorldRoom = Room<unknown, WorldState>;

/** Exposes its room while the join is pending, so that the join can be aborted. The SDK's client hides it until then. */
class OneRoomClient extends Client {
  room: Room | undefined;

  protected override createRoom<State>(name: string, root?: new () => State): Room<unknown, State> {
    const room = super.createRoom(name, root);
    this.room = room;
    return room;
  }

  /** The SDK would add the token that `@colyseus/auth` left in the page's storage, and proxies log URLs. */
  protected override buildEndpoint(seat: SeatReservation, options?: object): string {
    this.http.authToken = undefined;
    return super.buildEndpoint(seat, options);
  }
}

/** Opens the WebSocket for a reserved seat. An abort closes it, however far it has got. */
export async function openWebSocket(
  url: string,
  seat: SeatReservation,
  signal: AbortSignal,
): Promise<WorldRoom> {
  const client = new OneRoomClient(url);
  const joining = client.consumeSeatReservation(seat, WorldState) as Promise<WorldRoom>;
  const { room } = client;
  if (!room?.connection) return joining;
  const { events } = room.connection;
  const { onclose } = events;
  // The SDK's own handler would also print a warning for every join that is refused.
  events.onclose = ({ code, reason }: { code: number; reason: string }) => room.onError.invoke(code, reason);
  const cancel = (): void => terminateSocket(room);
  signal.addEventListener("abort", cancel);
  try {
    await joining;
  } finally {
    signal.removeEventListener("abort", cancel);
  }
  events.onclose = onclose;
  return joining;
}

export function terminateSocket({ connection }: Pick<Room, "connection">): void {
  // A graceful close in Node waits half a minute for a dead peer, and keeps the process alive meanwhile.
  const socket = (connection.transport as { ws?: { terminate?(): void } }).ws;
  if (socket?.terminate) socket.terminate();
  else connection.close();
}

/** The error for a close code, if it is one of the server's own. */
export function serverCloseError(code: unknown, text: string | undefined): KeelsonError | undefined {
  const reason = (Object.keys(CLOSE_CODES) as CloseReason[]).find((name) => CLOSE_CODES[name] === code);
  return reason && new KeelsonError(reason, `The server closed the connection: ${text || reason}`);
}
