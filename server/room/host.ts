import type { ActionResult } from "../../shared/actions.ts";
import type { ClientTuning } from "../../shared/protocol.ts";
import type { WorldState } from "../../shared/schema.ts";
import { TICK_HZ, ticksIn } from "../../shared/time.ts";
import type { Entity } from "../sim/kernel/entity.ts";
import type { Simulation } from "../sim/simulation.ts";
import { Outbox, type Parcel } from "./outbox.ts";
import { Refused } from "./refusal.ts";
import { type Identity, type Link, Session } from "./session.ts";
import { Replicator } from "./sync/replicator.ts";

export interface HostOptions {
  name: string;
  maxPlayers: number;
  viewRadius: number;
  patchRate: number;
  graceSeconds: number;
}

/** Puts a world and its clients together: inputs in, patches out. It has no sockets and no clock of its own. */
export class Host {
  readonly world: Simulation;
  readonly #options: HostOptions;
  readonly #replicator: Replicator;
  /** By player key. Those in their grace time are still here. */
  readonly #sessions = new Map<string, Session>();
  /** Answers wait for the next patch, so that whoever gets one can already see what it did. */
  readonly #afterPatch: (() => void)[] = [];
  /** The sessions that a tick must look at: those with mail, and those in their grace time. */
  readonly #attended = new Set<Session>();
  readonly #outbox = new Outbox();

  constructor(world: Simulation, state: WorldState, options: HostOptions) {
    this.world = world;
    this.#options = options;
    state.world = options.name;
    state.terrain = JSON.stringify(world.terrain.data);
    state.tuning = JSON.stringify(clientTuning(world, options));
    this.#replicator = new Replicator(world, state, options.viewRadius);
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
      if (earlier.player) this.world.submit({ type: "suspend", id: earlier.player.id });
      earlier.link.close("replaced", "the same player logged in elsewhere");
    }

    const session = new Session(identity, link);
    session.player = earlier?.player;
    this.#sessions.set(identity.key, session);
    this.world.submit({ type: "join", key: identity.key, name: identity.name }, (result) => {
      if (!result.ok || !result.entity) {
        this.leave(session);
        const full = !result.ok && result.reason === "entity_limit";
        done(
          full
            ? new Refused("world_full", "the world is at its entity limit")
            : new Refused("unavailable", "the world is too busy"),
        );
        return;
      }
      session.player = result.entity;
      if (this.#isCurrent(session)) session.viewer = this.#replicator.addViewer(result.entity);
      else if (!this.#sessions.has(identity.key)) this.world.submit({ type: "leave", id: result.entity.id });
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
    if (session.player) this.world.submit({ type: "suspend", id: session.player.id });
  }

  leave(session: Session): void {
    if (!this.#isCurrent(session)) return;
    this.#detach(session);
    this.#sessions.delete(session.identity.key);
    if (session.player) this.world.submit({ type: "leave", id: session.player.id });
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

  /** Runs one tick, and says whether a patch is due after it. */
  step(): boolean {
    const tick = this.world.tick + 1;
    const patchDue = tick % this.#ticksPerPatch === 0;
    if (!patchDue) this.#outbox.send();
    for (const session of this.#attended) {
      if (session.graceEnds !== undefined && tick > session.graceEnds) this.leave(session);
      else if (session.viewer) this.#deliver(session, session.viewer.player, tick);
      const waits = session.graceEnds !== undefined || !session.viewer || !session.mailbox.empty;
      if (!waits || !this.#isCurrent(session)) this.#attended.delete(session);
    }
    this.world.step();
    return patchDue;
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

  #deliver(session: Session, { id }: Entity, tick: number): void {
    this.#readInputs(session);
    for (const letter of session.mailbox.takeDue(tick)) {
      if (letter.kind === "move") {
        session.appliedInput = letter.seq;
        this.world.submit({ type: "move", id, x: letter.x, z: letter.z });
      } else {
        this.world.submit({ type: "act", id, action: letter.action, args: letter.args }, (result) => {
          this.#afterPatch.push(() =>
            letter.answer(result.ok ? { ok: true } : { ok: false, reason: result.reason }),
          );
        });
      }
    }
  }

  #readInputs(session: Session): void {
    session.link.readInputs((input, seq) => session.mailbox.move(this.world.tick, input, seq));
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
