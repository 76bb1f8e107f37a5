// What a scene leaves behind, and the files that keep it.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Numbers are kept to the nearest thousandth. */
export const SCALE = 1000;

export type Heard = [name: string, entity: number, data: Json];

/** The end of a tick, or the return of a library call. It holds only what changed since the moment before. */
export interface Moment {
  /** Ticks count from 1. A call belongs to the tick that follows it. */
  tick: number;
  /** The call, or `step`. */
  after: string;
  answers?: Json[];
  events?: Heard[];
  /** By entity id: its prefab, tags, platform and fields. Null stands for an entity or a field that has gone. */
  facts?: Record<string, Record<string, Json> | null>;
  /** The change of world pose, in thousandths. Steady motion repeats itself, so it compresses well. */
  moves?: [entity: number, x: number, z: number, rotation: number][];
}

export type Trace = Moment[];

/** Why a scene differs from the release on purpose, and the first tick in which it does. */
export interface Correction {
  from: number;
  why: string;
}

export const RELEASED = new URL("../fixtures/scenes/9dba031/", import.meta.url);
export const CORRECTED = new URL("../fixtures/scenes/corrected/", import.meta.url);

const traceFile = (folder: URL, scene: string): URL => new URL(`${scene}.json.gz`, folder);
const correctionFile = (scene: string): URL => new URL(`${scene}.json`, CORRECTED);

export const hasTrace = (folder: URL, scene: string): boolean => existsSync(traceFile(folder, scene));

export const readTrace = (folder: URL, scene: string): Trace =>
  JSON.parse(gunzipSync(readFileSync(traceFile(folder, scene))).toString());

export function writeTrace(folder: URL, scene: string, trace: Trace): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(traceFile(folder, scene), gzipSync(JSON.stringify(trace), { level: 9 }));
}

export function readCorrection(scene: string): Correction | undefined {
  const file = correctionFile(scene);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}

export function writeCorrection(scene: string, correction: Correction, trace: Trace): void {
  writeTrace(CORRECTED, scene, trace);
  writeFileSync(correctionFile(scene), `${JSON.stringify(correction, null, 2)}\n`);
}
