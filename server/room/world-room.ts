import { type MessageContext, Room } from "@colyseus/core";
import type { AuthContext, Client } from "colyseus";
import { ACT_REQUEST, CLOSE_CODES } from "../../shared/protocol.ts";
import { MoveInput, WorldState } from "../../shared/schema.ts";
import { TICK_HZ } from "../../shared/time.ts";
import type { AdminAnswer, AdminRequest } from "../host/admin.ts";
import { Host } from "../host/host.ts";
import type { Identity } from "../host/session.ts";
import type { TransferRefusal } from "../host/travel.ts";
import type { Call } from "../sim/backend-call.ts";
import type { Report } from "../sim/kernel/commands/ledger.ts";
import type { MapName } from "../sim/maps/built-in.ts";
import type { Snapshot } from "../store/index.ts";
import { isWildcard } from "../worlds/quick-match.ts";
import { type Admission, admit, identityOnJoin } from "./auth/admission.ts";
import { readLogin, readWireOptions } from "./auth/identity.ts";
import { type CallAnswer, PendingCalls } from "./backend/pending-calls.ts";
import { ReportSender } from "./backend/report-sender.ts";
import { Connections } from "./clients/connections.ts";
import { type PlayerInfo, Roster } from "./clients/roster.ts";
import { FaultLog } from "./fault-log.ts";
import { DELIVERY_OPTION, OPENER_OPTION, reserveWorldSlot, whyNotOffered } from "./limits/capacity.ts";
import type { Origin } from "./limits/shares.ts";
import { delayPm2AgentExit } from "./pm2-agent.ts";
import { Refused, SHUTTING_DOWN } from "./refusal.ts";
import type { Allocation, LiveWorld, LocalWorld, Runtime } from "./runtime.ts";
import { TickWaiters } from "./tick-waiters.ts";
import { Courier } from "./travel/courier.ts";
import { JoinGuard } from "./travel/join-guard.ts";
import { type Directory, MAP_OPTION } from "./worlds/directory.ts";
import { closeLiveWorld, openLiveWorld } from "./worlds/live-world.ts";
import { Runner } from "./worlds/runner.ts";
import { noteStop } from "./worlds/stops.ts";

/** A world with no player and no admin request for this long is saved and closed. */
const IDLE_SECONDS = 30;

const SAVE_AT_REPORTS_SHARE = 0.5;

const STOPPED = { ok: false, reason: "unavailable", detail: "the world has stopped" } as const;

/**
 * A new world that a client opens is `provisional`, and is not saved, until somebody enters it. Only a world that was `saving`
 * gets a last save, while it is `closing`. Any other, and one that has failed or lost its lease, is `abandoned`.
 */
type Stage = "opening" | "provisional" | "saving" | "closing" | "abandoned";

/** What an open world's room is made of. */
interface Parts {
  host: Host;
  runner: Runner;
  connections: Connections;
  roster: Roster;
  calls: PendingCalls;
  reports: ReportSender;
  courier: Courier;
  guard: JoinGuard;
}

/** The Colyseus room of one world, from its opening to its last save. It connects Colyseus to the host, which does the work. */
export abstract class WorldRoom extends Room<{ state: WorldState; input: MoveInput }> implements LocalWorld {
  override autoDispose = false;
  override inputs = this.defineInput(MoveInput, { bufferMaxSize: 64 });

