import {
  type AuthContext,
  type Client,
  CloseCode,
  type Deferred,
  Room,
  type Serializer,
} from "@colyseus/core";
import type { Logger } from "pino";
import type { ActionResult } from "../../shared/actions.ts";
import { ACT_REQUEST, CLOSE_CODES } from "../../shared/protocol.ts";
import { MoveInput, WorldState } from "../../shared/schema.ts";
import { TICK_HZ, TICK_MS, ticksIn } from "../../shared/time.ts";
import type { MapName } from "../sim/maps/built-in.ts";
import { type AdminAnswer, type AdminRequest, administer } from "./admin.ts";
import { ClientLink } from "./client-link.ts";
import { type Directory, MAP_OPTION } from "./directory.ts";
import { Host } from "./host.ts";
import { readLogin } from "./identity.ts";
import { type LiveWorld, openLiveWorld } from "./live-world.ts";
import { Refused } from "./refusal.ts";
import type { Runtime } from "./runtime.ts";
import type { Identity, Session } from "./session.ts";
import { HEADER_BYTES } from "./sync/replicator.ts";

/** A world with no player and no admin request for this long is saved and closed. */
export const IDLE_SECONDS = 30;

/** What `onAuth` hands to `onJoin`. */
interface Admission {
  identity: Identity;
  world: string;
}

interface Guest {
  session: Session;
  link: ClientLink;
  /** Open while Colyseus would take the same client back. */
  reconnection?: Deferred<Client>;
}

/** The Colyseus room of one world. It only adapts: the work is the host's. */
export abstract class WorldRoom extends Room<{ state: WorldState; input: MoveInput }> {
  protected abstract readonly runtime: Runtime;
  override autoDispose = false;
  override inputs = this.defineInput(MoveInput, { bufferMaxSize: 64 });

  worldName = "";
  live: LiveWorld | undefined;
  #host: Host | undefined;
  #log: Logger | undefined;
  #stopped = false;
  #broken = false;
  #lastBusyTick = 0;
  #lastTickAt = 0;
  #afterTick: (() => void)[] = [];
  /** By Colyseus's session id, which a reconnection keeps. */
  readonly #guests = new Map<string, Guest>();
  /** How to fail each join and admin request that still waits for a tick. */
  readonly #waiting = new Set<() => void>();

  get players(): number {
    return this.#host?.players ?? 0;
  }

