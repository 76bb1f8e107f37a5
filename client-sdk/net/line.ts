import type { ActionResult } from "../../shared/actions.ts";
import type { ActRequest, JoinOptions, WireEvent } from "../../shared/protocol.ts";
import type { WorldState } from "../../shared/schema.ts";
import type { KeelsonError } from "../errors.ts";

/** One connection to a world, from its whole state on. Colyseus gives one kind, and tests on a simulated link another. */
export interface Line {
  readonly state: WorldState;
  /** The number of the last input that the state reflects. */
  readonly appliedInput: number;
  /** Nothing is heard until this is called, and nothing after `close`. */
  listen(listener: LineListener): void;
  /** Returns the input's number. */
  sendInput(input: { x: number; z: number; tick: number }): number;
  /** Rejects if the line ends first. */
  act(request: ActRequest): Promise<ActionResult>;
  /** One at a time. A line that ends never answers. */
  ping(returned: () => void): void;
  /** Gives up the player's place, and resolves when the server has heard or cannot. */
  leave(): Promise<void>;
  /** Cuts the line, which leaves the player in its grace time. */
  close(): void;
}

export interface LineListener {
  /** `changed` holds the structures of the schema that the patch touched. */
  patched(changed: ReadonlySet<object>): void;
  events(events: WireEvent[]): void;
  ended(error: KeelsonError): void;
}

/** What outlasts any one line. */
export interface Wire {
  /** Round-trip ms to add, and how far either side of that each trip may fall. */
  lag: { ms: number; jitterMs: number };
  bytesReceived: number;
  bytesSent: number;
}

/** Rejects with a `KeelsonError`, within `timeoutMs`, or as soon as `cancel` aborts. */
export type Dial = (
  options: JoinOptions,
  wire: Wire,
  timeoutMs: number,
  cancel?: AbortSignal,
) => Promise<Line>;
