import { setMaxListeners } from "node:events";
import { format } from "node:util";
import { WorkerMetrics } from "../bots/worker-metrics.ts";
import type { Party, Plan } from "../plan.ts";
import { record } from "../stats/histogram.ts";
import { forEachLimit, pause } from "../waiting.ts";
import { followParent } from "./fork.ts";
import type { WorkerCommand, WorkerMessage } from "./messages.ts";

/** Further bots wait their turn, so a slow server stretches the ramp and the bots do not pile up where they appear. */
const MAX_ARRIVING_BOTS = 96;

/** A standing start is spread over this long, or every helmsman's orders would fall in the same tick. */
const STANDING_START_MS = 3000;

const READING_MS = 500;
const LAG_PROBE_MS = 20;

/** Sets a party playing, which it then does by itself. */
export type StartParty = () => void | Promise<void>;

/** How a scene brings a party in. It resolves once the party is in place. */
export type Script = (party: Party, metrics: WorkerMetrics) => Promise<StartParty | undefined>;

const send = (message: WorkerMessage): void => void (process.connected && process.send?.(message));

/** One worker's part in a run. */
class Shift {
  readonly #metrics: WorkerMetrics;
  readonly #finished = new AbortController();
  readonly #timers: NodeJS.Timeout[];
  #arrivals: Promise<void> = Promise.resolve();
  #inWindow = false;
  #cpu = process.cpuUsage();
  #readAt = performance.now();
  #probedAt = performance.now();

  constructor(plan: Plan) {
    this.#metrics = new WorkerMetrics(plan);
    this.#timers = [
      setInterval(() => this.#read(), READING_MS),
      setInterval(() => this.#probe(), LAG_PROBE_MS),
    ];
    // The schema's decoder logs what it cannot read, and carries on.
    console.error = console.warn = (...parts: unknown[]) =>
      this.#metrics.fail("client_log", format(...parts));
  }

  async start(script: Script, parties: Party[]): Promise<void> {
    this.#arrivals = this.#bringIn(script, parties);
    await this.#arrivals;
    this.#read();
  }

  measure(): void {
    this.#read();
    this.#inWindow = true;
  }

  async finish(): Promise<void> {
    this.#read();
    for (const timer of this.#timers) clearInterval(timer);
    this.#finished.abort();
    this.#metrics.over = true;
    await this.#arrivals;
  }

  async leave(): Promise<void> {
    await this.#metrics.leaveAll();
  }

  async #bringIn(script: Script, parties: Party[]): Promise<void> {
    const metrics = this.#metrics;
    const concurrency = Math.ceil(MAX_ARRIVING_BOTS / (parties[0]?.bots.length ?? 1));
    const standing: StartParty[] = [];
    await this.#inTurn(
      parties,
      concurrency,
      (party) => party.startMs,
      async (party) => {
        const go = await script(party, metrics);
        if (go && metrics.plan.standingStart) standing.push(go);
        else await go?.();
      },
    );
    await this.#inTurn(
      standing,
      concurrency,
      (_, at) => (at / standing.length) * STANDING_START_MS,
      async (go) => go(),
    );
  }

  /** Does the work for each item, no sooner than its time from now, unless the run has finished by then. */
  async #inTurn<T>(
    items: T[],
    concurrency: number,
    dueMs: (item: T, at: number) => number,
    work: (item: T) => Promise<void>,
  ): Promise<void> {
    const began = performance.now();
    const { signal } = this.#finished;
    // Each concurrent task listens to the signal while it waits.
    setMaxListeners(concurrency, signal);
    await forEachLimit([...items.entries()], concurrency, async ([at, item]) => {
      if (!signal.aborted) await pause(Math.max(0, began + dueMs(item, at) - performance.now()), signal);
      if (!signal.aborted) await work(item).catch((error) => this.#metrics.caught(error));
    });
  }

  #probe(): void {
    const now = performance.now();
    record(this.#metrics.tally.loopLagMs, Math.max(0, now - this.#probedAt - LAG_PROBE_MS));
    this.#probedAt = now;
  }

  #read(): void {
    if (this.#finished.signal.aborted) return;
    const [cpu, now] = [process.cpuUsage(), performance.now()];
    const tally = this.#metrics.take();
    tally.cpuSeconds = (cpu.user + cpu.system - this.#cpu.user - this.#cpu.system) / 1e6;
    tally.workerSeconds = (now - this.#readAt) / 1000;
    this.#cpu = cpu;
    this.#readAt = now;
    send({ type: "reading", tally, inWindow: this.#inWindow, connected: this.#metrics.connected });
  }
}

/** Makes this process a worker that knows some scenes, by name. */
export function work(scripts: Record<string, Script>): void {
  followParent();
  let shift: Shift | undefined;
  process.on("message", async (order: WorkerCommand) => {
    if (order.type === "start") {
      const script = scripts[order.plan.scene];
      if (!script) throw new Error(`There is no scene ${order.plan.scene}`);
      shift = new Shift(order.plan);
      await shift.start(script, order.parties);
    } else {
      await shift?.[order.type]();
    }
    send({ type: "done", order: order.type });
  });
}
