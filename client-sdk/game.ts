import type { ActionName, ActionResult, Actions } from "../shared/actions.ts";
import type { Point, Pose } from "../shared/geometry.ts";
import { nameInGame } from "../shared/names.ts";
import { readTerrain } from "../shared/packed-terrain.ts";
import { type ClientTuning, MAX_MESSAGE_BYTES, type WireEvent } from "../shared/protocol.ts";
import type { Terrain } from "../shared/terrain.ts";
import { TICK_MS, ticksIn } from "../shared/time.ts";
import { BoatCamera, type CameraAim } from "./boat-camera.ts";
import { rateInForce, readTuning } from "./bounds.ts";
import type { Clock } from "./clock.ts";
import { Emitter } from "./emitter.ts";
import type { Entity, Replica } from "./entity.ts";
import type { ClientEvents, ConnectionState } from "./events.ts";
import { PING_WINDOW } from "./motion/clock-sync.ts";
import { isStill, wireDirection } from "./motion/input-throttle.ts";
import { MovementController } from "./motion/movement-controller.ts";
import { PoseSmoother } from "./motion/pose-smoother.ts";
import { Connection, type ConnectionOptions } from "./net/connection.ts";
import { lagOf, type Traffic } from "./net/traffic.ts";
import type { Transport } from "./net/transport.ts";
import { inventoryOf, type Prompt, promptsFor, type Stack } from "./prompts.ts";
import { Replicas } from "./replicas.ts";
import { type Socket, socketsOf } from "./sockets.ts";
import { waypoint } from "./waypoints.ts";

/** An action may fill half a message, which leaves room for the request's header. */
const MAX_ACT_BYTES = MAX_MESSAGE_BYTES / 2;

/** Of the ticks since the last patch, the camera is told of this many at most. Its cues look back less far. */
const MAX_CUED_TICKS = ticksIn(2);

/** What `Game.network` measures. */
export interface NetworkStats {
  /** The mean of recent pings. */
  roundTripMs: number;
  /** The total received since `connect`, without WebSocket framing. */
  bytesReceived: number;
  /** The total sent since `connect`, without WebSocket framing. */
  bytesSent: number;
}

/** All that is rebuilt from the full state on each connection. */
interface Session {
  transport: Transport;
  me: Replica;
  movement: MovementController;
  smoother: PoseSmoother;
  terrain: Terrain;
  tuning: ClientTuning;
}

/** A player's connection to a world. Get one from `connect`. */
export class Game {
  /**
   * Draws `me` at its predicted spot, and not where the server last had it. Rims, shores and obstacles hold it as they
   * do on the server. It can be switched at any time. After a switch or a correction, the pose glides at hop speed.
   */
  movementPrediction = false;

  readonly #events = new Emitter<ClientEvents>();
  readonly #replicas = new Replicas(this.#events);
  readonly #camera: BoatCamera;
  readonly #connection: Connection;
  readonly #traffic: Traffic;
  readonly #clock: Clock;
  #session: Session;
  #tick = 0;
  #wanted: Point = { x: 0, z: 0 };
  #platform: Replica | undefined;
  #cancelStep: (() => void) | undefined;
  #drawTick: number | undefined;
  #drawnAt = 0;

