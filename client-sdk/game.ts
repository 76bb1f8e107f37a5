import type { ActionName, ActionResult, Actions } from "../shared/actions.ts";
import type { Point, Pose } from "../shared/geometry.ts";
import { type ClientTuning, MAX_MESSAGE_BYTES, type WireEvent } from "../shared/protocol.ts";
import { Terrain } from "../shared/terrain.ts";
import { TICK_MS } from "../shared/time.ts";
import { heldDirection } from "../shared/walker.ts";
import { BoatCamera, type CameraAim } from "./boat-camera.ts";
import { Emitter } from "./emitter.ts";
import type { Entity, Replica } from "./entity.ts";
import type { ClientEvents, ConnectionState } from "./events.ts";
import { PING_WINDOW } from "./motion/clocks.ts";
import { isStill } from "./motion/inputs.ts";
import { OwnPose } from "./motion/own-pose.ts";
import { Pilot } from "./motion/pilot.ts";
import { Connection, type ConnectionOptions } from "./net/connection.ts";
import { lagOf } from "./net/lag.ts";
import type { Line, Wire } from "./net/line.ts";
import { inventoryOf, type Prompt, promptsFor, type Stack } from "./prompts.ts";
import { Replicas } from "./replicas.ts";
import { type Socket, socketsOf } from "./sockets.ts";

/** Room for the request's own header within a message. */
const MAX_ACT_BYTES = MAX_MESSAGE_BYTES / 2;

export interface NetworkStats {
  /** The mean of recent pings. */
  roundTripMs: number;
  /** Totals since `connect`, without WebSocket framing. */
  bytesReceived: number;
  bytesSent: number;
}

/** What a line's whole state sets up. */
interface Visit {
  line: Line;
  me: Replica;
  pilot: Pilot;
  ownPose: OwnPose;
  terrain: Terrain;
  tuning: ClientTuning;
}

/** A player's connection to a world. Get one from `connect`. */
export class Game {
  /** Draws `me` at its predicted spot, and not where the server last had it. It can be switched at any time. */
  movementPrediction = false;

  readonly #events = new Emitter<ClientEvents>();
  readonly #replicas = new Replicas(this.#events);
  readonly #camera = new BoatCamera(this.#events);
  readonly #connection: Connection;
  readonly #wire: Wire;
  #visit: Visit;
  #tick = 0;
  #wanted: Point = { x: 0, z: 0 };
  #platform: Replica | undefined;
  #stepTimer: ReturnType<typeof setTimeout> | undefined;
  #drawTick: number | undefined;
  #drawnAt = 0;

