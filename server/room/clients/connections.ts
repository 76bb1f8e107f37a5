import { CloseCode } from "@colyseus/core";
import type { Client, Deferred, InputAPI, Room, Serializer } from "colyseus";
import type { ActionResult } from "../../../shared/actions.ts";
import { ANSWER_MESSAGE, CLOSE_CODES, type WireOptions } from "../../../shared/protocol.ts";
import type { MoveInput, WorldState } from "../../../shared/schema.ts";
import type { Host, JoinDenial } from "../../host/host.ts";
import { FRAME_BYTES, HEADER_BYTES } from "../../host/replication/replicator.ts";
import type { Identity, Session } from "../../host/session.ts";
import { checkMayHold } from "../limits/capacity.ts";
import type { Origin } from "../limits/shares.ts";
import { Refused } from "../refusal.ts";
import type { LocalWorld, Runtime } from "../runtime.ts";
import type { TickWaiters } from "../tick-waiters.ts";
import { ClientTransport } from "./client-transport.ts";
import { beforeHandshake, handshakeFor } from "./handshake.ts";
import type { Roster } from "./roster.ts";

type ClientsRoom = LocalWorld &
  Room<{ state: WorldState; input: MoveInput }> & { inputs: InputAPI<MoveInput> };

/** The `id` of an `act` is sent back, so it may not be a collection, which could unpack to far more than it took to send. */
const ID_TYPES = ["number", "bigint", "string"];

interface Connection {
  client: Client;
  session: Session;
  transport: ClientTransport;
  origin: Origin;
  /** Whether its player was in the world before this connection. */
  returning: boolean;
  /** Open while Colyseus would take the same client back. */
  reconnection?: Deferred<Client>;
}

/** Ties one room's Colyseus clients to its host's sessions, through joins, drops and reconnections. */
export class Connections {
  readonly #room: ClientsRoom;
  readonly #host: Host;
  readonly #roster: Roster;
  readonly #runtime: Runtime;
  readonly #waiters: TickWaiters;
  /** By Colyseus's session id, which a reconnection keeps. */
  readonly #connections = new Map<string, Connection>();
  /** The connections that have sent something since the last tick. Idle clients thus cost nothing. */
  readonly #unread = new Set<Connection>();
  readonly #joining = new Set<ClientTransport>();
  /** The handshake for the client that Colyseus is about to greet. */
  #handshake = handshakeFor();

  constructor(room: ClientsRoom, host: Host, roster: Roster, runtime: Runtime, waiters: TickWaiters) {
    this.#room = room;
    this.#host = host;
    this.#roster = roster;
    this.#runtime = runtime;
    this.#waiters = waiters;
    beforeHandshake(room, (client) => {
      this.#handshake = handshakeFor(this.#connectionOf(client)?.session.wants);
    });
  }

  /** Throws a refusal if a player may not join. Every way of joining goes through this. */
  checkRoomFor(identity: Identity, origin: Origin): void {
    const banned = this.#runtime.bans.whyNot(identity.key, origin.address);
    if (banned) throw banned;
    if (this.#room.allocation.unlisted) throw this.#room.allocation.unlisted;
    const full = this.#host.whyNotJoin(identity);
    if (full) throw new Refused(full.refusal, full.detail);
    const beyondShare = this.#roster.whyNoShare(identity.key, origin);
    if (beyondShare) throw beyondShare;
    checkMayHold(this.#runtime, this.#room, origin);
  }

  /** Resolves once a tick has brought the player in. */
  async join(client: Client, identity: Identity, origin: Origin, wants: WireOptions): Promise<void> {
    const { settings, meter } = this.#runtime;
    let connection: Connection | undefined;
    const transport = new ClientTransport(client, {
      inputs: this.#room.inputs.get(client.sessionId),
      messagesPerSecond: settings.messagesPerSecond,
      patchRate: settings.patchRate,
      meter,
      clock: this.#room.clock,
      onMessage: () => connection && this.#unread.add(connection),
      kick: (code, reason) => this.#kick(client, code, reason),
    });
    this.#joining.add(transport);
    const stopped = { refusal: "unavailable", detail: "the world is closing" } as const;
    const denial = await this.#waiters.wait<JoinDenial | undefined>(stopped, (done) => {
      this.checkRoomFor(identity, origin);
      const session = this.#host.connect(identity, transport, done, wants);
      this.#roster.add(session, origin);
      const returning = session.player !== undefined;
      connection = { client, transport, origin, session, returning };
      this.#connections.set(client.sessionId, connection);
    });
    if (denial) throw new Refused(denial.refusal, denial.detail);
    if (connection) this.#roster.entered(connection.session);
  }

