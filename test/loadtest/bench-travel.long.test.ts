import { expect, test } from "vitest";
import { Crossing } from "../../loadtest/bench/parcel-trial.ts";
import { measurePauses, ROUND_TRIP_MS } from "../../loadtest/bench/pause-trial.ts";
import type { BenchSettings } from "../../loadtest/bench/runner.ts";
import { tempDir } from "../support/server.ts";

/** Matchmaking and the WebSocket each need a connection and a request, and the first state is asked for. */
const LEAST_ROUND_TRIPS = 5;

test("a voyage pays the slow link's round trip for each connection and each request", async () => {
  const settings = { out: tempDir(), signal: new AbortController().signal } as BenchSettings;
  const { open, closed } = await measurePauses(1, settings);
  expect([open.length, closed.length]).toEqual([1, 1]);
  expect(Math.min(...open, ...closed)).toBeGreaterThan(LEAST_ROUND_TRIPS * ROUND_TRIP_MS);
});

test("the ship whose transfer is timed arrives whole, there and back", () => {
  const crossing = new Crossing(3, 10);
  expect(() => [crossing.time(), crossing.time(), crossing.time()]).not.toThrow();
});
