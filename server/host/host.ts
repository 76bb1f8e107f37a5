import type { ActionResult, Reason } from "../../shared/actions.ts";
import { type ClientTuning, IN_TRANSIT, type JoinRefusal, type WireOptions } from "../../shared/protocol.ts";
import type { WorldState } from "../../shared/schema.ts";
import { TICK_HZ, ticksIn } from "../../shared/time.ts";
import type { Recorder } from "../recording/recorder.ts";
import type { Call } from "../sim/backend-call.ts";
import type { Command, CommandResult } from "../sim/commands.ts";
import type { Entity } from "../sim/kernel/entities/entity.ts";
import type { Task } from "../sim/kernel/tasks/tasks.ts";
import { Player } from "../sim/mechanics/players/player.ts";
import type { Checkpoint } from "../sim/saves/checkpoint.ts";
import type { Simulation } from "../sim/simulation.ts";
import { finish, type Sliced } from "../sim/slices.ts";
import {
  type AdminAnswer,
  type AdminRequest,
  answerToCommand,
  answerToQuestion,
  isCommand,
} from "./admin.ts";
import { Crews } from "./crews.ts";
import type { Fault } from "./faults/blame.ts";
import { Breaker } from "./faults/breaker.ts";
import { Supervisor } from "./faults/supervisor.ts";
import type { Move } from "./input-queue.ts";
import { tickOnlyPatch } from "./replication/patch-writer.ts";
import { HEADER_BYTES, Replicator } from "./replication/replicator.ts";
import { Budget } from "./scheduling/budget.ts";
import { Scheduler } from "./scheduling/scheduler.ts";
import { type OutgoingPatch, SendQueue } from "./send-queue.ts";
import { type Identity, NO_TRANSPORT, Session, type Transport } from "./session.ts";
import type { LogCommand } from "./travel.ts";
import { preparingTerrain, type WireTerrain } from "./wire-terrain.ts";

/** How late a patch may be before one that only repeats the tick is sent in its place. */
const KEEP_ALIVE_MS = 500;

export interface HostOptions {
  name: string;
  maxPlayers: number;
  viewRadius: number;
  patchRate: number;
  /** The rate at which adaptive clients are to get patches just now. The default is `patchRate`. */
  rateInForce?: () => number;
  graceSeconds: number;
  /** The tasks that have hung in any world of the process. */
  hangs?: Breaker;
  /** The time that the worlds of the process have for commands. With none, every command runs as soon as it is due. */
  budget?: Budget;
  /** A clock in ms. The host uses it to notice a stall, and to limit the time spent filling a very large view. */
  now?: () => number;
  recorder?: Recorder | undefined;
  /** Called when a player has left, run out of grace time, failed to join, or had its entity removed. */
  onLeave?: (session: Session) => void;
  /** Called when a player has come from another world, and has a seat until its client follows. */
  onArrive?: (session: Session) => void;
  /** Called for each error that the world recovers from. With none, the first error is thrown. */
  onFault?: ((fault: Fault) => void) | undefined;
}

export interface JoinDenial {
  refusal: JoinRefusal;
  detail: string;
}

/** Puts a world and its clients together: inputs in, patches out. It has no sockets and no clock of its own. */
export class Host {
  readonly crews: Crews;
  readonly #supervisor: Supervisor;
  readonly #scheduler: Scheduler;
  readonly #options: HostOptions;
  readonly #replicator: Replicator;
  readonly #state: WorldState;
  readonly #terrain: WireTerrain;
  /** By player key, including players in their grace time. */
  readonly #sessions = new Map<string, Session>();
  /** Answers wait for the next patch, so that whoever gets one can already see what it did. */
  readonly #afterPatch: (() => void)[] = [];
  /** The sessions that a tick must look at: those with queued inputs, and those in their grace time. */
  readonly #active = new Set<Session>();
  readonly #sendQueue = new SendQueue();
  /** Answers to an operator are made after a tick, so that the watchdog covers the game's `fields` functions that they call. */
  readonly #afterTick: (() => void)[] = [];
  #delivered = 0;
  /** The tick of the last patch, as clients count it, and the time at which it was sent. */
  #patchedTick = 0;
  #patchedAtMs = 0;