  /** @internal */
  constructor(transport: Transport, options: ConnectionOptions) {
    this.#traffic = options.traffic;
    this.#clock = options.clock;
    this.#camera = new BoatCamera(this.#events, options.clock);
    this.#session = this.#open(transport);
    this.#connection = new Connection(options, {
      opened: (next, travelled) => {
        const before = this.#session;
        if (next !== before.transport) this.#session = this.#open(next, before);
        // After an outage the link may be another, but after a journey it is the one that was measured.
        if (travelled) this.#session.movement.clocks.assumeRoundTripsOf(before.movement.clocks);
        this.#step();
      },
      patched: (changed) => this.#patched(changed),
      events: (events) => this.#dispatch(events),
      changed: (state, error) => {
        this.#camera.pause();
        this.#events.queue("connection", state, error);
        this.#step();
      },
    });
    this.#connection.adopt(transport);
  }

  /** Give it to `connect` to come back as the same player. */
  get token(): string {
    return this.#connection.token;
  }

  /**
   * The state of the connection. The event `connection` tells of each change. A connection that is silent for 4 s
   * counts as lost.
   */
  get connection(): ConnectionState {
    return this.#connection.state;
  }

  /**
   * Whether the player is on its way to another world. `connection` is `reconnecting` meanwhile, but nothing is wrong, so
   * show no alarm. If the journey meets a fault, this turns false, and the event `connection` fires again with the error.
   */
  get travelling(): boolean {
    return this.#connection.travelling;
  }

  /** The name of the world that the player is in, which is never a wildcard. The event `world_changed` tells of a change. */
  get world(): string {
    return this.#session.transport.state.world;
  }

  /** The server's tick as of the last patch. While nothing in view changes, that is up to 0.6 s old. */
  get tick(): number {
    return this.#tick;
  }

  /** The player's own character. After a journey it is a new object with a new id, even if the journey failed. */
  get me(): Entity {
    return this.#session.me;
  }

  /**
   * All that is in view, by id. Entities stay the same objects across a reconnection, and are all replaced in another
   * world. A view of over 5,000 entities starts with the nearest 250, on joining or reconnecting, and the rest enter over
   * the next seconds.
   */
  get entities(): ReadonlyMap<number, Entity> {
    return this.#replicas.entities;
  }

  /**
   * The predicted platform of `me`, which is undefined during a hop. `me.platform` is the server's answer, which comes
   * a round trip later.
   *
   * The prediction takes each deck's velocity from its last two patches, so it works for boats and for a game's own
   * platforms. It knows of obstacles, a character's own `hopSpeed`, and the tags `amphibious` and `no_rim`. It cannot
   * foresee a change of course, so a hop between fast carriages that are entering or leaving a bend may be corrected.
   */
  get platform(): Entity | undefined {
    return this.#platform;
  }

  /**
   * The world's land and water. To draw it, read `terrain.tile(column, row)` for each of `terrain.data.columns` and
   * `rows`. Tiles are `TILE_U` wide, and start at `terrain.data.origin`.
   */
  get terrain(): Terrain {
    return this.#session.terrain;
  }

  /** The server's numbers that a client needs to predict and to draw. */
  get tuning(): Readonly<ClientTuning> {
    return this.#session.tuning;
  }

  /** The patches a second that are in force. It is `tuning.patchRate` unless the server is short of CPU. */
  get patchRate(): number {
    return rateInForce(this.#session.transport.state, this.tuning.patchRate);
  }

  /** What the player carries. */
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
    const { movement } = this.#session;
    if (this.#connection.transport) movement.keepMeasuring();
    const { bytesReceived, bytesSent } = this.#traffic;
    return { roundTripMs: movement.clocks.roundTrip, bytesReceived, bytesSent };
  }

  /**
   * Listens to an event, and returns a function that stops listening. An error that a listener throws is rethrown as
   * uncaught, and the other listeners still run.
   */
  on<Name extends keyof ClientEvents>(
    name: Name,
    listener: (...args: ClientEvents[Name]) => void,
  ): () => void {
    return this.#events.on(eventInGame(this.tuning, name), listener);
  }

  /** Removes a listener that `on` added. One that is not there is ignored. */
  off<Name extends keyof ClientEvents>(name: Name, listener: (...args: ClientEvents[Name]) => void): void {
    this.#events.off(eventInGame(this.tuning, name), listener);
  }

  /**
   * Holds a direction, in world axes, until it is changed. A length below 1 walks slower, and (0, 0) stops. It needs no
   * render loop, and may be called on every frame.
   *
   * Walking at an edge hops, or fires `hop_refused`. A new direction leaves a seat or a wheel, unless the game has
   * locked the player in. A direction that was already held does not, even across a reconnection or a journey.
   *
   * Pass an analog stick as it is. The library sends a wavering direction less often, and predicts from what it sent.
   *
   * | The stick | What the server holds |
   * |---|---|
   * | Starts, stops, or changes after 100 ms at rest | Exactly that direction, from the next tick |
   * | Jumps by over 12°, or by over a tenth of full speed | Exactly that direction, from the next tick |
   * | Comes to rest | Exactly that direction, within 100 ms or before the next `act` |
   * | Trembles or sweeps | A direction within 12° and a tenth of full speed, on every tick |
   *
   * A smaller error is corrected once it adds up to 0.08 u at the default speed. In a sweep, each input leads the stick
   * by up to 10°, so that the path does not trail. A held direction is sent again every 1.2 s, which leaves 0.8 s for a
   * stalled link before the server lets the direction lapse.
   */
  move(dx: number, dz: number): void {
    this.#wanted = wireDirection(dx, dz);
    this.#step();
  }

  /**
   * Asks the server to do an action. By the time that it resolves, the entities show what the action did. It never
   * rejects.
   *
   * The reason is `not_connected` if the connection is down or no answer comes in 10 s, and an action that was sent may
   * then still have happened. The reason is `malformed` if the arguments are not JSON or are too large. Any other
   * reason is the server's.
   */
  async act<Name extends ActionName>(
    action: Name,
    ...[args]: Record<never, never> extends Actions[Name] ? [args?: Actions[Name]] : [args: Actions[Name]]
  ): Promise<ActionResult> {
    const { transport } = this.#connection;
    if (!transport) return { ok: false, reason: "not_connected" };
    const request = asJson({ action, args });
    if (!request) return { ok: false, reason: "malformed" };
    this.#session.movement.advance(this.#wanted, true);
    return transport.act(request).catch(() => ({ ok: false, reason: "not_connected" }));
  }

  /** The actions on entities that are within reach now, nearest first. */
  prompts(): Prompt[] {
    return promptsFor(this.me, this.#replicas.entities.values(), this.tuning.acrossFrames);
  }

  /**
   * The point to walk straight at now, to get to a point or an entity. Ask again as the player moves. It leads round
   * walls, through doors, round the bends of a shaped deck, and to a spot where the player can hop on or off one. It
   * does not lead round water, or round obstacles that are circles.
   *
   * It tries the 64 corners that are least out of the way. It returns the goal itself if those give no way, or if no
   * shape is in the way.
   */
  waypoint(goal: Point | Entity): Point {
    return waypoint(
      this.#session.me,
      this.#replicas.entities.values(),
      this.terrain,
      goal as Point | Replica,
    );
  }

  /** An entity's sockets in order, each where to draw it in this frame and with who holds it. Most have none. */
  sockets(entity: Entity): Socket[] {
    return socketsOf(entity, this.pose(entity), this.entities.values(), this.tuning.keptNames);
  }

  /** Advances interpolation, prediction and the camera to now. Call it once a frame, before `pose`. */
  update(): void {
    const now = this.#clock.now();
    const seconds = this.#drawTick === undefined ? 0 : (now - this.#drawnAt) / 1000;
    const { movement, smoother } = this.#session;
    const drawTick = movement.clocks.drawTick(now);
    this.#drawTick = drawTick;
    this.#drawnAt = now;
    const predictedTick = this.#step();
    const predicted = this.movementPrediction ? movement.predictor.pose(predictedTick) : undefined;
    smoother.update(predicted, drawTick, movement.predictor.gait.hopSpeed * seconds);
    this.#camera.frame(this.#platform, drawTick, seconds);
  }

  /**
   * Where to draw an entity in this frame, in the world. Without `update`, that is where the server last had it.
   *
   * Poses are interpolated on the server's tick clock, one patch plus the measured jitter behind. A rider is
   * interpolated in its deck's frame, and then carried by the drawn deck. A hop passes from one frame to the other
   * without a jump, and a teleport is not interpolated. If the link or the server stalls, poses stop at the last patch,
   * and then skip to the present.
   */
  pose(entity: Entity): Pose {
    const tick = this.#drawTick ?? this.#tick;
    return entity === this.me ? this.#session.smoother.at(tick) : (entity as Replica).history.at(tick);
  }

  /**
   * Adds to this connection's round trip, for trying a game under lag. Each trip varies by up to `jitterMs` either
   * way. Both are held within 0 to 5,000, and what is not a number counts as 0.
   */
  simulateLag(ms: number, jitterMs = 0): void {
    this.#traffic.lag = lagOf(ms, jitterMs);
    if (this.#connection.transport) this.#session.movement.remeasure(PING_WINDOW + 1);
  }

  /**
   * Leaves the world at once, with no grace time. The token still brings the player back. While reconnecting it cannot
   * tell the server, so the player stays for its grace time.
   */
  leave(): Promise<void> {
    return this.#connection.leave();
  }

  #open(transport: Transport, before?: Session): Session {
    const { state } = transport;
    const tuning = readTuning(state.tuning);
    const from = before?.transport.state.world ?? state.world;
    if (from !== state.world) this.#replicas.leaveWorld();
    this.#replicas.open(state, tuning.patchRate);
    const me = this.#replicas.entities.get(state.me);
    if (!me) throw new Error("The server's state lacks this client's own player");
    const terrain = readTerrain(state.terrain);
    const scene = {
      entities: this.#replicas.entities,
      me,
      terrain,
      tuning: tuning.walking,
      keptNames: tuning.keptNames,
    };
    const movement = new MovementController(transport, this.#clock, scene, tuning, before?.movement);
    if (me !== before?.me) this.#camera.cut();
    if (from !== state.world) this.#events.queue(eventInGame(tuning, "keelson:world_changed"), from);
    this.#tick = state.tick;
    this.#drawTick = undefined;
    return { transport, me, movement, smoother: new PoseSmoother(me), terrain, tuning };
  }

  #patched(changed: ReadonlySet<object>): void {
    const { transport, movement, smoother } = this.#session;
    const { tick } = transport.state;
    // A world that is held up repeats its tick, only to show that the connection is alive.
    if (tick === this.#tick && changed.size === 0) return;
    if (tick >= this.#tick) {
      this.#replicas.apply(transport.state, changed, this.#drawTick);
      smoother.patched(tick);
      const error = movement.patched();
      if (error !== undefined && error > 0) this.#events.queue("corrected", error);
      for (let ago = Math.min(tick - this.#tick, MAX_CUED_TICKS) - 1; ago >= 0; ago--)
        this.#camera.tick(this.#platform, tick - ago);
      this.#tick = tick;
    } else {
      // Clocks and histories only run forwards, so they start again as after a reconnection.
      this.#session = this.#open(transport, this.#session);
    }
    this.#events.queue("patch", tick);
    this.#step();
  }

  #dispatch(events: WireEvent[]): void {
    for (const [name, id, data] of events)
      this.#events.queue(name as "death", this.#replicas.subjectOf(id), data as undefined);
    this.#events.deliver();
  }

  /** Brings inputs and prediction up to now, and keeps doing so each tick while the player moves. */
  #step(): number {
    const { movement } = this.#session;
    const online = this.#connection.transport !== undefined;
    const tick = online ? movement.advance(this.#wanted) : this.#tick;
    const platform = online ? movement.predictor.platform(this.#platform) : this.#session.me.platform;
    if (platform !== this.#platform) {
      if (this.#platform) this.#events.queue("got_off_platform", this.#platform);
      if (platform) this.#events.queue("got_on_platform", platform);
      this.#platform = platform;
    }

    const busy =
      online &&
      (movement.predictor.active || !isStill(this.#wanted) || movement.inputs.differsFrom(this.#wanted));
    if (!busy) {
      this.#cancelStep?.();
      this.#cancelStep = undefined;
    } else {
      this.#cancelStep ??= this.#clock.after(Math.ceil((1 - (tick % 1)) * TICK_MS), () => {
        this.#cancelStep = undefined;
        this.#step();
      });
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

/** The name under which an event is fired. A built-in event's full name gives its plain one, unless the game has taken that. */
const eventInGame = <Name extends keyof ClientEvents>({ keptNames = [] }: ClientTuning, name: Name): Name =>
  nameInGame(keptNames, "event", String(name)) as Name;
