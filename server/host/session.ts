import type { CloseReason, WireEvent, WireOptions } from "../../shared/protocol.ts";
import { toJson } from "../sim/kernel/commands/ledger.ts";
import type { Entity } from "../sim/kernel/entities/entity.ts";
import { MAX_LOGIN_DATA_LENGTH } from "../sim/mechanics/players/player.ts";
import { InputQueue } from "./input-queue.ts";
import type { Viewer } from "./replication/viewer.ts";
import { PLAYER_SHARE, TimeAccount } from "./scheduling/budget.ts";
import type { Request, Sender } from "./scheduling/scheduler.ts";

/** Who a client is. */
export interface Identity {
  /** The same key is the same player. */
  key: string;
  name: string | undefined;
  /** The token with which the client logs in again as this player. */
  token: string;
  /** The `data` that `authenticate` gave, as `loginDataJson` returns it. */
  data?: string | undefined;
}

/** The `data` of a login as JSON, or undefined if there is none. Throws if it is not JSON, or is too long. */
export function loginDataJson(data: unknown): string | undefined {
  if (data === undefined || data === null) return undefined;
  return toJson("The data of the login", data, MAX_LOGIN_DATA_LENGTH);
}

/** The host's way of sending to one client. The room gives it a Colyseus client, and tests a simulated network. */
export interface Transport {
  /** `message` has room for a header. `applied` is the number of the last input that its state reflects, unless the client knows it. */
  sendPatch(message: Buffer, applied: number | undefined): void;
  /** Called in place of `sendPatch` when the patch would be empty. */
  skipPatch?(): void;
  sendEvents(events: WireEvent[]): void;
  /** Whether the client has yet to take some of what it was sent. */
  readonly congested?: boolean;
  close(reason: CloseReason, detail: string): void;
}

/** The transport of a player who was connected to an earlier run of the world, and has not come back yet. */
export const NO_TRANSPORT: Transport = { sendPatch() {}, sendEvents() {}, close() {} };

/** One connection of one player. A player who reconnects gets a new one. */
export class Session implements Sender {
  readonly identity: Identity;
  readonly transport: Transport;
  readonly wants: WireOptions;
  readonly inputs = new InputQueue();
  /** A player who reconnects keeps its account, and so its debt. */
  account = new TimeAccount(PLAYER_SHARE);
  /** The answers to the player's actions wait here for the patch that shows their effect. */
  readonly #afterPatch: (() => void)[];
  /** `player` and `viewer` are set by the tick that brings the player in. */
  player: Entity | undefined;
  viewer: Viewer | undefined;
  /** Whether the client has been given its whole state, and so can follow patches. */
  synced = false;
  /** The number of the last input that was applied, and of the last that the client has been told of. */
  appliedInput = 0;
  confirmedInput = 0;
  /** Whether an answer waits for the next patch, which must then not be held back. */
  awaitsPatch = false;
  /** Set once the connection has dropped, to the tick at which the player gives up its place. */
  graceEnds: number | undefined;
  /** Set while the player has come from another world and its client is expected, to the tick at which it counts as dropped. */
  expectedUntil: number | undefined;

  constructor(identity: Identity, transport: Transport, afterPatch: (() => void)[], wants: WireOptions = {}) {
    this.identity = identity;
    this.transport = transport;
    this.wants = wants;
    this.#afterPatch = afterPatch;
  }

  take(mayAct: boolean, tick: number): Request | undefined {
    const id = this.viewer?.player.id;
    const input = id === undefined ? undefined : this.inputs.take(tick, mayAct);
    if (!input || id === undefined) return undefined;
    if (input.kind === "move") {
      this.appliedInput = input.seq;
      return { command: { type: "move", id, x: input.x, z: input.z } };
    }
    return {
      command: { type: "act", id, action: input.action, args: input.args },
      answer: (result) => {
        this.awaitsPatch = true;
        this.#afterPatch.push(() =>
          input.answer(result.ok ? { ok: true } : { ok: false, reason: result.reason }),
        );
      },
    };
  }
}
