import { Client, type Room, type SeatReservation } from "@colyseus/sdk";
import { CLOSE_CODES, type CloseReason } from "../../shared/protocol.ts";
import { WorldState } from "../../shared/schema.ts";
import { KeelsonError } from "../errors.ts";

export type WorldRoom = Room<unknown, WorldState>;

/** Exposes its room while the join is pending, so that the join can be aborted. The SDK's client hides it until then. */
class OneRoomClient extends Client {
  room: Room | undefined;
  readonly #url: string;

  constructor(url: string) {
    super(url);
    this.#url = url;
  }

  /** On Discord the SDK sends every address through the page's proxy, even one that already leads there. */
  route(address: string): string {
    const url = new URL(address);
    return url.host === globalThis.location?.host ? address : (this.urlBuilder?.(url) ?? address);
  }

  protected override createRoom<State>(name: string, root?: new () => State): Room<unknown, State> {
    const room = super.createRoom(name, root);
    this.room = room;
    return room;
  }

  /** The SDK would add the token that `@colyseus/auth` left in the page's storage, and proxies log URLs. */
  protected override buildEndpoint(seat: SeatReservation, options: Record<string, string> = {}): string {
    const query = new URLSearchParams(options);
    return this.route(`${this.#url.replace("http", "ws")}/${seat.processId}/${seat.roomId}?${query}`);
  }
}

/** Where a request must go to reach an address from this page. It differs only on Discord. */
export const routed = (address: string): string => new OneRoomClient(address).route(address);

/** Opens the WebSocket for a reserved seat, at the server's HTTP address. An abort closes it, however far it has got. */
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
