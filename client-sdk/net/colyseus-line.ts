import { getRawChangesCallback } from "@colyseus/schema";
import type { InputHandle } from "@colyseus/sdk";
import type { ActionResult } from "../../shared/actions.ts";
import { ACT_REQUEST, type ActRequest, EVENTS_MESSAGE, type WireEvent } from "../../shared/protocol.ts";
import { MoveInput, type WorldState } from "../../shared/schema.ts";
import { KeelsonError } from "../errors.ts";
import { Delay } from "./lag.ts";
import type { Dial, Line, LineListener, Wire } from "./line.ts";
import { joinRoom, readUrl } from "./matchmake.ts";
import { hangUp, serverClosed, type WorldRoom } from "./socket.ts";

const LEAVE_WAIT_MS = 2000;

/** A timer set for longer than this fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Dials a server over WebSocket. */
export function dialer(address: string): Dial {
  const url = readUrl(address);
  return (options, wire, timeoutMs, cancel) =>
    new Promise<Line>((resolve, reject) => {
      const abort = new AbortController();
      let line: ColyseusLine | undefined;
      const fail = (error: unknown): void => {
        clearTimeout(timer);
        reject(error);
        abort.abort();
        line?.close();
      };
      const timer = setTimeout(
        () => fail(new KeelsonError("timeout", `${url} did not answer in ${timeoutMs} ms`)),
        Math.min(timeoutMs, MAX_TIMER_MS),
      );
      cancel?.addEventListener("abort", () =>
        fail(new KeelsonError("connection_lost", "The join was called off")),
      );
      joinRoom(url, options, abort.signal).then((room) => {
        const opened = new ColyseusLine(room, wire);
        line = opened;
        if (abort.signal.aborted) return opened.close();
        const patched = (): void => {
          clearTimeout(timer);
          opened.hold();
          resolve(opened);
        };
        opened.listen({ patched, events: () => undefined, ended: fail });
      }, fail);
    });
}

class ColyseusLine implements Line {
  readonly #room: WorldRoom;
  readonly #input: InputHandle<MoveInput>;
  #listener: LineListener | undefined;
  #changed = new Set<object>();
  /** What arrives between the whole state and `listen`, so that the listener starts from exactly that state. */
  #held: (() => void)[] | undefined;

  constructor(room: WorldRoom, wire: Wire) {
    this.#room = room;
    // The game reconnects by joining again with its token, which also works when the world has moved or restarted.
    room.reconnection.enabled = false;
    this.#input = room.input({ type: MoveInput });
    this.#tap(wire);
    getRawChangesCallback(room.serializer.decoder, (changes) => {
      for (const { ref } of changes) this.#changed.add(ref);
    });
    room.onStateChange(() => {
      const changed = this.#changed;
      this.#changed = new Set();
      this.#listener?.patched(changed);
    });
    room.onMessage(EVENTS_MESSAGE, (events: WireEvent[]) => this.#listener?.events(events));
    room.onLeave((code, reason) => this.#listener?.ended(whyClosed(code, reason)));
  }

  get state(): WorldState {
    return this.#room.state;
  }

  get appliedInput(): number {
    return this.#input.lastProcessed;
  }

  hold(): void {
    this.#held = [];
  }

  listen(listener: LineListener): void {
    const held = this.#held ?? [];
    this.#listener = listener;
    this.#held = undefined;
    for (const arrive of held) arrive();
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
    hangUp(this.#room);
  }

  /** Counts the bytes each way, and holds them up by the simulated lag. */
  #tap(wire: Wire): void {
    const { connection } = this.#room;
    const { onmessage, onclose } = connection.events;
    const [down, up] = [new Delay(wire), new Delay(wire)];
    const arrive = (work: () => void): void => down.run(() => (this.#held ? this.#held.push(work) : work()));
    connection.events.onmessage = (event: { data: ArrayBuffer }) => {
      wire.bytesReceived += event.data.byteLength;
      arrive(() => onmessage?.(event));
    };
    connection.events.onclose = (event: unknown) => arrive(() => onclose?.(event));
    const send = connection.send.bind(connection);
    connection.send = (data) => {
      wire.bytesSent += data.byteLength;
      // The SDK writes its next message into the same buffer.
      const bytes = new Uint8Array(data);
      up.run(() => connection.isOpen && send(bytes));
    };
  }
}

const whyClosed = (code: number, text: string | undefined): KeelsonError =>
  serverClosed(code, text) ??
  new KeelsonError("connection_lost", `The connection was lost (close code ${code})`);
