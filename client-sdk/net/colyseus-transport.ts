import type { InputHandle } from "@colyseus/sdk";
import type { ActionResult } from "../../shared/actions.ts";
import {
  ACT_REQUEST,
  type ActRequest,
  DOWNLOAD_MESSAGE,
  downloadSeconds,
  EVENTS_MESSAGE,
  type WireEvent,
} from "../../shared/protocol.ts";
import { MoveInput, type WorldState } from "../../shared/schema.ts";
import { KeelsonError } from "../errors.ts";
import { readUrl } from "./address.ts";
import { followChanges } from "./changes.ts";
import { MAX_TIMER_MS } from "./deadline.ts";
import { reserveSeat, takeSeat } from "./matchmake.ts";
import { interceptTraffic, type Traffic } from "./traffic.ts";
import type { Connector, Transport, TransportListener } from "./transport.ts";
import { serverCloseError, terminateSocket, type WorldRoom } from "./websocket.ts";

export const LEAVE_WAIT_MS = 2000;

/** Connects to a server over WebSocket. Throws `bad_url` at once for an address that cannot be used. */
export function webSocketConnector(address: string): Connector {
  const url = readUrl(address);
  return (options, traffic, timeoutMs, cancel) =>
    new Promise<Transport>((resolve, reject) => {
      const abort = new AbortController();
      let transport: ColyseusTransport | undefined;
      let hasSeat = false;
      const settle = (): void => {
        clearTimeout(timer);
        cancel?.removeEventListener("abort", callOff);
      };
      const fail = (error: unknown): void => {
        settle();
        reject(error);
        abort.abort();
        transport?.close();
      };
      const timeOutIn = (ms: number, what: string): ReturnType<typeof setTimeout> =>
        setTimeout(
          () => fail(new KeelsonError("timeout", `${url} did not ${what} in ${ms} ms`)),
          Math.min(ms, MAX_TIMER_MS),
        );
      let timer = timeOutIn(timeoutMs, "answer");
      const awaitDownload = (bytes: number): void => {
        if (cancel?.aborted) return;
        clearTimeout(timer);
        timer = timeOutIn(
          timeoutMs + Math.ceil(downloadSeconds(bytes) * 1000),
          `deliver ${bytes} bytes of state`,
        );
      };
      const callOff = (): void => {
        const giveUp = (): void => fail(new KeelsonError("connection_lost", "The join was called off"));
        clearTimeout(timer);
        // Closing a socket does not call back its handshake, which could arrive after the player's next login.
        if (hasSeat) timer = setTimeout(giveUp, LEAVE_WAIT_MS);
        else giveUp();
      };
      cancel?.addEventListener("abort", callOff);
      reserveSeat(url, options, abort.signal)
        .then((seat) => {
          hasSeat = true;
          options.token ??= seat.token;
          return takeSeat(url, seat, abort.signal);
        })
        .then((room) => {
          const opened = new ColyseusTransport(room, traffic);
          transport = opened;
          if (abort.signal.aborted) return opened.close();
          room.onMessage(DOWNLOAD_MESSAGE, awaitDownload);
          const patched = (): void => {
            settle();
            opened.bufferUntilListen();
            resolve(opened);
          };
          opened.listen({ patched, events: () => undefined, ended: fail });
        }, fail);
    });
}

class ColyseusTransport implements Transport {
  readonly #room: WorldRoom;
  readonly #input: InputHandle<MoveInput>;
  #listener: TransportListener | undefined;
  /** What arrives between the whole state and `listen`, so that the listener starts from exactly that state. */
  #buffered: (() => void)[] | undefined;

  constructor(room: WorldRoom, traffic: Traffic) {
    this.#room = room;
    // The game reconnects by joining again with its token, which also works when the world has moved or restarted.
    room.reconnection.enabled = false;
    this.#input = room.input({ type: MoveInput });
    const { events } = room.connection;
    const { onmessage, onclose } = events;
    const arrive = (work: () => void): unknown => (this.#buffered ? this.#buffered.push(work) : work());
    const delay = interceptTraffic(room, traffic, (frame) => arrive(() => onmessage?.(frame)));
    events.onclose = (event: unknown) => delay(() => arrive(() => onclose?.(event)));
    const takeChanged = followChanges(room.serializer.decoder);
    room.onStateChange(() => {
      const changed = takeChanged();
      this.#listener?.patched(changed);
    });
    room.onMessage(EVENTS_MESSAGE, (events: WireEvent[]) => this.#listener?.events(events));
    room.onLeave((code, reason) => this.#listener?.ended(closeError(code, reason)));
  }

  get state(): WorldState {
    return this.#room.state;
  }

  get appliedInput(): number {
    return this.#input.lastProcessed;
  }

  bufferUntilListen(): void {
    this.#buffered = [];
  }

  listen(listener: TransportListener): void {
    const buffered = this.#buffered ?? [];
    this.#listener = listener;
    this.#buffered = undefined;
    for (const arrive of buffered) arrive();
  }

  sendInput(input: { x: number; z: number; tick: number }): number {
    Object.assign(this.#input.data, input);
    return this.#input.send();
  }

  act(request: ActRequest): Promise<ActionResult> {
    return this.#room.request(ACT_REQUEST, request);
  }

  ping(returned: () => void): void {
    // The SDK forgets its callback just after calling it, and with it any ping started from there.
    this.#room.ping(() => queueMicrotask(returned));
  }

  async leave(): Promise<void> {
    // A transport that nobody has listened to still holds back its messages, and would hold back the close too.
    this.#buffered = undefined;
    this.#listener = undefined;
    if (this.#room.connection.isOpen) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await Promise.race([
        this.#room.leave(),
        new Promise((resolve) => (timer = setTimeout(resolve, LEAVE_WAIT_MS))),
      ]);
      clearTimeout(timer);
    }
    this.close();
  }

  close(): void {
    this.#listener = undefined;
    terminateSocket(this.#room);
  }
}

const closeError = (code: number, text: string | undefined): KeelsonError =>
  serverCloseError(code, text) ??
  new KeelsonError("connection_lost", `The connection was lost (close code ${code})`);
