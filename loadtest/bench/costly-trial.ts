import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { connect, type Entity, type Game } from "../../client-sdk/index.ts";
import { DEFAULT_SETTINGS } from "../../server/config/settings.ts";
import { toWorld } from "../../shared/frames.ts";
import { polar, TAU } from "../../shared/geometry.ts";
import type { Failure } from "../failure.ts";
import { seeded } from "../random.ts";
import { Admin } from "../regatta/admin.ts";
import { emptyHistogram, type Percentiles, percentiles, record, rounded } from "../stats/histogram.ts";
import { doneWithin, pause } from "../waiting.ts";
import { BUILDER, HELM, MAST, RAFT } from "./costly-scene.ts";
import { MAYHEM } from "./faulty-plugin.ts";
import type { BenchSettings } from "./runner.ts";
import type { Pace } from "./servers/protocol.ts";
import { ServerProcess } from "./servers/server-process.ts";

/** What the other players experienced during one window. */
interface Bystanding {
  /** The other world's pace. */
  pace: Pace;
  /** From each of the bystander's actions to its answer. */
  answerMs: Percentiles;
  /** Its actions that failed, or were never answered. */
  failed: number;
  bytesPerSecond: number;
  /** The server's CPU time, as a share of one core. */
  cpu: number;
}

/** What the other world experienced while a plugin also failed in every way. */
interface Mayhem {
  /** Its longest wait, which is the timeout of the one function that hangs, and its pace for the rest of the time. */
  timeoutMs: number;
  ticksPerSecond: number;
  /** The commands that got no true answer, and the clients that lost their connection. */
  unanswered: number;
  dropped: number;
}

export interface CostlyTrial {
  mayhem: Mayhem;
  without: Bystanding;
  beside: Bystanding;
  /** The planks that the costly player really took or laid, a second. */
  editsPerSecond: number;
  /** How the scene went wrong. A server that shuts the player out has not shared its time fairly. */
  problems: string[];
}

/** The rest of the limit is left for the library's own pings. */
const ACTIONS_PER_SECOND = 0.95 * DEFAULT_SETTINGS.messagesPerSecond;

/** An action that waited behind more than these would be aimed at where the raft no longer is. */
const MAX_UNANSWERED = 24;

/** Within the next plank, and within reach. */
const AIM_U = 1.7;

const MEAN_ORDER_GAP_MS = 50;
const ANSWER_WAIT_MS = 10_000;

function find(game: Game, prefab: string): Entity {
  const found = [...game.entities.values()].find((entity) => entity.prefab === prefab);
  if (!found) throw new Error(`a client sees no ${prefab}`);
  return found;
}

/** Hammers planks off and lays them again until `signal` aborts. Their order is random, so no shape is met twice for long. */
async function rebuild(builder: Game, edited: () => void, signal: AbortSignal): Promise<void> {
  const raft = find(builder, "plank_raft");
  const random = seeded(1, 0);
  let unanswered = 0;
  for (let due = performance.now(); !signal.aborted; due += 2000 / ACTIONS_PER_SECOND) {
    await pause(due - performance.now(), signal);
    if (unanswered >= MAX_UNANSWERED) continue;
    builder.update();
    const aim = toWorld(builder.pose(raft), polar(BUILDER, (Math.floor(4 * random()) * TAU) / 4, AIM_U));
    unanswered += 2;
    for (const answer of [
      builder.act("hammer", { target: raft.id, ...aim }),
      builder.act("place", { item: "plank_kit", ...aim }),
    ])
      void answer.then(({ ok }) => {
        unanswered--;
        if (ok) edited();
      });
  }
}

/** Orders the raft's present heading again and again, at random times, and times each answer. */
async function steer(
  bystander: Game,
  seconds: number,
  signal: AbortSignal,
): Promise<Pick<Bystanding, "answerMs" | "failed" | "bytesPerSecond">> {
  const [times, random] = [emptyHistogram(), seeded(1, 1)];
  const [began, bytesBefore] = [performance.now(), bystander.network.bytesReceived];
  const answers: Promise<void>[] = [];
  let succeeded = 0;
  while (performance.now() - began < seconds * 1000 && !signal.aborted) {
    const sent = performance.now();
    answers.push(
      bystander.act("steer", polar(RAFT, RAFT.rotation, 4000)).then(({ ok }) => {
        record(times, performance.now() - sent);
        if (ok) succeeded++;
      }),
    );
    await pause(2 * MEAN_ORDER_GAP_MS * random(), signal);
  }
  const bytesPerSecond =
    (1000 * (bystander.network.bytesReceived - bytesBefore)) / (performance.now() - began);
  await doneWithin(Promise.all(answers), ANSWER_WAIT_MS, signal);
  return { answerMs: percentiles(times), failed: answers.length - succeeded, bytesPerSecond };
}

