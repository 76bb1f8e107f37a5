import { expect, test } from "vitest";
import { expendable } from "../../../server/store/history/retention.ts";

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const DAY_MS = 24 * HOUR_MS;

type History = { id: number; savedAt: number }[];

function saveEvery(stepMs: number, fromMs: number, toMs: number, history: History = []): History {
  for (let savedAt = fromMs; savedAt <= toMs; savedAt += stepMs) {
    history.unshift({ id: (history[0]?.id ?? 0) + 1, savedAt });
    const gone = expendable(history);
    history = history.filter(({ id }) => !gone.includes(id));
  }
  return history;
}

test("after weeks of play, history is bounded and reaches back an hour, a day and a fortnight", () => {
  const now = 20 * DAY_MS + 7 * MINUTE_MS;
  const history = saveEvery(1000, now - 2 * HOUR_MS, now, saveEvery(10 * MINUTE_MS, 0, now - 2 * HOUR_MS));
  const ages = history.map(({ savedAt }) => now - savedAt);
  expect(history.length).toBeLessThanOrEqual(104);
  expect(ages.slice(0, 5)).toEqual([0, 1000, 2000, 3000, 4000]);
  expect(ages.some((age) => age >= HOUR_MS && age <= HOUR_MS + MINUTE_MS)).toBe(true);
  expect(ages.some((age) => Math.abs(age - DAY_MS) <= HOUR_MS)).toBe(true);
  expect(ages.at(-1)).toBeGreaterThan(13 * DAY_MS);
});

test("a kept change keeps its chain up to it, and a period keeps a whole save before a change", () => {
  // Chains of 100 saves, one a second: the whole saves are at 1, 101, 201 and 301.
  const history = Array.from({ length: 320 }, (_, n) => {
    const base = n % 100 === 0 ? null : n - (n % 100) + 1;
    return { id: n + 1, base, savedAt: n * 1000, pinned: n + 1 === 3 };
  }).reverse();
  const gone = new Set(expendable(history));
  const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, n) => from + n);
  // The third and fifth minutes have no whole save, and end with saves 180 and 300.
  expect(range(1, 320).filter((id) => !gone.has(id))).toEqual([
    ...range(1, 3),
    ...range(101, 180),
    ...range(201, 320),
  ]);
});

test("a world opened after a year keeps its old history", () => {
  const old = saveEvery(MINUTE_MS, 0, 10 * MINUTE_MS);
  const history = saveEvery(1000, 365 * DAY_MS, 365 * DAY_MS + 30_000, [...old]);
  expect(history).toEqual(expect.arrayContaining(old));
});

test("the newest saves stay when the clock is set back", () => {
  const history = saveEvery(1000, 0, 4000, saveEvery(MINUTE_MS, DAY_MS, DAY_MS + 2 * HOUR_MS));
  expect(history.slice(0, 5).map(({ savedAt }) => savedAt)).toEqual([4000, 3000, 2000, 1000, 0]);
});
