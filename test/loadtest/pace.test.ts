import { expect, test } from "vitest";
import { latenessOf } from "../../loadtest/bench/servers/pace-meter.ts";
import { TICK_MS } from "../../shared/time.ts";

/** The lateness, in ticks, of ticks that began at some times in ticks. */
const lateness = (...starts) =>
  latenessOf(starts.map((start) => 5000 + start * TICK_MS)).map((ms) => Number((ms / TICK_MS).toFixed(2)));

test("a tick is late by the time since it was due, even the first", () => {
  expect(lateness(0.5, 1, 2.1, 3)).toEqual([0.5, 0, 0.1, 0]);
});

test("ticks that catch up after a stall are each late", () => {
  expect(lateness(0, 3.5, 3.6, 3.7, 4, 5)).toEqual([0, 2.5, 1.6, 0.7, 0, 0]);
});

test("ticks that are given up count as late, and those after them do not", () => {
  expect(lateness(0, 1, 5.5, 6, 7)).toEqual([0, 0, 3.5, 2.5, 1.5, 0.5, 0, 0]);
});

test("a world that runs at half its pace is a tick late half of the time", () => {
  expect(lateness(0, 2, 4, 6)).toEqual([0, 1, 0, 1, 0, 1, 0]);
});
