import { Decoder, getRawChangesCallback } from "@colyseus/schema";
import type { ConnectOptions, Game } from "keelson/client";
import { createWorld, type WorldOptions } from "keelson/sim";
import { expect, onTestFinished, vi } from "vitest";
import { connectOver } from "../../client-sdk/connect.ts";
import { KeelsonError } from "../../client-sdk/errors.ts";
import type { Transport, TransportListener } from "../../client-sdk/net/transport.ts";
import { Host, type HostOptions, type JoinDenial } from "../../server/host/host.ts";
import { HEADER_BYTES } from "../../server/host/replication/replicator.ts";
import type { Transport as HostTransport, Session } from "../../server/host/session.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { WorldState } from "../../shared/schema.ts";
import { TICK_MS } from "../../shared/time.ts";

// The real host and the real client library, joined by a simulated link on a simulated clock. Patches cross it as
// bytes and go through the stock decoder. Runs are exact: the same seed gives the same figures on any machine.

const FRAME_MS = 1000 / 60;

export interface Lag {
  roundTripMs: number;
  /** Each message's trip, in either direction, is up to this much shorter or longer. */
  jitterMs: number;
}

export const NO_LAG = { roundTripMs: 0, jitterMs: 0 };
export const BAD_LINK = { roundTripMs: 200, jitterMs: 40 };

/** One direction of a link. As on TCP, nothing overtakes. */
function delayedChannel(lag: Lag, random: Random, isOpen: () => boolean) {
  let lastArrival = 0;
  return (arrive: () => void) => {
    const trip = lag.roundTripMs / 2 + random.between(-lag.jitterMs, lag.jitterMs);
    lastArrival = Math.max(lastArrival, Math.round(performance.now() + Math.max(0, trip)));
    setTimeout(() => isOpen() && arrive(), lastArrival - performance.now());
  };
}

export class SimulatedTransport implements Transport {
  readonly state = new WorldState();
  appliedInput = 0;
  session!: Session;
  /** What the client has sent, by kind. */
  readonly sent = { inputs: 0, pings: 0 };
  bytes = 0;
  /** While set, nothing gets through and neither end is told. */
  silent = false;
  #open = true;
  #listener: TransportListener | undefined;
  readonly #host: Host;
  readonly #decoder = new Decoder(this.state);
  readonly #failActs = new Set<(error: Error) => void>();
  readonly #up;
  readonly #down;

  constructor(host: Host, lag: Lag, random: Random) {
    this.#host = host;
    this.#up = delayedChannel(lag, random, () => this.#open && !this.silent);
    this.#down = delayedChannel(lag, random, () => this.#open && !this.silent);
  }