  /** @internal */
  constructor(line: Line, options: ConnectionOptions) {
    this.#wire = options.wire;
    this.#visit = this.#open(line);
    this.#connection = new Connection(options, {
      opened: (next) => {
        if (next !== this.#visit.line) this.#visit = this.#open(next, this.#visit.pilot);
        this.#step();
      },
      patched: (changed) => this.#patched(changed),
      events: (events) => this.#heard(events),
      changed: (state, error) => {
        this.#events.queue("connection", state, error);
        this.#step();
      },
    });
    this.#connection.adopt(line);
  }

  /** Give it to `connect` to come back as the same player. */
  get token(): string {
    return this.#connection.token;
  }

  get connection(): ConnectionState {
    return this.#connection.state;
  }

  get world(): string {
    return this.#visit.line.state.world;
  }

  /** The server's tick as of the last patch. */
  get tick(): number {
    return this.#tick;
  }

  get me(): Entity {
    return this.#visit.me;
  }

  /** All that is in view, by id. */
  get entities(): ReadonlyMap<number, Entity> {
    return this.#replicas.entities;
  }

  /** The predicted platform of `me`. `me.platform` is the server's last word, which comes a round trip later. */
  get platform(): Entity | undefined {
    return this.#platform;
  }

  get terrain(): Terrain {
    return this.#visit.terrain;
  }

  get tuning(): Readonly<ClientTuning> {
    return this.#visit.tuning;
  }

  get inventory(): Stack[] {
    return inventoryOf(this.me);
  }

  /** Where the boat camera looks as of `update`, or undefined when it is off or the player rides nothing. */
  get camera(): CameraAim | undefined {
    return this.#camera.aim;
  }

  /** The switch of `camera` and of `zoomcamera`. It starts on. */
  get boatCamera(): boolean {
    return this.#camera.enabled;
  }

  set boatCamera(enabled: boolean) {
    this.#camera.enabled = enabled;
  }

  /** Reading this keeps the round trip fresh. Otherwise a client that stands still sends no pings. */
  get network(): NetworkStats {
    const { pilot } = this.#visit;
    if (this.#connection.line) pilot.keepMeasuring();
    const { bytesReceived, bytesSent } = this.#wire;
    return { roundTripMs: pilot.clocks.roundTrip, bytesReceived, bytesSent };
  }

  /** Returns a function that stops listening. */
  on<Name extends keyof ClientEvents>(
    name: Name,
    listener: (...args: ClientEvents[Name]) => void,
  ): () => void {
    return this.#events.on(name, listener);
  }

  off<Name extends keyof ClientEvents>(name: Name, listener: (...args: ClientEvents[Name]) => void): void {
    this.#events.off(name, listener);
  }

  /** Holds a direction, in world axes, until it is changed. A length below 1 walks slower, and (0, 0) stops. */
  move(dx: number, dz: number): void {
    const { x, z } = heldDirection(dx, dz);
    // As the wire will carry it, so that the prediction and the server start from the same numbers.
    this.#wanted = { x: Math.fround(x), z: Math.fround(z) };
    this.#step();
  }

  /** Never rejects. By the time that it resolves, the entities show what the action did. */
  async act<Name extends ActionName>(
    action: Name,
    ...[args]: Record<never, never> extends Actions[Name] ? [args?: Actions[Name]] : [args: Actions[Name]]
  ): Promise<ActionResult> {
    const { line } = this.#connection;
    if (!line) return { ok: false, reason: "not_connected" };
    const request = asJson({ action, args });
    if (!request) return { ok: false, reason: "malformed" };
    this.#visit.pilot.advance(this.#wanted, true);
    return line.act(request).catch(() => ({ ok: false, reason: "not_connected" }));
  }

  /** The actions on entities that are within reach now, nearest first. */
  prompts(): Prompt[] {
    return promptsFor(this.me, this.entities.values(), this.tuning.acrossFrames);
  }

  /** An entity's sockets in order, each where to draw it in this frame and with who holds it. Most have none. */
  sockets(entity: Entity): Socket[] {
    return socketsOf(entity, this.pose(entity), this.entities.values());
  }

  /** Call once a frame, before `pose`. */
  update(): void {
    const now = performance.now();
    const seconds = this.#drawTick === undefined ? 0 : (now - this.#drawnAt) / 1000;
    const { pilot, ownPose } = this.#visit;
    const drawTick = pilot.clocks.drawTick(now);
    this.#drawTick = drawTick;
    this.#drawnAt = now;
    const predictedTick = this.#step();
    const predicted = this.movementPrediction ? pilot.predictor.pose(predictedTick) : undefined;
    ownPose.update(predicted, drawTick, pilot.predictor.gait.hopSpeed * seconds);
    this.#camera.frame(this.#platform, drawTick, seconds);
  }

  /** Where to draw an entity in this frame, in the world. Without `update`, that is where the server last had it. */
  pose(entity: Entity): Pose {
    const tick = this.#drawTick ?? this.#tick;
    return entity === this.me ? this.#visit.ownPose.at(tick) : (entity as Replica).track.at(tick);
  }

  /** Adds to this connection's round trip, for trying a game under lag. Each trip varies by up to `jitterMs` either way. */
  simulateLag(ms: number, jitterMs = 0): void {
    this.#wire.lag = lagOf(ms, jitterMs);
    if (this.#connection.line) this.#visit.pilot.remeasure(PING_WINDOW + 1);
  }

  /** Leaves the world at once, with no grace time. The token still brings the player back. */
  leave(): Promise<void> {
    return this.#connection.leave();
  }

  #open(line: Line, before?: Pilot): Visit {
    const { state } = line;
    this.#replicas.apply(state, undefined);
    const me = this.#replicas.entities.get(state.me);
    if (!me) throw new Error("The server's state lacks this client's own player");
    const terrain = new Terrain(JSON.parse(state.terrain));
    const tuning: ClientTuning = JSON.parse(state.tuning);
    const pilot = new Pilot(
      line,
      { entities: this.#replicas.entities, me, terrain, tuning: tuning.walking },
      tuning,
      before,
    );
    this.#tick = state.tick;
    this.#drawTick = undefined;
    return { line, me, pilot, ownPose: new OwnPose(me), terrain, tuning };
  }

  #patched(changed: ReadonlySet<object>): void {
    const { line, pilot, ownPose } = this.#visit;
    const { tick } = line.state;
    this.#replicas.apply(line.state, changed, this.#drawTick);
    ownPose.patched(tick);
    const error = pilot.patched();
    if (error !== undefined && error > 0) this.#events.queue("corrected", error);
    while (this.#tick < tick) this.#camera.tick(this.#platform, ++this.#tick);
    this.#events.queue("patch", tick);
    this.#step();
  }

  #heard(events: WireEvent[]): void {
    for (const [name, id, data] of events) {
      const entity = this.#replicas.find(id);
      if (entity) this.#events.queue(name as "death", entity, data as undefined);
    }
    this.#events.deliver();
  }

  /** Brings inputs and prediction up to now, and keeps doing so each tick while the player moves. */
  #step(): number {
    const { pilot } = this.#visit;
    const online = this.#connection.line !== undefined;
    const tick = online ? pilot.advance(this.#wanted) : this.#tick;
    const platform = online ? pilot.predictor.platform(this.#platform) : this.#visit.me.platform;
    if (platform !== this.#platform) {
      if (this.#platform) this.#events.queue("got_off_platform", this.#platform);
      if (platform) this.#events.queue("got_on_platform", platform);
      this.#platform = platform;
    }

    const busy =
      online && (pilot.predictor.active || !isStill(this.#wanted) || pilot.inputs.differsFrom(this.#wanted));
    if (!busy) {
      clearTimeout(this.#stepTimer);
      this.#stepTimer = undefined;
    } else {
      this.#stepTimer ??= setTimeout(
        () => {
          this.#stepTimer = undefined;
          this.#step();
        },
        Math.ceil((1 - (tick % 1)) * TICK_MS),
      );
    }
    this.#events.deliver();
    return tick;
  }
}

/** A request as the server will read it, or undefined if it cannot be sent. */
function asJson(request: { action: string; args: unknown }): { action: string; args: unknown } | undefined {
  try {
    const text = JSON.stringify(request);
    return new TextEncoder().encode(text).length <= MAX_ACT_BYTES ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