  drop(client: Client): void {
    const connection = this.#connectionOf(client);
    if (!connection || this.#room.closing) return;
    const { transport, session, returning } = connection;
    // A new player that never got its state does not know its token, so it cannot return and needs no grace time.
    if (transport.joined || returning) this.#host.drop(session);
    else this.#host.leave(session);
    if (!transport.joined || !mayReconnect(transport)) return;
    connection.reconnection = this.#room.allowReconnection(client, this.#runtime.settings.graceSeconds);
    connection.reconnection.catch(() => undefined);
  }

  /** The player of a client that is reconnecting, or nothing if its session is over. */
  keyOf(client: Client): string {
    return this.#connections.get(client.sessionId)?.session.identity.key ?? "";
  }

  async rejoin(client: Client): Promise<void> {
    const connection = this.#connections.get(client.sessionId);
    if (!connection || !mayReconnect(connection.transport))
      throw new Refused("unauthorized", "the same player logged in elsewhere");
    // Colyseus ends a reconnection by reading `WebSocket.OPEN`, from a global that Node 20 lacks.
    globalThis.WebSocket ??= client.ref.constructor as typeof WebSocket;
    await this.join(client, connection.session.identity, connection.origin, connection.session.wants);
  }

  leave(client: Client, code: number | undefined): void {
    const connection = this.#connectionOf(client);
    if (!connection) return;
    this.#connections.delete(client.sessionId);
    if (code === CloseCode.CONSENTED) this.#host.leave(connection.session);
    else this.#host.drop(connection.session);
  }

  /** Kicks banned players, with no grace time. Every client takes `removed` as final. */
  kickBanned(): void {
    for (const { session, address } of this.#roster.places) {
      if (!this.#runtime.bans.whyNot(session.identity.key, address)) continue;
      session.transport.close("removed", "the player is banned");
      this.#host.leave(session);
    }
  }

  /** Passes the host the inputs that have arrived. Call it before each tick. */
  forwardInputs(): void {
    if (this.#unread.size === 0) return;
    for (const connection of this.#unread) this.#forward(connection);
    this.#unread.clear();
  }

  act(client: Client, request: unknown): Promise<ActionResult> {
    const connection = this.#connectionOf(client);
    return new Promise((resolve) => {
      if (!connection) return resolve({ ok: false, reason: "not_connected" });
      // An action must queue behind the inputs that were sent before it.
      this.#forward(connection);
      this.#host.act(connection.session, request, (result) => {
        if (!result.ok) this.#runtime.meter.refused(result.reason);
        resolve(result);
      });
    });
  }

  /** Takes an `act` from an SDK that has no requests. Only a message that carries an `id` is answered. */
  async actByMessage(client: Client, message: unknown): Promise<ActionResult> {
    const id = (message as { id?: unknown } | undefined)?.id ?? null;
    const isValid = id === null || ID_TYPES.includes(typeof id);
    const result = await this.act(client, isValid ? message : undefined);
    if (id !== null) client.send(ANSWER_MESSAGE, { id: isValid ? id : null, ...result });
    return result;
  }

  /** Empties the room at once. With a client still in it, Colyseus would wait out every reserved seat. */
  closeAll(detail: string): void {
    for (const { transport } of this.#connections.values()) transport.close("world_stopped", detail);
    for (const { sessionId } of [...this.#room.clients])
      this.#room.kickClient(sessionId, CLOSE_CODES.world_stopped, `world_stopped: ${detail}`);
    for (const { session } of this.#roster.places) this.#roster.remove(session);
  }

  /** Speaks the schema's wire format, and so passes for Colyseus's own serializer with every client. */
  get serializer(): Serializer<WorldState> {
    return {
      id: "schema",
      reset: () => undefined,
      handshake: () => this.#handshake,
      getFullState: (client) => {
        const connection = client && this.#connectionOf(client);
        const message = this.#host.wholeState(connection?.session);
        if (!connection) return message.fill(0, 0, HEADER_BYTES).subarray(FRAME_BYTES);
        return connection.transport.frameWholeState(message, connection.session.wants.packedTerrain);
      },
      applyPatches: () => {
        this.#host.sendPatches();
        for (const transport of this.#joining) if (!transport.awaitJoin()) this.#joining.delete(transport);
        return true;
      },
    };
  }

  /** Undefined for a client whose session a reconnection has taken over. */
  #connectionOf(client: Client): Connection | undefined {
    const connection = this.#connections.get(client.sessionId);
    return connection?.client === client ? connection : undefined;
  }

  #forward({ transport, session }: Connection): void {
    transport.readInputs((input, seq) => this.#host.move(session, input, seq));
  }

  #kick(client: Client, code: number, reason: string): void {
    const connection = this.#connectionOf(client);
    if (!connection) return;
    connection.reconnection?.reject(new Error(reason));
    this.#room.kickClient(client.sessionId, code, reason);
  }
}

/** A client closed as too slow may return, since a broken connection looks the same as a slow reader. */
const mayReconnect = ({ closedFor }: ClientTransport): boolean =>
  closedFor === undefined || closedFor === "too_slow";