  /** Joins as Colyseus does: the room lets the client in, the client answers, and then it gets the whole state. */
  join(key: string, name: string | undefined) {
    return new Promise<Transport>((resolve, reject) => {
      const admitted = (denial?: JoinDenial) => {
        if (denial) return reject(new KeelsonError(denial.refusal, denial.detail));
        this.#down(() =>
          this.#up(() => {
            const whole = this.#host.wholeState(this.session);
            this.#down(() => {
              this.#decoder.decode(whole, { offset: HEADER_BYTES });
              resolve(this);
            });
          }),
        );
      };
      this.#failActs.add(() => reject(new KeelsonError("connection_lost", "cut while joining")));
      this.#up(() => {
        this.session = this.#host.connect({ key, name, token: key }, this.#transport(), admitted);
      });
    });
  }

  #transport(): HostTransport {
    return {
      sendPatch: (message, applied) =>
        this.#down(() => {
          const changed = new Set<object>();
          getRawChangesCallback(this.#decoder, (changes) => {
            for (const { ref } of changes) changed.add(ref);
          });
          this.bytes += message.length;
          this.appliedInput = applied;
          this.#decoder.decode(message, { offset: HEADER_BYTES });
          this.#listener?.patched(changed);
        }),
      sendEvents: (events) => {
        const copy = JSON.parse(JSON.stringify(events));
        this.#down(() => this.#listener?.events(copy));
      },
      close: (reason, detail) => this.#down(() => this.#listener?.ended(new KeelsonError(reason, detail))),
    };
  }

  listen(listener: TransportListener) {
    this.#listener = listener;
  }

  sendInput(input: { x: number; z: number; tick: number }) {
    const seq = ++this.sent.inputs;
    this.#up(() => this.#host.move(this.session, input, seq));
    return seq;
  }

  act: Transport["act"] = (request) =>
    new Promise((resolve, reject) => {
      this.#failActs.add(reject);
      this.#up(() => this.#host.act(this.session, request, (result) => this.#down(() => resolve(result))));
    });

  ping(returned: () => void) {
    this.sent.pings++;
    this.#up(() => this.#down(returned));
  }

  async leave() {
    this.#host.leave(this.session);
    this.close();
  }

  close() {
    if (this.#open && this.session) this.#host.drop(this.session);
    this.#open = false;
    for (const fail of this.#failActs) fail(new Error("closed"));
  }

  /** The network fails, and both ends notice. */
  cut() {
    const listener = this.#open ? this.#listener : undefined;
    this.close();
    listener?.ended(new KeelsonError("connection_lost", "The link was cut"));
  }
}

export type Player = Awaited<ReturnType<ReturnType<typeof startNet>["join"]>>;

/** A world on `open-sea` that ticks as simulated time passes. The test fails if the schema library logs anything. */
export function startNet(options: WorldOptions & Partial<HostOptions> = {}) {
  vi.useFakeTimers({
    now: 0,
    toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "performance", "Date"],
  });
  const random = new Random(options.seed ?? 1);
  vi.spyOn(Math, "random").mockImplementation(() => random.next());
  const logged: unknown[] = [];
  for (const level of ["warn", "error"] as const)
    vi.spyOn(console, level).mockImplementation((...line) => logged.push(line));
  onTestFinished(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
    expect(logged).toEqual([]);
  });

  const world = createWorld({ map: "open-sea", ...options });
  const state = new WorldState();
  const settings = {
    name: "test",
    maxPlayers: 2000,
    viewRadius: 64,
    patchRate: 15,
    graceSeconds: 30,
    ...options,
  };
  const host = new Host(world, state, settings);
  const hooks = { beforeTick: () => {}, afterPatch: () => {}, paused: false };
  let ticks = 0;
  const tick = () => {
    if (!hooks.paused) hooks.beforeTick();
    if (!hooks.paused && host.step()) {
      host.sendPatches();
      hooks.afterPatch();
    }
    setTimeout(tick, Math.round((++ticks + 1) * TICK_MS) - performance.now());
  };
  setTimeout(tick, Math.round(TICK_MS));

  const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

  /** Lets time pass until a promise settles. */
  async function wait<T>(promise: Promise<T>) {
    let settled = false;
    const done = () => {
      settled = true;
    };
    promise.then(done, done);
    await until(() => settled);
    return promise;
  }

  async function until(condition: () => unknown, limitMs = 20_000) {
    for (let waited = 0; !condition(); waited += 5) {
      if (waited > limitMs) throw new Error(`Still waiting after ${limitMs} ms for ${condition}`);
      await pass(5);
    }
  }

  /** Starts to join, and does not wait. */
  function startJoin(key: string, lag: Lag, connectOptions: ConnectOptions = {}) {
    const transports: SimulatedTransport[] = [];
    const joining = connectOver(({ name }) => {
      const transport = new SimulatedTransport(host, lag, random);
      transports.push(transport);
      return transport.join(key, name);
    }, connectOptions);
    return { joining, transports };
  }

  async function join(key: string, lag: Lag = NO_LAG, connectOptions: ConnectOptions = {}) {
    const { joining, transports } = startJoin(key, lag, connectOptions);
    const game = await wait(joining);
    return { game, body: world.entity(game.me.id)!, transports, transport: () => transports.at(-1)! };
  }

  /** Draws at 60 fps. `each` gets the seconds since the last frame, and may return true to stop early. */
  async function draw(games: Game[], seconds: number, each: (seconds: number) => unknown = () => {}) {
    for (let frame = 0; frame < seconds * 60; frame++) {
      const ms = Math.round((frame + 1) * FRAME_MS) - Math.round(frame * FRAME_MS);
      await pass(ms);
      for (const game of games) game.update();
      if (each(ms / 1000) === true) return;
    }
  }

  /** Stops the world just after a patch, and lets all that is on its way arrive. */
  async function freeze() {
    hooks.afterPatch = () => {
      hooks.paused = true;
    };
    await until(() => hooks.paused);
    hooks.afterPatch = () => {};
    await pass(400);
    return () => {
      hooks.paused = false;
    };
  }

  return { freeze, world, host, state, hooks, random, pass, wait, until, startJoin, join, draw };
}
