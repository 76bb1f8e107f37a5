import { matchMaker } from "@colyseus/core";
import { HangError } from "../../host/faults/watchdog.ts";
import { FORGET_AFTER_MS } from "../limits/crash-backoff.ts";
import type { Refused } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";

/**
 * The key in Colyseus's presence, through which every process of a cluster sees the same worlds. It starts with `ch:`
 * because operators' Redis ACLs, which follow the manual, allow only a few prefixes.
 */
const KEY = "ch:keelson:stops";

/** What `GET /admin/worlds` says of a world that has stopped on an error, or has failed to open. */
export interface Stops {
  /** How many times it has stopped, with less than five minutes in between. */
  stops: number;
  /** When it last stopped, in ISO 8601. */
  stoppedAt: string;
  problem: string;
}

const MAX_PROBLEM_LENGTH = 500;

const isRecent = ({ stoppedAt }: Stops): boolean => Date.now() - Date.parse(stoppedAt) < FORGET_AFTER_MS;

/** The worlds that have stopped lately, by name. Older entries are deleted. */
export async function recentStops(): Promise<Map<string, Stops>> {
  const { presence } = matchMaker;
  const recent = new Map<string, Stops>();
  for (const [world, text] of Object.entries(await presence.hgetall(KEY))) {
    const stops = JSON.parse(text) as Stops;
    if (isRecent(stops)) recent.set(world, stops);
    else await presence.hdel(KEY, world);
  }
  return recent;
}

/** Notes that a world has stopped on an error or failed to open. `refusal` is what joins are told if it keeps doing so. */
export function noteStop({ crashes, meter }: Runtime, world: string, refusal: Refused, error: unknown): void {
  const hung = [error, (error as Error)?.cause].some((each) => each instanceof HangError);
  crashes.record(world, refusal, performance.now(), hung && refusal.refusal === "world_refused");
  meter.stops++;
  // With the presence down, the log and the metrics still show the stop.
  publish(world, error instanceof Error ? error.message : refusal.detail).catch(() => undefined);
}

async function publish(world: string, problem: string): Promise<void> {
  const stops = ((await recentStops()).get(world)?.stops ?? 0) + 1;
  const note: Stops = {
    stops,
    stoppedAt: new Date().toISOString(),
    problem: problem.slice(0, MAX_PROBLEM_LENGTH),
  };
  await matchMaker.presence.hset(KEY, world, JSON.stringify(note));
}
