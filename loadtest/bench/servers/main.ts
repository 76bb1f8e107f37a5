// The entry point of a server's process. Each kind loads only its own code, so that its memory is its own.

import { pino } from "pino";
import { ROOM_NAME } from "../../../shared/protocol.ts";
import { explain } from "../../failure.ts";
import { rounded } from "../../stats/histogram.ts";
import { followParent } from "../../workers/fork.ts";
import { GapMeter } from "./gap-meter.ts";
import type { Served, ServeOptions } from "./keelson.ts";
import { listen } from "./listen.ts";
import { MB, MeasurementWindow, startProfile } from "./measurement.ts";
import { PaceMeter } from "./pace-meter.ts";
import type { ControlRequests, ControlResponse, Logged, ServerKind } from "./protocol.ts";

const KEPT_LINES = 5;
const ERROR_LEVEL = 50;

const logged: Logged = { errors: 0, warnings: 0, lines: [] };
const log = pino(
  { level: "warn" },
  {
    write(line) {
      const kind = JSON.parse(line).level >= ERROR_LEVEL ? "errors" : "warnings";
      if (++logged[kind] <= KEPT_LINES) logged.lines.push(line.trim());
    },
  },
);

async function serve(kind: ServerKind, options: ServeOptions): Promise<Served> {
  if (kind === "keelson") return (await import("./keelson.ts")).serveKeelson(options);
  const room =
    kind === "empty"
      ? (await import("../baselines/empty-room.ts")).EmptyRoom
      : (await import("../baselines/plain-room.ts")).PlainRoom;
  return {
    url: await listen(log, (server) => void server.define(ROOM_NAME, room, { onTick: options.onTick })),
  };
}

let served: Served | undefined;
let window: MeasurementWindow | undefined;
let endProfile: (() => Promise<void>) | undefined;
let gaps: GapMeter | undefined;
let pace: PaceMeter | undefined;
let savesBefore = 0;
let worlds = 1;

const handlers: ControlRequests = {
  async listen({ kind, ...options }) {
    worlds = options.worlds;
    const onTick = (ms: number, late: boolean): void => {
      window?.ticked(ms, late);
      gaps?.look();
      pace?.look(ms);
    };
    served = await serve(kind, { ...options, log, onTick });
    return served.url;
  },
  serveFerry: async (options) => (await import("./ferry.ts")).serveFerry(options, log),
  async open(profile) {
    endProfile = profile === undefined ? undefined : await startProfile(profile);
    savesBefore = (await served?.saves?.()) ?? 0;
    window = new MeasurementWindow();
  },
  async close() {
    if (!window) throw new Error("No window is open");
    const figures = window.close(worlds);
    const saves = ((await served?.saves?.()) ?? 0) - savesBefore;
    await endProfile?.();
    return { ...figures, saves };
  },
  async heapAfterGc() {
    if (!globalThis.gc) throw new Error("The server needs --expose-gc");
    globalThis.gc();
    return { mb: rounded(process.memoryUsage().heapUsed / MB, 2), entities: served?.entities?.() ?? 0 };
  },
  logged: async () => logged,
  async longestGap(world) {
    gaps ??= new GapMeter(() => served?.tickOf?.(world));
    return gaps.take();
  },
  async watchPace(world) {
    pace = new PaceMeter(() => served?.tickOf?.(world));
  },
  async pace() {
    if (!pace) throw new Error("No world's pace is being watched");
    return pace.read();
  },
  closeWorld: async (world) => served?.closeWorld?.(world),
};

followParent();
process.on("message", async ([name, argument]: [keyof ControlRequests, never]) => {
  const answer: ControlResponse = await handlers[name](argument).then(
    (value) => ({ value }),
    (error: unknown) => ({ error: explain(error) }),
  );
  process.send?.({ answer });
});
