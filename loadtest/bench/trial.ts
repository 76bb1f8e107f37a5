import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { planOf } from "../options.ts";
import { type Plan, partiesOf } from "../plan.ts";
import { Admin } from "../regatta/admin.ts";
import { CREW_SIZE } from "../regatta/course.ts";
import { regattaStage } from "../regatta/stage.ts";
import { type Report, reportOf } from "../report/report.ts";
import { formatProgress } from "../report/text.ts";
import { run, type Stage } from "../run.ts";
import { showStatus } from "../terminal.ts";
import { voyageStage } from "../voyage/stage.ts";
import { moduleFile } from "../workers/fork.ts";
import type { Heap, Logged, ServerFigures, ServerKind } from "./servers/protocol.ts";
import { ServerProcess } from "./servers/server-process.ts";

interface Setup {
  server: ServerKind;
  /** The name of the workers' script. */
  script: string;
  analog?: boolean;
  galleons?: boolean;
  adaptive?: boolean;
}

const SCENES = {
  regatta: { server: "keelson", script: "regatta" },
  "regatta-analog": { server: "keelson", script: "regatta", analog: true },
  "regatta-galleons": { server: "keelson", script: "regatta", galleons: true },
  /** The server may lower its patch rate, which in every other scene is fixed. */
  "regatta-adaptive": { server: "keelson", script: "regatta", adaptive: true },
  /** Each boat is in a world of its own. */
  "regatta-worlds": { server: "keelson", script: "regatta" },
  crowd: { server: "keelson", script: "crowd" },
  still: { server: "keelson", script: "still" },
  voyage: { server: "keelson", script: "voyage" },
  empty: { server: "empty", script: "empty" },
  plain: { server: "plain", script: "plain" },
  "plain-analog": { server: "plain", script: "plain", analog: true },
} satisfies Record<string, Setup>;

export type TrialScene = keyof typeof SCENES;

export interface TrialSettings {
  seconds: number;
  warmSeconds: number;
  /** Every voyager decodes every other in its harbour, which for 200 in one takes the bots several cores. */
  soakWorlds: number;
  /** Where a server's data goes while it runs, and its profile after. */
  out: string;
  profile: boolean;
  signal: AbortSignal;
}

export interface HeapSample extends Heap {
  second: number;
}

/** One server under one scene. */
export interface Trial {
  scene: TrialScene;
  players: number;
  /** Undefined if the run never got as far as measuring. */
  server: ServerFigures | undefined;
  logged: Logged | undefined;
  /** Only a voyage samples the heap, since forcing a collection would spoil the other figures. */
  heap: HeapSample[];
  bots: Report;
}

const HEAP_SAMPLES = 40;
const SAMPLE = 8;

function stageOf(plan: Plan): Stage {
  const { scene } = plan;
  // The server's data is thrown away, so there is nothing to tidy.
  if (scene === "regatta") return { ...regattaStage(plan), tidy: undefined };
  if (scene === "voyage") return voyageStage(plan);
  const onIsland = scene === "crowd" || scene === "still";
  return {
    worker: moduleFile("./worker", import.meta.url),
    parties: partiesOf(plan, onIsland ? 1 : CREW_SIZE),
    prepare: onIsland ? () => new Admin(plan, plan.worlds[0] as string).create("open-sea") : undefined,
  };
}

function worldsFor(scene: TrialScene, bots: number, settings: TrialSettings): number {
  if (scene === "voyage") return Math.min(bots, settings.soakWorlds);
  return scene === "regatta-worlds" ? Math.ceil(bots / CREW_SIZE) : 1;
}

function planFor(trial: TrialScene, bots: number, url: string, token: string, settings: TrialSettings): Plan {
  const { script: scene, analog, galleons }: Setup = SCENES[trial];
  const worlds = worldsFor(trial, bots, settings);
  const options = { url, bots, worlds, seconds: settings.seconds, warmUp: settings.warmSeconds };
  if (scene === "voyage")
    return planOf({ ...options, scene, workers: Math.min(worlds, availableParallelism()) });
  const sample = SCENES[trial].server === "keelson" ? SAMPLE : 0;
  // A server under its full load is slow to accept connections, and only the steady state is measured here.
  return {
    ...planOf({ ...options, scene: "regatta", sample, standingStart: true }, token),
    scene,
    analog,
    galleons,
  };
}

/** Starts a server, runs a scene against it, and stops it. */
export async function runTrial(scene: TrialScene, players: number, settings: TrialSettings): Promise<Trial> {
  const { server: kind, adaptive }: Setup = SCENES[scene];
  const profiled = settings.profile && kind === "keelson";
  const adminToken = randomUUID();
  // Not the system's temporary folder, which is often in memory and would make saving free.
  const dataDir = await mkdtemp(join(settings.out, "data-"));
  const server = new ServerProcess();
  const heap: HeapSample[] = [];
  let figures: ServerFigures | undefined;
  let sampler: NodeJS.Timeout | undefined;

  async function window(edge: "open" | "close"): Promise<void> {
    if (edge === "close") {
      clearInterval(sampler);
      figures = await server.ask("close");
      return;
    }
    await server.ask("open", profiled ? join(settings.out, `${scene}-${players}.cpuprofile`) : undefined);
    const began = performance.now();
    const keep = (taken: Heap): number =>
      heap.push({ second: Math.round((performance.now() - began) / 1000), ...taken });
    // A server that has died fails the trial at `close`, with the reason.
    const sample = (): unknown => server.ask("heapAfterGc").then(keep, () => undefined);
    if (scene === "voyage")
      sampler = setInterval(sample, Math.max(1, settings.seconds / HEAP_SAMPLES) * 1000);
  }

  try {
    const worlds = worldsFor(scene, players, settings);
    const url = await server.ask("listen", { kind, dataDir, adminToken, worlds, adaptive });
    const plan = planFor(scene, players, url, adminToken, settings);
    const outcome = await run(plan, stageOf(plan), {
      signal: settings.signal,
      progress: (progress) => showStatus(formatProgress(progress, players)),
      window,
    });
    const logged = await server
      .ask("logged")
      .catch((error: Error) => void outcome.errors.push(error.message));
    return { scene, players, server: figures, logged, heap, bots: reportOf(outcome) };
  } finally {
    clearInterval(sampler);
    showStatus("");
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  }
}
