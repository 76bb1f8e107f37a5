import type { ActionResult } from "../../shared/actions.ts";
import type { ActRequest, JoinOptions, WireEvent } from "../../shared/protocol.ts";
import type { WorldState } from "../../shared/schema.ts";
import type { KeelsonError } from "../errors.ts";
import type { Traffic } from "./traffic.ts";

/** One connection to a world, which has received the full state. It is a Colyseus room, or in tests a simulated link. */
export interface Transport {
  readonly state: WorldState;
  /** The number of the last input that the state reflects. */
  readonly appliedInput: number;
  /** Messages are delivered from this call until `close`. */
  listen(listener: TransportListener): void;
  /** Returns the input's number. */
  sendInput(input: { x: number; z: number; tick: number }): number;
  /** Rejects if the connection ends first. */
  act(request: ActRequest): Promise<ActionResult>;
  /** Only one ping may be in flight. `returned` is never called if the connection ends first. */
  ping(returned: () => void): void;
  /** Gives up the player's place, and resolves when the server has heard or cannot. */
  leave(): Promise<void>;
  /** Drops the connection, which leaves the player in its grace time. */
  close(): void;
}

export interface TransportListener {
  /** `changed` holds the structures of the schema that the patch touched. */
  patched(changed: ReadonlySet<object>): void;
  events(events: WireEvent[]): void;
  ended(error: KeelsonError): void;
}

/**
 * Opens a transport, or rejects with a `KeelsonError`, within `timeoutMs`. Once `cancel` aborts it settles soon, but a
 * join that the server may already have heard of can still succeed. The caller then leaves. For a new guest, it fills in
 * `options.token` as soon as the server has given one.
 */
export type Connector = (
  options: JoinOptions,
  traffic: Traffic,
  timeoutMs: number,
  cancel?: AbortSignal,
) => Promise<Transport>;