  /** Seconds for which it has had nothing to do. */
  get idleSeconds(): number {
    return this.players > 0 || !this.live ? 0 : (this.live.world.tick - this.#lastBusyTick) / TICK_HZ;
  }

  override async onCreate(options: Record<string, unknown>): Promise<void> {
    const { rooms, settings } = this.runtime;
    const name = readLogin({ world: options.world }, undefined, new Headers()).world;
    await makeSpace(this.runtime, name);
    if (rooms.has(name)) throw new Refused("unavailable", "the world is open already; use joinOrCreate");
    if (rooms.size >= settings.maxWorlds)
      throw new Refused("too_many_worlds", `this server runs ${settings.maxWorlds} worlds`);
    rooms.set(name, this);
    this.worldName = name;
    this.#log = this.runtime.log.child({ world: name });
    const live = await openLiveWorld(
      this.runtime,
      name,
      options[MAP_OPTION] as MapName | undefined,
      this.#log,
    );
    this.live = live;
    this.#lastBusyTick = live.world.tick;

    this.metadata = { world: name };
    this.state = new WorldState();
    const host = new Host(live.world, this.state, { ...settings, name });
    this.#host = host;
    this.setSerializer(this.#serializer(host));
    this.onMessage(ACT_REQUEST, (client: Client, request: unknown) => this.#act(host, client, request));
    // Colyseus would close a client for a message that it has no handler for.
    this.onMessage("*", () => this.runtime.meter.refused("unknown_message"));
    this.setFixedTimestep(() => this.#tick(host, live), TICK_HZ);
    // Patches go out from the step. Set after it, or Colyseus starts a timer that eats the step's time.
    this.patchRate = null;
    live.keeper.start({
      snapshot: () => {
        if (this.#broken) throw new Error("The world's state is broken");
        return live.world.save();
      },
      onLost: () => this.#fail(),
    });
  }

  override async onJoin(client: Client, options: unknown, auth?: Admission): Promise<void> {
    // A seat reserved by the game's own server code has not been through `onAuth`.
    const identity =
      auth?.identity ?? (await this.runtime.doorman.identify(readLogin(options, undefined, new Headers())));
    // The monitor shows this, and it holds the player's token.
    client.auth = undefined;
    try {
      if (auth && auth.world !== this.worldName)
        throw new Refused("bad_options", `this room is the world ${this.worldName}`);
      await this.#connect(client, identity);
    } catch (error) {
      if (error instanceof Refused) this.runtime.meter.refused(error.refusal);
      throw error;
    }
  }

  override onDrop(client: Client): void {
    const guest = this.#guests.get(client.sessionId);
    if (!guest || this.#stopped) return;
    this.#host?.drop(guest.session);
    if (guest.link.closedFor) return;
    guest.reconnection = this.allowReconnection(client, this.runtime.settings.graceSeconds);
    guest.reconnection.catch(() => undefined);
  }

  override async onReconnect(client: Client): Promise<void> {
    const guest = this.#guests.get(client.sessionId);
    if (!guest || guest.link.closedFor)
      throw new Refused("unauthorized", "the same player logged in elsewhere");
    // Its link is done with, and closing that must not close the new one, which has the same session id.
    this.#guests.delete(client.sessionId);
    await this.#connect(client, guest.session.identity);
  }

  override onLeave(client: Client, code?: number): void {
    const guest = this.#guests.get(client.sessionId);
    this.#guests.delete(client.sessionId);
    if (!guest) return;
    if (code === CloseCode.CONSENTED) this.#host?.leave(guest.session);
    else this.#host?.drop(guest.session);
  }

  override onUncaughtException(error: Error, method: string): void {
    const cause = error.cause ?? error;
    if (cause instanceof Refused) return;
    this.#log?.error(
      { err: cause, method },
      "The world has stopped on an error, and will come back from its last save",
    );
    if (method !== "onCreate") this.#fail();
  }

  override async onDispose(): Promise<void> {
    const { live, worldName, runtime } = this;
    this.#stop();
    try {
      if (this.#broken) await live?.keeper.abandon();
      else await live?.keeper.close();
      if (live && !this.#broken) this.#log?.info({ tick: live.world.tick }, "World saved and closed");
    } catch (err) {
      runtime.unsaved.add(worldName);
      this.#log?.error({ err }, "The world closed without its last save");
    } finally {
      await live?.recorder?.close();
      if (runtime.rooms.get(worldName) === this) runtime.rooms.delete(worldName);
    }
  }

  /** Called by name from any process. */
  admin(request: AdminRequest): Promise<AdminAnswer> {
    const unavailable: AdminAnswer = { ok: false, reason: "unavailable", detail: "the world has stopped" };
    const world = this.live?.world;
    if (!world || this.#stopped) return Promise.resolve(unavailable);
    this.#lastBusyTick = world.tick;
    return this.#awaitTick<AdminAnswer>(unavailable, (answer) =>
      administer(world, request, (work) => this.#afterTick.push(work), answer),
    );
  }

  #tick(host: Host, { world, recorder, keeper }: LiveWorld): void {
    if (this.#stopped) return;
    const start = performance.now();
    const late = this.#lastTickAt > 0 && start - this.#lastTickAt > 2.5 * TICK_MS;
    this.#lastTickAt = start;
    const patchDue = host.step();
    recorder?.afterTick();
    for (const work of this.#afterTick.splice(0)) work();
    if (patchDue) this.broadcastPatch();
    const ms = performance.now() - start;
    this.runtime.meter.onTick(ms, late || ms > TICK_MS);

    if (host.players > 0) this.#lastBusyTick = world.tick;
    // A world that cannot be saved just now stays open until it can.
    else if (world.tick - this.#lastBusyTick > ticksIn(IDLE_SECONDS) && keeper.healthy) void this.close();
  }

  /** Saves and closes the world. Clients that are left come back by themselves. */
  close(): Promise<void> {
    this.#stop();
    return this.disconnect(CLOSE_CODES.world_stopped);
  }

  #fail(): void {
    this.#broken = true;
    void this.close();
  }

  #stop(): void {
    this.#stopped = true;
    for (const fail of this.#waiting) fail();
  }

  #awaitTick<T>(ifStopped: T, start: (settle: (value: T) => void) => void): Promise<T> {
    return new Promise((resolve) => {
      const settle = (value: T): void => {
        this.#waiting.delete(fail);
        resolve(value);
      };
      const fail = (): void => settle(ifStopped);
      start(settle);
      this.#waiting.add(fail);
    });
  }

  async #connect(client: Client, identity: Identity): Promise<void> {
    const stopped = new Refused("unavailable", "the world is closing");
    const host = this.#host;
    if (!host || this.#stopped) throw stopped;
    const { sessionId } = client;
    const link: ClientLink = new ClientLink(client, {
      inputs: this.inputs.get(sessionId),
      messagesPerSecond: this.runtime.settings.messagesPerSecond,
      meter: this.runtime.meter,
      now: () => this.clock.elapsedTime,
      kick: (code, reason) => {
        const guest = this.#guests.get(sessionId);
        if (guest?.link !== link) return;
        guest.reconnection?.reject(new Error(reason));
        this.kickClient(sessionId, code, reason);
      },
    });
    const refusal = await this.#awaitTick<Refused | undefined>(stopped, (done) => {
      this.#guests.set(sessionId, { link, session: host.connect(identity, link, done) });
    });
    if (refusal) throw refusal;
  }

  #act(host: Host, client: Client, request: unknown): Promise<ActionResult> {
    const session = this.#guests.get(client.sessionId)?.session;
    return new Promise((resolve) => {
      if (!session) return resolve({ ok: false, reason: "not_connected" });
      host.act(session, request, (result) => {
        if (!result.ok) this.runtime.meter.refused(result.reason);
        resolve(result);
      });
    });
  }

  /** Speaks the schema's wire format, and so passes for Colyseus's own serializer with every client. */
  #serializer(host: Host): Serializer<WorldState> {
    return {
      id: "schema",
      reset: () => undefined,
      handshake: () => host.handshake,
      getFullState: (client) => {
        const guest = client && this.#guests.get(client.sessionId);
        const message = host.wholeState(guest?.session);
        return guest?.link.frameWholeState(message) ?? message.fill(0, 0, HEADER_BYTES);
      },
      applyPatches: () => {
        host.sendPatches();
        return true;
      },
    };
  }
}

/** At the limit, an empty world makes way for a wanted one. */
async function makeSpace({ rooms, settings }: Runtime, name: string): Promise<void> {
  if (rooms.size < settings.maxWorlds || rooms.has(name)) return;
  const idlest = [...rooms.values()].sort((a, b) => b.idleSeconds - a.idleSeconds)[0];
  // One that has only just opened is waiting for its first player.
  if (idlest && idlest.idleSeconds >= 2 && idlest.live?.keeper.healthy) await idlest.close();
}

/** The room's class for one server. Colyseus makes rooms itself, so what they share comes in by closure. */
export function bindWorldRoom(runtime: Runtime, directory: Directory): new () => WorldRoom {
  return class extends WorldRoom {
    protected override readonly runtime = runtime;

    static override async onAuth(bearer: string, options: unknown, context: AuthContext): Promise<Admission> {
      try {
        const login = readLogin(options, bearer, context.headers);
        const identity = await runtime.doorman.identify(login);
        // Colyseus goes on to match this same object against the rooms, and to create one with it.
        if (typeof options === "object" && options)
          Object.assign(options, { world: login.world, [MAP_OPTION]: undefined });
        await directory.open(login.world);
        return { identity, world: login.world };
      } catch (error) {
        if (error instanceof Refused) runtime.meter.refused(error.refusal);
        throw error;
      }
    }
  };
}