async function causeMayhem(server: ServerProcess, admin: Admin, games: readonly Game[]): Promise<Mayhem> {
  // Checking so large a polygon is one long step, which no player can cause.
  await admin.command("build_stars");
  await server.ask("longestGap", "other");
  await server.ask("watchPace", "other");
  const began = performance.now();
  let unanswered = 0;
  const count = ({ reason }: Failure): void => {
    if (reason !== "admin_plugin_error" && reason !== "admin_shut_off") unanswered++;
  };
  for (const [name, times] of MAYHEM)
    await Promise.all(Array.from({ length: times }, () => admin.command(name).catch(count)));
  const ms = performance.now() - began;
  const [{ ticksPerSecond }, timeoutMs] = [await server.ask("pace"), await server.ask("longestGap", "other")];
  return {
    timeoutMs: Math.round(timeoutMs),
    ticksPerSecond: rounded((ticksPerSecond * ms) / (ms - timeoutMs)),
    unanswered,
    dropped: games.filter(({ connection }) => connection !== "connected").length,
  };
}

/**
 * Runs the real server with two worlds. In one, a player first stands idle, and then sails and rebuilds its raft. Last,
 * a plugin fails in every way beside that player.
 */
export async function measureCostlyPlayer(settings: BenchSettings): Promise<CostlyTrial> {
  const { out, seconds, warmSeconds, profile, signal } = settings;
  const adminToken = randomUUID();
  const dataDir = await mkdtemp(join(out, "data-"));
  const server = new ServerProcess();
  const games: Game[] = [];
  const done = new AbortController();

  async function watch(bystander: Game, name: string): Promise<Bystanding> {
    await server.ask("open", profile ? join(out, `fairness-${name}.cpuprofile`) : undefined);
    await server.ask("watchPace", "other");
    const answers = await steer(bystander, seconds, signal);
    const pace = await server.ask("pace");
    const { cpu } = await server.ask("close");
    if (signal.aborted) throw new Error("interrupted");
    return { ...answers, pace, cpu };
  }

  try {
    const url = await server.ask("listen", { kind: "keelson", dataDir, adminToken, worlds: 2, costly: true });
    const enter = async (world: string): Promise<Game> => {
      const game = await connect(url, { world, reconnectMs: 0 });
      games.push(game);
      return game;
    };
    await new Admin({ url, adminToken }, "other").create("open-sea");
    await enter("other");
    const admin = new Admin({ url, adminToken }, "costly");
    const [builder, bystander] = [await enter("costly"), await enter("costly")];
    await admin.teleport(builder.me.id, toWorld(RAFT, BUILDER));
    await admin.teleport(bystander.me.id, toWorld(RAFT, HELM));
    const atWheel = await bystander.act("take_wheel", { target: find(bystander, "steering_wheel").id });
    if (!atWheel.ok) throw new Error(`the bystander could not take the wheel: ${atWheel.reason}`);

    console.error("Running two worlds without the costly player");
    await pause(warmSeconds * 1000, signal);
    const without = await watch(bystander, "without");

    console.error("Running two worlds beside the costly player");
    await admin.spawn("mast", toWorld(RAFT, MAST), { open: true });
    let edits = 0;
    const rebuilding = rebuild(builder, () => edits++, done.signal);
    await pause(warmSeconds * 1000, signal);
    const [began, editsBefore] = [performance.now(), edits];
    const beside = await watch(bystander, "beside");
    const editsPerSecond = rounded((1000 * (edits - editsBefore)) / (performance.now() - began));

    const raft = (await admin.list()).find(({ prefab }) => prefab === "plank_raft");
    const { errors, lines } = await server.ask("logged");
    const problems = [
      !(raft && raft.z > RAFT.z && raft.x < RAFT.x + 1) && "the raft did not sail along the shore",
      builder.connection !== "connected" && "the costly player was closed",
      editsPerSecond === 0 && "no edit succeeded",
      errors > 0 && `the server logged an error: ${lines[0]?.slice(0, 300)}`,
    ].filter((problem) => problem !== false);

    console.error("Running two worlds beside the costly player and a faulty plugin");
    const mayhem = await causeMayhem(server, admin, games);
    done.abort();
    await rebuilding;
    return { without, beside, mayhem, editsPerSecond, problems };
  } finally {
    done.abort();
    await Promise.all(games.map((game) => game.leave()));
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  }
}
