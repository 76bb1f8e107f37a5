import { CloseCode } from "@colyseus/core";
import type { Client, Deferred, Serializer } from "colyseus";
import type { ActionResult } from "../../shared/actions.ts";
import { CLOSE_CODES } from "../../shared/protocol.ts";
import type { WorldState } from "../../shared/schema.ts";
import { ClientLink } from "./client-link.ts";
import type { Host } from "./host.ts";
import type { Pending } from "./pending.ts";
import { Refused } from "./refusal.ts";
import type { Roster } from "./roster.ts";
import type { Runtime } from "./runtime.ts";
import type { Identity, Session } from "./session.ts";
import type { Origin } from "./shares.ts";
import { HEADER_BYTES } from "./sync/replicator.ts";
import { checkMayHold } from "./vacancy.ts";
import type { WorldRoom } from "./world-room.ts";

interface Guest {
  client: Client;
  session: Session;
  link: ClientLink;
  origin: Origin;
  /** Whether its player was in the world before this connection. */
  returning: boolean;
  /** Open while Colyseus would take the same client back. */
  reconnection?: Deferred<Client>;
}

/** Ties one room's Colyseus clients to its host's sessions, through joins, drops and reconnections. */
export class Guests {
  readonly #room: WorldRoom;
  readonly #host: Host;
  readonly #roster: Roster;
  readonly #runtime: Runtime;
  readonly #pending: Pending;
  /** By Colyseus's session id, which a reconnection keeps. */
  readonly #guests = new Map<string, Guest>();
  readonly #joining = new Set<ClientLink>();

  constructor(room: WorldRoom, host: Host, roster: Roster, runtime: Runtime, pending: Pending) {
    this.#room = room;
    this.#host = host;
    this.#roster = roster;
    this.#runtime = runtime;
    this.#pending = pending;
  }

  /** Keeps the places of those who were connected when the world last stopped. */
  resume(): void {
    for (const session of this.#host.resume()) {
      this.#roster.add(session, {});
      this.#roster.dropped(session);
    }
  }

  /** Throws why a player may not come in, by whichever route it tries. */
  checkRoomFor(identity: Identity, origin: Origin): void {
    const banned = this.#runtime.bans.whyNot(identity.key, origin.address);
    if (banned) throw banned;
    this.#host.checkRoomFor(identity);
    this.#roster.checkShare(identity, origin);
    checkMayHold(this.#runtime, this.#room, origin);
  }

  /** Resolves once a tick has brought the player in. */
  async join(client: Client, identity: Identity, origin: Origin): Promise<void> {
    const { settings, meter } = this.#runtime;
    let session: Session | undefined;
    const link = new ClientLink(client, {
      inputs: this.#room.inputs.get(client.sessionId),
      messagesPerSecond: settings.messagesPerSecond,
      patchRate: settings.patchRate,
      meter,
      clock: this.#room.clock,
      heard: () => session && this.#host.heard(session),
      kick: (code, reason) => this.#kick(client, code, reason),
    });
    this.#joining.add(link);
    const stopped = new Refused("unavailable", "the world is closing");
    const refusal = await this.#pending.wait<Refused | undefined>(stopped, (done) => {
      this.checkRoomFor(identity, origin);
      session = this.#host.connect(identity, link, done);
      this.#roster.add(session, origin);
      const returning = session.player !== undefined;
      this.#guests.set(client.sessionId, { client, link, origin, session, returning });
    });
    if (session) this.#roster[refusal ? "remove" : "entered"](session);
    if (refusal) throw refusal;
  }

  drop(client: Client): void {
    const guest = this.#guestOf(client);
    if (!guest || this.#pending.stopped) return;
    const { link, session, returning } = guest;
    // One that never got its state never learnt its token, so nobody is coming back for its place.
    if (link.joined || returning) this.#drop(session);
    else this.#leave(session);
    if (!link.joined || !mayReconnect(link)) return;
    guest.reconnection = this.#room.allowReconnection(client, this.#runtime.settings.graceSeconds);
    guest.reconnection.catch(() => undefined);
  }

  async rejoin(client: Client): Promise<void> {
    const guest = this.#guests.get(client.sessionId);
    if (!guest || !mayReconnect(guest.link))
      throw new Refused("unauthorized", "the same player logged in elsewhere");
    // Colyseus ends a reconnection by reading `WebSocket.OPEN`, from a global that Node 20 lacks.
    globalThis.WebSocket ??= client.ref.constructor as typeof WebSocket;
    await this.join(client, guest.session.identity, guest.origin);
  }

  leave(client: Client, code: number | undefined): void {
    const guest = this.#guestOf(client);
    if (!guest) return;
    this.#guests.delete(client.sessionId);
    if (code === CloseCode.CONSENTED) this.#leave(guest.session);
    else this.#drop(guest.session);
  }

  /** Puts out those who are banned, with no grace time. Every client takes `removed` as final. */
  expelBanned(): void {
    for (const { session, address } of this.#roster.places) {
      if (!this.#runtime.bans.whyNot(session.identity.key, address)) continue;
      session.link.close("removed", "the player is banned");
      this.#leave(session);
    }
  }

  act(client: Client, request: unknown): Promise<ActionResult> {
    const session = this.#guestOf(client)?.session;
    return new Promise((resolve) => {
      if (!session) return resolve({ ok: false, reason: "not_connected" });
      this.#host.act(session, request, (result) => {
        if (!result.ok) this.#runtime.meter.refused(result.reason);
        resolve(result);
      });
    });
  }

  /** Empties the room at once. With a client still in it, Colyseus would wait out every reserved seat. */
  dismiss(detail: string): void {
    for (const { link } of this.#guests.values()) link.close("world_stopped", detail);
    for (const { sessionId } of [...this.#room.clients])
      this.#room.kickClient(sessionId, CLOSE_CODES.world_stopped, `world_stopped: ${detail}`);
    for (const { session } of this.#roster.places) this.#roster.remove(session);
  }

  /** Speaks the schema's wire format, and so passes for Colyseus's own serializer with every client. */
  get serializer(): Serializer<WorldState> {
    return {
      id: "schema",
      reset: () => undefined,
      handshake: () => this.#host.handshake,
      getFullState: (client) => {
        const guest = client && this.#guestOf(client);
        const message = this.#host.wholeState(guest?.session);
        return guest?.link.frameWholeState(message) ?? message.fill(0, 0, HEADER_BYTES);
      },
      applyPatches: () => {
        this.#host.sendPatches();
        for (const link of this.#joining) if (!link.awaitJoin()) this.#joining.delete(link);
        return true;
      },
    };
  }

  /** Nothing, for a client whose session a reconnection has taken over. */
  #guestOf(client: Client): Guest | undefined {
    const guest = this.#guests.get(client.sessionId);
    return guest?.client === client ? guest : undefined;
  }

  #drop(session: Session): void {
    this.#host.drop(session);
    this.#roster.dropped(session);
  }

  #leave(session: Session): void {
    this.#host.leave(session);
    this.#roster.remove(session);
  }

  #kick(client: Client, code: number, reason: string): void {
    const guest = this.#guestOf(client);
    if (!guest) return;
    guest.reconnection?.reject(new Error(reason));
    this.#room.kickClient(client.sessionId, code, reason);
  }
}

/** A line that fell silent looks the same as a slow one. */
const mayReconnect = ({ closedFor }: ClientLink): boolean =>
  closedFor === undefined || closedFor === "too_slow";