  worldName = "";
  live: LiveWorld | undefined;
  readonly allocation: Allocation = { opener: undefined, isNew: true, bytes: 0 };
  readonly #runtime: Runtime;
  readonly #directory: Directory;
  readonly #waiters = new TickWaiters();
  #stage: Stage = "opening";
  #parts: Parts | undefined;
  #opened: Promise<void> | undefined;
  #closed: Promise<void> | undefined;
  #lastBusyTick = 0;
  /** Called once Colyseus has listed the room. Colyseus loses track of a room that disconnects before then. */
  onListed: () => void = () => {};
  readonly #listed = new Promise<void>((resolve) => {
    this.onListed = resolve;
  });

  constructor(runtime: Runtime, directory: Directory) {
    super();
    // Patches carry the room's time, which by `Date.now` would go back whenever the wall clock is set back.
    Object.assign(this.clock, { now: () => Math.floor(performance.timeOrigin + performance.now()) }).start();
    this.#runtime = runtime;
    this.#directory = directory;
  }

  get players(): number {
    return this.#parts?.host.players ?? 0;
  }

  /** Read from any process. */
  get seatsTaken(): number {
    return this.#parts?.host.crews.seatsTaken ?? 0;
  }

  get transfersPending(): number {
    return this.#parts?.courier.pending ?? 0;
  }

  /** The address against whose share this world counts. */
  get holder(): string | undefined {
    return this.#parts ? this.#parts.roster.holder : this.allocation.opener?.address;
  }

  /** The one address that all its players are from, if there is one. */
  get soleOrigin(): Origin | undefined {
    return this.#parts?.roster.soleOrigin;
  }

  get closing(): boolean {
    return this.#stage === "closing" || this.#stage === "abandoned";
  }

  /** Seconds since the world last had a player or a request. */
  get idleSeconds(): number {
    return this.players > 0 || !this.live ? 0 : (this.live.world.tick - this.#lastBusyTick) / TICK_HZ;
  }

  override onCreate(options: Record<string, unknown>): Promise<void> {
    this.#opened = this.#open(options);
    return this.#opened;
  }

  override async onJoin(client: Client, options: unknown, admission?: Admission): Promise<void> {
    // Colyseus's inspectors show `auth`, and it holds the player's token.
    client.auth = undefined;
    const identity = await identityOnJoin(this.#runtime, this.worldName, options, admission);
    const wants = admission?.wants ?? readWireOptions(options);
    const parts = this.#parts;
    await parts?.guard.pass(identity.key, () =>
      parts.connections.join(client, identity, admission?.origin ?? {}, wants),
    );
    this.startSaving();
  }

  override onDrop(client: Client): void {
    this.#parts?.connections.drop(client);
  }

  override async onReconnect(client: Client): Promise<void> {
    const parts = this.#parts;
    await parts?.guard.pass(parts.connections.keyOf(client), () => parts.connections.rejoin(client));
  }

  override onLeave(client: Client, code?: number): void {
    this.#parts?.connections.leave(client, code);
  }

  override hasReservedSeat(sessionId: string, token?: string): boolean {
    // Colyseus holds a reconnection until the old socket closes, which takes long if that socket is dead but looks open.
    if (token && this.clients.get(sessionId)?.reconnectionToken === token)
      queueMicrotask(() => this.checkReconnectionToken(token));
    return super.hasReservedSeat(sessionId, token);
  }

  override onUncaughtException(error: Error, method: string): void {
    const err = error.cause ?? error;
    if (err instanceof Refused) {
      if (method !== "onCreate") this.#runtime.meter.refused(err.refusal);
      return;
    }
    const world = this.worldName;
    this.#runtime.log.error(
      { err, method, world, task: this.#parts?.host.world.tasks.current?.name },
      "The world has stopped on an error, and will come back from its last save",
    );
    this.#stop(err);
  }

  override onDispose(): Promise<void> {
    return this.close();
  }

  /** How Colyseus's shutdown and its monitor close a room. */
  override disconnect(): Promise<void> {
    return this.close();
  }

  /** Restarts the idle time, and returns whether the world still takes players. Called from any process. */
  keepAlive(): boolean {
    this.#lastBusyTick = this.live?.world.tick ?? 0;
    return !this.closing;
  }

  /** Lets matchmaking refuse a full world before a socket is opened. The join itself makes the exact check. */
  checkRoomFor(identity: Identity, origin: Origin): void {
    this.#parts?.connections.checkRoomFor(identity, origin);
  }

  /** Whether a join is known to lead here, with no need to ask the store. */
  isSureToAdmit(key: string): boolean {
    return !this.closing && this.#parts?.guard.isOpenTo(key) === true;
  }

  /** Waits while an account's character is on its way out or in, and says whether it is here. Called from any process. */
  async findCharacter(key: string): ReturnType<LocalWorld["findCharacter"]> {
    const answer = await this.#parts?.guard.find(key);
    return answer && !this.closing ? answer : "stopped";
  }

  /** Keeps a seat for a quick match, if there is one for this player, for as long as Colyseus keeps its own. Called from any process. */
  holdSeat(key: string, origin: Origin): boolean {
    const parts = this.#parts;
    if (!parts || !this.keepAlive() || parts.host.whyNotJoin({ key }) || parts.roster.whyNoShare(key, origin))
      return false;
    setTimeout(parts.host.crews.hold([key]), this.seatReservationTimeout * 1000).unref();
    return true;
  }

  /** Takes a transfer that another world has posted, or says why not. Called from any process. */
  async receive(id: string): Promise<TransferRefusal | undefined> {
    if (!this.#parts || !this.keepAlive()) throw new Refused(STOPPED.reason, STOPPED.detail);
    return this.#parts.courier.receive(id);
  }

  /** Starts saving the world, unless that has begun. False if it has stopped. */
  startSaving(): boolean {
    const [live, parts] = [this.live, this.#parts];
    if (live && parts && this.#stage === "provisional") {
      this.#stage = "saving";
      live.persister.start({
        prepare: () => parts.runner.prepareSave(),
        snapshot: () => this.#snapshot(parts),
        onLost: (reason) => this.#stop(new Error(reason)),
      });
    }
    return this.#stage === "saving";
  }

  /** An operator has made or changed the world, so it is saved, and anyone may join it. False if it has stopped. Called from any process. */
  keepForOperator(): boolean {
    this.allocation.unlisted = undefined;
    return this.startSaving();
  }

  /** Called from any process. */
  listPlayers(): PlayerInfo[] {
    return this.#parts?.roster.list() ?? [];
  }

  kickBanned(): void {
    this.#parts?.connections.kickBanned();
  }

  /** Called from any process. */
  async admin(request: AdminRequest): Promise<AdminAnswer> {
    if (!this.#parts || !this.keepAlive()) return STOPPED;
    const { host, courier } = this.#parts;
    await courier.caughtUp;
    return this.#waiters.wait<AdminAnswer>(STOPPED, (answer) => host.administer(request, answer));
  }

  /** Applies a command of the game's backend, and answers once that is saved. Called from any process. */
  async call(call: Call): Promise<CallAnswer> {
    if (!this.#parts || !this.keepAlive() || !this.startSaving()) return STOPPED;
    return this.#parts.calls.add(call);
  }

  /** The oldest reports that are saved and not yet delivered. Called from any process. */
  listReports(): Report[] {
    return this.#parts?.reports.list() ?? [];
  }

  /** Counts the reports up to an id as delivered, and says how many that is. Called from any process. */
  acknowledgeReports(id: string): number {
    return this.#parts?.reports.acknowledge(id) ?? 0;
  }

  /** Saves and closes the world. Clients that are left come back by themselves. Never rejects. */
  close(): Promise<void> {
    this.#closed ??= delayPm2AgentExit(() => this.#close());
    return this.#closed;
  }

  async #open(options: Record<string, unknown>): Promise<void> {
    const runtime = this.#runtime;
    const name = readLogin({ world: options.world }, undefined, new Headers()).world;
    if (isWildcard(name))
      throw new Refused("bad_options", "a room is one world, so its name cannot be a wildcard");
    this.worldName = name;
    const { allocation } = this;
    allocation.opener = options[OPENER_OPTION] as Origin | undefined;
    if (options[DELIVERY_OPTION]) allocation.unlisted = whyNotOffered(runtime.settings, name);
    await reserveWorldSlot(runtime, name, this);
    const { live, backlog } = await openLiveWorld(
      runtime,
      name,
      options[MAP_OPTION] as MapName | undefined,
      allocation,
    );
    this.live = live;
    if (!this.keepAlive()) throw new Refused("unavailable", SHUTTING_DOWN);

    this.metadata = { world: name };
    this.state = new WorldState();
    const log = runtime.log.child({ world: name });
    const faults = new FaultLog(log, runtime.meter);
    const settings = { ...runtime.settings, maxPlayers: runtime.worldTypes.of(name).maxPlayers };
    const roster = new Roster(settings, log, allocation.opener);
    const host = new Host(live.world, this.state, {
      ...settings,
      name,
      rateInForce: () => runtime.overload.patchRate,
      hangs: runtime.watchdog.hangs,
      budget: runtime.commandsBudget,
      now: () => performance.now(),
      recorder: live.recorder,
      onLeave: (session) => roster.remove(session),
      onArrive: (session) => roster.add(session, {}, true),
      onFault: (fault) => faults.fault(fault),
    });
    // Players who were connected when the world last stopped keep their places.
    for (const session of host.resume()) roster.add(session, {});
    const connections = new Connections(this, host, roster, runtime, this.#waiters);
    const reports = new ReportSender(name, runtime, log, (through) => host.delivered(through));
    // What a loaded world holds was committed before it was opened.
    if (!allocation.isNew) reports.offer([...live.world.ledger.reports]);
    this.setSerializer(connections.serializer);
    // Colyseus gives requests and plain messages to the same handler. Only a request has an id in its context.
    this.onMessage(ACT_REQUEST, (client: Client, request: unknown, context?: MessageContext) =>
      context?.id === undefined
        ? connections.actByMessage(client, request)
        : connections.act(client, request),
    );
    // Colyseus would close a client for a message that it has no handler for.
    this.onMessage("*", () => runtime.meter.refused("unknown_message"));
    // The handshake takes the tick rate from this. The `Ticker` drives ticks and patches, so the room's timers are turned off.
    this.setFixedTimestep(() => undefined, TICK_HZ);
    this.patchRate = null;
    this.setTimestep();
    const runner = new Runner({
      host,
      runtime,
      log,
      readInputs: () => connections.forwardInputs(),
      tick: (takesCommands) => this.#tick(parts, live, takesCommands),
      restart: () => void this.close(),
      stop: (cause) => this.onUncaughtException(new Error("A tick failed", { cause }), "tick"),
    });
    const calls = new PendingCalls(host, live.persister);
    const courier = new Courier(
      {
        host,
        persister: live.persister,
        runtime,
        directory: this.#directory,
        waiters: this.#waiters,
        log,
        isNew: allocation.isNew,
        startSaving: () => this.startSaving(),
        stop: (cause) => this.closing || this.onUncaughtException(cause, "travel"),
      },
      backlog,
    );
    const guard = new JoinGuard({ name, host, courier, runtime, waiters: this.#waiters, log });
    const parts = { host, runner, connections, roster, reports, calls, courier, guard };
    this.#parts = parts;
    this.#stage = "provisional";
    // Colyseus's handshake reads the interval from here, and setting it would start a second source of patches.
    Object.defineProperty(this, "patchRate", { get: () => 1000 / runtime.settings.patchRate });
    if (!allocation.isNew || !allocation.opener) this.startSaving();
  }

  #tick({ host, reports, courier }: Parts, live: LiveWorld, takesCommands: boolean): void {
    if (this.closing) return;
    const patchDue = host.step(takesCommands);
    live.world = host.world;
    courier.afterTick();
    if (patchDue) {
      this.clock.tick();
      this.broadcastPatch();
    }

    // Reports are sent only once saved, so save early if their queue is filling while the backend is ready for more.
    if (live.world.ledger.reportsShare >= SAVE_AT_REPORTS_SHARE && reports.isCaughtUp) live.persister.hurry();
    // A world that nobody has entered waits only as long as a reserved seat does.
    const idleLimit = this.#stage === "saving" ? IDLE_SECONDS : this.seatReservationTimeout;
    if (host.players > 0 || courier.isBusy) this.keepAlive();
    // A world that cannot be saved just now, or has reports to deliver, stays open until that is done.
    else if (this.idleSeconds > idleLimit && live.persister.health === "ok" && !reports.isSending)
      void this.close();
  }

  /** A failed save stops the world: its state would never become saveable, so playing on would only lose more. */
  #snapshot({ host, runner, calls, reports, courier }: Parts): Snapshot {
    try {
      const { tick, reports: saved, travel } = host.checkpoint;
      const onCommitted = (): void => {
        calls.committed(tick);
        reports.offer(saved);
        courier.committed(travel);
      };
      return { ...runner.snapshot(this.closing), onCommitted };
    } catch (cause) {
      if (!this.closing) this.onUncaughtException(new Error("A save failed", { cause }), "save");
      throw cause;
    }
  }

  /** Gives the world up without a last save. */
  #stop(cause: unknown): void {
    const refusal = new Refused("unavailable", "the world keeps stopping on an error");
    if (this.#stage !== "abandoned") noteStop(this.#runtime, this.worldName, refusal, cause);
    this.#stage = "abandoned";
    void this.close();
    void this.live?.persister.abandon();
  }

  /** The save does not wait for Colyseus to dispose of the room, since that waits for Redis. */
  async #close(): Promise<void> {
    const runtime = this.#runtime;
    const parts = this.#parts;
    this.#stage = this.#stage === "saving" ? "closing" : "abandoned";
    parts?.courier.stop();
    this.#waiters.stop();
    parts?.runner.stopTicking();
    parts?.reports.stop();
    parts?.connections.closeAll(runtime.closing ? SHUTTING_DOWN : "the world has closed");
    void this.#listed.then(() => super.disconnect(CLOSE_CODES.world_stopped));
    await this.#opened?.catch(() => undefined);
    if (this.#stage === "closing") await parts?.runner.prepareSave(true);
    if (this.live)
      await closeLiveWorld(runtime, this.worldName, this.live, { save: this.#stage === "closing" });
    parts?.calls.stop();
    if (runtime.rooms.get(this.worldName) === this) runtime.rooms.delete(this.worldName);
  }
}

/** The room's class for one server. Colyseus makes rooms itself, so what they share comes in by closure. */
export function bindWorldRoom(runtime: Runtime, directory: Directory): new () => WorldRoom {
  return class extends WorldRoom {
    constructor() {
      super(runtime, directory);
    }

    static override onAuth(_bearer: string, options: unknown, context: AuthContext): Promise<Admission> {
      return admit(runtime, directory, options, context);
    }
  };
}