  constructor(world: Simulation, state: WorldState, options: HostOptions) {
    this.#options = options;
    state.world = options.name;
    this.#state = state;
    this.#terrain = finish(preparingTerrain(world.terrain));
    state.terrain = this.#terrain.plain;
    state.tuning = JSON.stringify(clientTuning(world, options));
    this.#replicator = new Replicator(world, state, options);
    const budget = options.budget ?? new Budget(() => 0);
    this.#scheduler = new Scheduler(budget, world.tuning.limits.queuedCommands, this.#active);
    this.#supervisor = new Supervisor(world, {
      scheduler: this.#scheduler,
      hangs: options.hangs ?? new Breaker(),
      onFault: options.onFault,
      onRebuilt: (rebuilt) => this.#follow(rebuilt),
      onTick: options.recorder && ((record) => options.recorder?.afterTick(this.world, record)),
    });
    this.crews = new Crews({
      maxPlayers: options.maxPlayers,
      sessions: this.#sessions,
      world: () => this.world,
      seat: (key, player) => this.#seat(key, player),
      leave: (session) => this.leave(session),
      // Colyseus sends an answer a moment after it is given, so the work waits for one more tick.
      afterAnswers: ({ awaitsPatch }, work) =>
        awaitsPatch ? this.#afterPatch.push(() => this.afterNextTick(work)) : work(),
      onArrive: options.onArrive,
    });
  }

  /** A rebuild replaces the world with a copy, so do not hold on to this. */
  get world(): Simulation {
    return this.#supervisor.world;
  }

  /** False in the middle of a tick or a rebuild, when `world` must not be read. */
  get isBetweenTicks(): boolean {
    return this.#supervisor.isBetweenTicks;
  }

  /** Takes over from the world's last run. Players who were connected then count as dropped, and keep their places. */
  resume(): Session[] {
    this.#supervisor.open();
    for (const player of this.world.entitiesWith(Player)) {
      const { key } = player.get(Player);
      if (!player.inLimbo && key !== null) this.drop(this.#seat(key, player));
    }
    return [...this.#sessions.values()];
  }

  /** Returns any work that makes the next `save` quick. No tick may follow the `last` save. */
  preparingSave(last: boolean): Sliced<void> | undefined {
    return this.#supervisor.preparingSave(last);
  }

  /** Updates `checkpoint`, unless a tick or a rebuild is in progress. */
  save(last = false): void {
    if (last && this.#supervisor.isBetweenTicks) this.world.ledger.delivered(this.#delivered);
    this.#supervisor.save();
  }

  get checkpoint(): Checkpoint {
    return this.#supervisor.checkpoint;
  }

  /** When the first tick since `checkpoint` ended, by `performance.now()`, if there has been one. */
  get unsavedSince(): number | undefined {
    return this.#supervisor.unsavedSince;
  }

  /** Queues a command of the game's backend. It is answered when its tick ends, before that tick is saved. */
  call(call: Call, answer: (result: CommandResult) => void): void {
    this.#submit(call, answer);
  }

  /** The backend has taken the reports up to this number. The next tick drops them. */
  delivered(through: number): void {
    this.#delivered = through;
  }

  /** Recovers from code that the watchdog terminated. Returns false if that has left the clients' views inconsistent. */
  hung(error: Error, task: Task | undefined): boolean {
    if (this.#replicator.isMakingPatch && !this.world.tasks.isReading) return false;
    this.#supervisor.hung(error, task);
    return true;
  }

  administer(request: AdminRequest, answer: (answer: AdminAnswer) => void): void {
    if (!isCommand(request)) this.afterNextTick(() => answer(answerToQuestion(this.world, request)));
    else
      this.#submit(request, (result) =>
        this.afterNextTick(() => answer(answerToCommand(this.world, result))),
      );
  }

  /** Runs some work when the next tick has ended, where the watchdog covers any of the game's code that it calls. */
  afterNextTick(work: () => void): void {
    this.#afterTick.push(work);
  }

  /** Queues an entry of the travel log. */
  applyLog(command: LogCommand, done?: (result: CommandResult) => void): void {
    this.#scheduler.submit(this.crews.requestFor(command, done));
  }

  /** Players in the world, counting those who have dropped and may return. */
  get players(): number {
    return this.#sessions.size;
  }

  /** A full world denies all but the players who already have a place in it, or have one held for them. */
  whyNotJoin({ key }: Pick<Identity, "key">): JoinDenial | undefined {
    const { maxPlayers } = this.#options;
    if (this.crews.hasRoomFor([key])) return undefined;
    return { refusal: "world_full", detail: `the world holds ${maxPlayers} players` };
  }

  /**
   * Brings a player in, in place of any earlier login. Ask `whyNotJoin` first.
   * `done` is called once its view is ready, or with a denial.
   */
  connect(
    identity: Identity,
    transport: Transport,
    done: (denial?: JoinDenial) => void,
    wants?: WireOptions,
  ): Session {
    const earlier = this.#sessions.get(identity.key);
    if (earlier) {
      this.#detach(earlier);
      if (earlier.player && earlier.expectedUntil === undefined)
        this.#submit({ type: "suspend", id: earlier.player.id });
      // A walker who let go on the way could not say so. An occupant keeps its direction, since a new one would unseat it.
      else if (earlier.player && !earlier.player.occupying)
        this.#submit({ type: "move", id: earlier.player.id, x: 0, z: 0 });
      earlier.transport.close("replaced", "the same player logged in elsewhere");
    }

    const session = new Session(identity, transport, this.#afterPatch, wants);
    session.player = earlier?.player;
    if (earlier) session.account = earlier.account;
    this.crews.seated(identity.key);
    this.#sessions.set(identity.key, session);
    this.#submit({ type: "join", key: identity.key, name: identity.name, data: identity.data }, (result) => {
      if (!result.ok || !result.entity) {
        this.leave(session);
        done(denialFor(result.ok ? undefined : result.reason));
        return;
      }
      session.player = result.entity;
      if (this.#isCurrent(session)) session.viewer = this.#replicator.addViewer(result.entity, session.wants);
      else if (!this.#sessions.has(identity.key)) this.#submit({ type: "leave", id: result.entity.id });
      // The rest of a very large view waits until the client has its first state, which is encoded in one piece.
      if (session.viewer) session.viewer.hasRoom = () => session.synced && !transport.congested;
      this.#afterPatch.push(done);
    });
    return session;
  }

  /** The connection is lost. The player keeps its place for the grace time. */
  drop(session: Session): void {
    if (!this.#isCurrent(session) || session.graceEnds !== undefined) return;
    this.#detach(session);
    this.#active.add(session);
    session.expectedUntil = undefined;
    session.graceEnds = this.world.tick + ticksIn(this.#options.graceSeconds);
    if (session.player) this.#submit({ type: "suspend", id: session.player.id });
  }

  leave(session: Session): void {
    if (!this.#isCurrent(session)) return;
    this.#detach(session);
    this.#sessions.delete(session.identity.key);
    if (session.player) this.#submit({ type: "leave", id: session.player.id });
    this.#options.onLeave?.(session);
  }

  /** Queues a direction for the tick that it names. `seq` is its number in the client's count. */
  move(session: Session, { x, z, tick }: Move, seq: number): void {
    session.inputs.move(this.world.tick, { x, z, tick: tick + this.#replicator.tickBase }, seq);
    this.#active.add(session);
  }

  /** Queues an action behind the inputs that came before it. `request` is whatever the client sent. */
  act(session: Session, request: unknown, answer: (result: ActionResult) => void): void {
    const checked = readActRequest(request);
    if (!checked) answer({ ok: false, reason: "malformed" });
    else if (!session.viewer) answer({ ok: false, reason: "not_connected" });
    else {
      session.inputs.act(checked.action, checked.args, answer);
      this.#active.add(session);
    }
  }

  /** Encodes a client's full state as of the last patch, and starts sending it patches. With no session, encodes what all clients share. */
  wholeState(session: Session | undefined): Buffer {
    // A patch that a timeout cut short is finished first. The watchdog does not cover this call, so no game code may run.
    if (this.#replicator.isHalfMade) this.sendPatches({ reads: false });
    if (session) session.synced = true;
    // No patch tells of this change, since making a whole state counts all changes as sent.
    this.#state.terrain = session?.wants.packedTerrain ? this.#terrain.packed : this.#terrain.plain;
    return this.#replicator.wholeStateFor(session?.viewer, session?.identity.token ?? "");
  }

  /**
   * Runs one tick, or one slice of a rebuild, and returns whether a patch is due. If `takesCommands` is false, queued
   * commands wait for the next tick.
   */
  step(takesCommands = true): boolean {
    if (this.#replicator.isHalfMade) return true;
    const tick = this.world.tick + 1;
    const { isBetweenTicks } = this.#supervisor;
    if (!isBetweenTicks || tick % this.#ticksPerPatch !== 0) this.#sendQueue.send();
    if (isBetweenTicks) this.#beforeTick(tick);
    if (!this.#supervisor.step(takesCommands)) return false;
    const { outbox } = this.world.travel;
    if (outbox.length > 0) this.crews.departed(outbox);
    // An answer stays in the list until it is made, so that it is tried again after a timeout.
    for (; this.#afterTick.length > 0; this.#afterTick.shift()) this.#afterTick[0]?.();
    return this.world.tick % this.#ticksPerPatch === 0;
  }

  sendPatches({ reads = true } = {}): void {
    this.#replicator.prepare(reads, this.#options.rateInForce?.() ?? this.#options.patchRate);
    const patches: OutgoingPatch[] = [];
    for (const session of this.#sessions.values()) {
      const { viewer, transport, appliedInput } = session;
      if (viewer?.orphaned) {
        this.leave(session);
        transport.close("removed", "the player was taken out of the world");
      } else if (viewer && session.synced) {
        const isNews = appliedInput !== session.confirmedInput;
        const message = this.#replicator.patchFor(viewer, isNews, session.awaitsPatch);
        session.awaitsPatch = false;
        session.confirmedInput = appliedInput;
        const applied = isNews || !viewer.steady ? appliedInput : undefined;
        patches.push({ transport, message, applied, events: viewer.events });
      }
    }
    this.#replicator.finish();
    this.#patchedTick = this.#state.tick;
    this.#patchedAtMs = this.#options.now?.() ?? 0;
    this.#sendQueue.fill(patches, this.#ticksPerPatch, this.#afterPatch.splice(0));
    this.#sendQueue.send();
  }

  /** Sends patches that only repeat the tick while the world is held up, since clients take silence for a lost connection. */
  sendKeepAlives(): void {
    const now = this.#options.now?.() ?? 0;
    if (now - this.#patchedAtMs < 1000 / this.#options.patchRate + KEEP_ALIVE_MS) return;
    this.#patchedAtMs = now;
    this.#sendQueue.send(Number.POSITIVE_INFINITY);
    for (const { viewer, synced, transport } of this.#sessions.values())
      if (viewer && synced) {
        // A client must not hear of a tick whose changes are still held back from it.
        const tick = viewer.held ? viewer.patchedAt : this.#patchedTick;
        transport.sendPatch(tickOnlyPatch(tick, HEADER_BYTES), undefined);
      }
  }

  /** Whether any input, action or command waits for a tick. */
  get hasCommands(): boolean {
    return !this.#scheduler.isIdle;
  }

  /** How many ticks must run before the next patch is due. */
  get ticksToPatch(): number {
    return this.#ticksPerPatch - (this.world.tick % this.#ticksPerPatch);
  }

  get #ticksPerPatch(): number {
    return TICK_HZ / this.#options.patchRate;
  }

  #submit(command: Command, answer?: (result: CommandResult) => void): void {
    this.#scheduler.submit({ command, answer });
  }

  /** Gives a seat to a player who has no connection to this run of the world. */
  #seat(key: string, player: Entity): Session {
    const session = new Session({ key, name: player.name, token: "" }, NO_TRANSPORT, this.#afterPatch);
    session.player = player;
    this.#sessions.set(key, session);
    this.#active.add(session);
    this.crews.seated(key);
    return session;
  }

  #beforeTick(tick: number): void {
    const [oldest] = this.world.ledger.reports;
    if (oldest && oldest.number <= this.#delivered)
      this.#submit({ type: "delivered", through: this.#delivered });
    for (const session of this.#active) {
      if (tick > (session.expectedUntil ?? tick)) this.drop(session);
      if (session.graceEnds !== undefined && tick > session.graceEnds) this.leave(session);
      const waits = session.graceEnds !== undefined || !session.viewer || !session.inputs.empty;
      if (!waits || !this.#isCurrent(session)) this.#active.delete(session);
    }
  }

  #follow(world: Simulation): void {
    this.#replicator.follow(world);
    for (const session of this.#sessions.values())
      session.player &&= world.entity(session.player.id) ?? session.player;
  }

  #isCurrent(session: Session): boolean {
    return this.#sessions.get(session.identity.key) === session;
  }

  #detach(session: Session): void {
    session.inputs.discard();
    if (session.viewer) this.#replicator.removeViewer(session.viewer);
    session.viewer = undefined;
  }
}

function denialFor(reason: Reason | undefined): JoinDenial {
  if (reason === "entity_limit") return { refusal: "world_full", detail: "the world is at its entity limit" };
  if (reason === "in_transit") return { refusal: "unavailable", detail: IN_TRANSIT };
  const detail =
    reason === "queue_full" ? "the world is too busy" : "a plugin failed; the server's log says why";
  return { refusal: "unavailable", detail };
}

function clientTuning(
  { tuning, registry }: Simulation,
  { patchRate, viewRadius }: HostOptions,
): ClientTuning {
  const { walking, depth, reach, player } = tuning;
  const { contested } = registry;
  const acrossFrames = [...registry.actions.values()]
    .filter(({ target }) => target?.acrossFrames)
    .map(({ name }) => name);
  return {
    walking,
    depth,
    reach,
    inputLapseSeconds: player.inputLapseSeconds,
    patchRate,
    viewRadius,
    acrossFrames,
    ...(contested.length > 0 && { keptNames: contested }),
  };
}

/** The arguments go through JSON, so that what the world is given is exactly what a recording holds. */
/** Some SDKs pack every integer in 64 bits, which unpacks as a bigint. One that no number can hold stays, and is refused. */
const withoutBigInts = (_key: string, value: unknown): unknown =>
  typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;

function readActRequest(request: unknown): { action: string; args: unknown } | undefined {
  const { action, args } = (request ?? {}) as { action?: unknown; args?: unknown };
  if (typeof action !== "string") return undefined;
  try {
    return { action, args: JSON.parse(JSON.stringify(args ?? {}, withoutBigInts)) };
  } catch {
    return undefined;
  }
}
