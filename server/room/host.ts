import type { ActionResult, Reason } from "../../shared/actions.ts";
import type { ClientTuning } from "../../shared/protocol.ts";
import type { WorldState } from "../../shared/schema.ts";
import { TICK_HZ, ticksIn } from "../../shared/time.ts";
import type { Recorder } from "../recording/recorder.ts";
import type { Entity } from "../sim/kernel/entity.ts";
import { Player } from "../sim/players/player.ts";
import type { Simulation } from "../sim/simulation.ts";
import { type AdminAnswer, type AdminRequest, administer } from "./admin.ts";
import { Breaker } from "./faults/breaker.ts";
import { type Fault, Supervisor } from "./faults/supervisor.ts";
import { Outbox, type Parcel } from "./outbox.ts";
import { Refused } from "./refusal.ts";
import { type Identity, type Link, NO_LINK, Session } from "./session.ts";
import { Replicator } from "./sync/replicator.ts";

export interface HostOptions {
  name: string;
  maxPlayers: number;
  viewRadius: number;
  patchRate: number;
  graceSeconds: number;
  /** The tasks that have hung in any world of the process. */
  hangs?: Breaker;
  recorder?: Recorder | undefined;
  /** Told of each error that the world has got past. With none, the first error is thrown. */
  onFault?: ((fault: Fault) => void) | undefined;
}

/** Puts a world and its clients together: inputs in, patches out. It has no sockets and no clock of its own. */
export class Host {
  readonly #supervisor: Supervisor;
  readonly #options: HostOptions;
  readonly #replicator: Replicator;
  /** By player key. Those in their grace time are still here. */
  readonly #sessions = new Map<string, Session>();
  /** Answers wait for the next patch, so that whoever gets one can already see what it did. */
  readonly #afterPatch: (() => void)[] = [];
  /** The sessions that a tick must look at: those with mail, and those in their grace time. */
  readonly #attended = new Set<Session>();
  readonly #outbox = new Outbox();
  readonly #afterTick: (() => void)[] = [];

