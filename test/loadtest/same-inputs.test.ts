import { expect, test, vi } from "vitest";
import { crewPlainBoat } from "../../loadtest/bench/baselines/scripts.ts";
import { cpuAgainstPlain, cpuOnSticks } from "../../loadtest/bench/rows.ts";
import { RawConnection } from "../../loadtest/bots/raw-connection.ts";
import { WorkerMetrics } from "../../loadtest/bots/worker-metrics.ts";
import { planOf } from "../../loadtest/options.ts";
import { partiesOf } from "../../loadtest/plan.ts";
import { Admin } from "../../loadtest/regatta/admin.ts";
import { crewBoat } from "../../loadtest/regatta/crew.ts";
import type { Script } from "../../loadtest/workers/work.ts";
import { readRules } from "../../server/sim/simulation.ts";

const SECONDS = 20;

/** Stands in for a socket, and keeps what is sent on it with the time. */
function recorder(sent: unknown[][]) {
  const note = (...message: unknown[]) => sent.push([performance.now(), ...message]);
  const data = {};
  const tuning = JSON.stringify({ ...readRules({}).tuning.player, patchRate: 15 });
  return {
    open: true,
    tick: 0,
    patchedAt: performance.now(),
    moved: () => note("moved"),
    act: async (action: string, args: unknown) => ({ ok: note(action, args) > 0 }),
    room: {
      state: { me: 1, tick: 0, tuning, entities: new Map() },
      serializer: { teardown() {} },
      input: () => ({ data, send: () => note("input", { ...data }) }),
      ping: () => note("ping"),
    },
  };
}

/** All that each of one boat's crew sends once it is in place. */
async function sentBy(script: Script, analog: boolean) {
  const crew: unknown[][][] = [];
  vi.useFakeTimers();
  vi.spyOn(Admin.prototype, "spawn").mockResolvedValue({ id: 1 } as never);
  vi.spyOn(Admin.prototype, "teleport").mockResolvedValue({} as never);
  vi.spyOn(RawConnection, "join").mockImplementation(async () => recorder(crew[crew.push([]) - 1]!) as never);
  try {
    const options = { url: "http://127.0.0.1", scene: "regatta", bots: 4, seconds: 1, sample: 0 } as const;
    const plan = { ...planOf(options, "token"), analog };
    const go = await script(partiesOf(plan, 4)[0]!, new WorkerMetrics(plan));
    for (const sent of crew) sent.length = 0;
    await go!();
    vi.advanceTimersByTime(SECONDS * 1000 - 1);
    return crew;
  } finally {
    vi.useRealTimers();
    vi.restoreAllMocks();
  }
}

const perSecond = (sent: unknown[][], kind: string) =>
  sent.filter(([, each]) => each === kind).length / SECONDS;

test("in the regatta, Keelson and the plain baseline are sent the same messages at the same times", async () => {
  const crew = await sentBy(crewBoat, false);
  expect(await sentBy(crewPlainBoat, false)).toEqual(crew);
  expect(crew.map((sent) => Math.round(perSecond(sent, "input")))).toEqual([0, 0, 1, 1]);
  expect(perSecond(crew[0]!, "steer")).toBeCloseTo(1 / 3, 1);
});

test("on the same analog sticks, plain is sent an input every tick, and Keelson a quarter as many", async () => {
  const [crew, plainCrew] = [await sentBy(crewBoat, true), await sentBy(crewPlainBoat, true)];
  const moves = (sent: unknown[][]) => sent.filter(([, kind]) => kind === "moved");
  expect(crew.map(moves)).toEqual(plainCrew.map(moves));
  expect(plainCrew.map((sent) => perSecond(sent, "input"))).toEqual([30, 30, 30, 30]);
  for (const [place, sent] of crew.entries()) {
    expect(perSecond(sent, "input")).toBeLessThan(8);
    expect(sent.find(([, kind]) => kind === "input")).toEqual(plainCrew[place]![1]);
  }
});

test("the benchmark gives no ratio for sticks that were moved differently", () => {
  const trial = (cpu: number, moves: number, bytesUp: number) =>
    ({ server: { cpu, ticksPerSecond: 30 }, bots: { perClient: { moves, bytesUp } } }) as never;
  expect(cpuOnSticks(0.6, trial(0.4, 30, 100), trial(0.8, 29.5, 400))).toEqual({
    measured: "0.5 × (0.4 against 0.8 cores); each client sent 100 against 400 B/s",
    met: true,
  });
  expect(() => cpuOnSticks(0.6, trial(0.4, 27, 100), trial(0.8, 30, 400))).toThrow("the hands differ");
  expect(() => cpuOnSticks(0.6, trial(0.4, 0, 0), trial(0.8, 0, 0))).toThrow("the hands differ");
});

test("the benchmark gives no ratio for servers that were sent different inputs", () => {
  const trial = (cpu: number, bytesUp: number) =>
    ({ server: { cpu, ticksPerSecond: 30 }, bots: { perClient: { bytesUp } } }) as never;
  expect(cpuAgainstPlain(0.5, trial(0.4, 20), trial(0.5, 21))).toEqual({
    measured: "0.8 × (0.4 against 0.5 cores)",
    met: false,
  });
  expect(() => cpuAgainstPlain(0.5, trial(0.4, 20), trial(0.8, 60))).toThrow("the inputs differ");
});