  constructor(world: Simulation, state: WorldState, options: HostOptions) {
    this.#options = options;
    state.world = options.name;
    state.terrain = JSON.stringify(world.terrain.data);
    state.tuning = JSON.stringify(clientTuning(world, options));
    this.#replicator = new Replicator(world, state, options.viewRadius);
    this.#supervisor = new Supervisor(world, {
      hangs: options.hangs ?? new Breaker(),
      onFault: options.onFault ?? rethrow,
      onRebuilt: (rebuilt) => this.#follow(rebuilt),
    });
  }

  /** An undo puts another in its place, so do not keep it. */
  get world(): Simulation {
    return this.#supervisor.world;
  }

  /** Takes over from the world's last run. Those who were connected then count as dropped, and keep their places. */
  resume(): Session[] {
    for (const player of this.world.entitiesWith(Player)) {
      const { key } = player.get(Player);
      if (player.inLimbo || key === null) continue;
      const session = new Session({ key, name: player.name, token: "" }, NO_LINK);
      session.player = player;
      this.#sessions.set(key, session);
      this.drop(session);
    }
    return [...this.#sessions.values()];
  }

  /** The newest whole state. With `last`, no tick may follow. */
  save({ last = false } = {}): string {
    if (last) this.#supervisor.stop();
    return this.#supervisor.save();
  }

  /** Call when `step` or `sendPatches` was cut short. Throws if the world cannot go on. */
  hung(error: Error): void {
    this.#supervisor.hung(error);
  }

  /** Whether the code that is running now could be left out. */
  get inTask(): boolean {
    return this.#supervisor.inTask;
  }

  administer(request: AdminRequest, answer: (answer: AdminAnswer) => void): void {
    if (this.#supervisor.undoing) this.#afterTick.push(() => this.administer(request, answer));
    else administer(this.#supervisor, request, answer);
  }

  /** Players in the world, counting those who have dropped and may return. */
  get players(): number {
    return this.#sessions.size;
  }

  get handshake(): Uint8Array {
    return this.#replicator.handshake;
  }

  /** Throws if the world is full, unless this player already has a place in it. */
  checkRoomFor({ key }: Identity): void {
    const { maxPlayers } = this.#options;
    if (this.players >= maxPlayers && !this.#sessions.has(key))
      throw new Refused("world_full", `the world holds ${maxPlayers} players`);
  }

  /** Brings a player in, in place of any earlier login. `done` is called once its view is ready, or with a refusal. */
  connect(identity: Identity, link: Link, done: (refusal?: Refused) => void): Session {
    this.checkRoomFor(identity);
    const earlier = this.#sessions.get(identity.key);
    if (earlier) {
      this.#detach(earlier);
      if (earlier.player) this.#supervisor.submit({ type: "suspend", id: earlier.player.id });
      earlier.link.close("replaced", "the same player logged in elsewhere");
    }

    const session = new Session(identity, link);
    session.player = earlier?.player;
    this.#sessions.set(identity.key, session);
    this.#supervisor.submit({ type: "join", key: identity.key, name: identity.name }, (result) => {
      if (!result.ok || !result.entity) {
        this.leave(session);
        done(whyNotJoined(result.ok ? undefined : result.reason));
        return;
      }
      session.player = result.entity;
      if (this.#isCurrent(session)) session.viewer = this.#replicator.addViewer(result.entity);
      else if (!this.#sessions.has(identity.key))
        this.#supervisor.submit({ type: "leave", id: result.entity.id });
      this.#afterPatch.push(done);
    });
    return session;
  }

  /** The connection is lost. The player keeps its place for the grace time. */
  drop(session: Session): void {
    if (!this.#isCurrent(session) || session.graceEnds !== undefined) return;
    this.#detach(session);
    this.#attended.add(session);
    session.graceEnds = this.world.tick + ticksIn(this.#options.graceSeconds);
    if (session.player) this.#supervisor.submit({ type: "suspend", id: session.player.id });
  }

  leave(session: Session): void {
    if (!this.#isCurrent(session)) return;
    this.#detach(session);
    this.#sessions.delete(session.identity.key);
    if (session.player) this.#supervisor.submit({ type: "leave", id: session.player.id });
  }

  /** Queues an action behind the inputs that came before it. `request` is whatever the client sent. */
  act(session: Session, request: unknown, answer: (result: ActionResult) => void): void {
    const checked = readActRequest(request);
    if (!checked) answer({ ok: false, reason: "malformed" });
    else if (!session.viewer) answer({ ok: false, reason: "not_connected" });
    else {
      this.#readInputs(session);
      session.mailbox.act(checked.action, checked.args, answer);
      this.heard(session);
    }
  }

  /** A client's whole state as of the last patch, from which on it is sent patches. With no session, only what all clients share. */
  wholeState(session: Session | undefined): Buffer {
    if (session) session.synced = true;
    return this.#replicator.wholeStateFor(session?.viewer, session?.identity.token ?? "");
  }

  /** Call when a client's link has inputs to read. Idle clients are never looked at. */
  heard(session: Session): void {
    this.#attended.add(session);
  }

  /** Runs one tick, unless an undo is taking its time, and says whether a patch is due after it. */
  step(): boolean {
    const tick = this.world.tick + 1;
    if (this.#supervisor.undoing || tick % this.#ticksPerPatch !== 0) this.#outbox.send();
    if (!this.#supervisor.undoing) this.#attend(tick);
    if (!this.#supervisor.step()) return false;
    this.#options.recorder?.afterTick();
    for (const work of this.#afterTick.splice(0)) work();
    return this.world.tick % this.#ticksPerPatch === 0;
  }

  sendPatches(): void {
    this.#replicator.prepare();
    const parcels: Parcel[] = [];
    for (const session of this.#sessions.values()) {
      const { viewer, link, appliedInput } = session;
      if (viewer?.orphaned) {
        this.leave(session);
        link.close("removed", "the player was taken out of the world");
      } else if (viewer && session.synced) {
        parcels.push({
          link,
          message: this.#replicator.patchFor(viewer),
          appliedInput,
          events: viewer.events,
        });
      }
    }
    this.#replicator.finish();
    this.#outbox.fill(parcels, this.#ticksPerPatch, this.#afterPatch.splice(0));
    this.#outbox.send();
  }

  get #ticksPerPatch(): number {
    return TICK_HZ / this.#options.patchRate;
  }

  #attend(tick: number): void {
    for (const session of this.#attended) {
      if (session.graceEnds !== undefined && tick > session.graceEnds) this.leave(session);
      else if (session.viewer) this.#deliver(session, session.viewer.player, tick);
      const waits = session.graceEnds !== undefined || !session.viewer || !session.mailbox.empty;
      if (!waits || !this.#isCurrent(session)) this.#attended.delete(session);
    }
  }

  #follow(world: Simulation): void {
    this.#replicator.follow(world);
    this.#options.recorder?.follow(world);
    for (const session of this.#sessions.values())
      session.player &&= world.entity(session.player.id) ?? session.player;
  }

  #deliver(session: Session, { id }: Entity, tick: number): void {
    this.#readInputs(session);
    for (const letter of session.mailbox.takeDue(tick)) {
      if (letter.kind === "move") {
        session.appliedInput = letter.seq;
        this.#supervisor.submit({ type: "move", id, x: letter.x, z: letter.z });
      } else {
        this.#supervisor.submit({ type: "act", id, action: letter.action, args: letter.args }, (result) => {
          this.#afterPatch.push(() =>
            letter.answer(result.ok ? { ok: true } : { ok: false, reason: result.reason }),
          );
        });
      }
    }
  }

  #readInputs(session: Session): void {
    const { tickBase } = this.#replicator;
    session.link.readInputs(({ x, z, tick }, seq) =>
      session.mailbox.move(this.world.tick, { x, z, tick: tick + tickBase }, seq),
    );
  }

  #isCurrent(session: Session): boolean {
    return this.#sessions.get(session.identity.key) === session;
  }

  #detach(session: Session): void {
    session.mailbox.discard();
    if (session.viewer) this.#replicator.removeViewer(session.viewer);
    session.viewer = undefined;
  }
}

function rethrow({ error }: Fault): never {
  throw error;
}

function whyNotJoined(reason: Reason | undefined): Refused {
  if (reason === "entity_limit") return new Refused("world_full", "the world is at its entity limit");
  const detail =
    reason === "plugin_error" ? "a plugin failed; the server's log says why" : "the world is too busy";
  return new Refused("unavailable", detail);
}

function clientTuning(
  { tuning, registry }: Simulation,
  { patchRate, viewRadius }: HostOptions,
): ClientTuning {
  const { walking, depth, reach, player } = tuning;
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
  };
}

/** The arguments go through JSON, so that what the world is given is what a recording of it holds. */
function readActRequest(request: unknown): { action: string; args: unknown } | undefined {
  const { action, args } = (request ?? {}) as { action?: unknown; args?: unknown };
  if (typeof action !== "string") return undefined;
  try {
    return { action, args: JSON.parse(JSON.stringify(args ?? {})) };
  } catch {
    return undefined;
  }
}
