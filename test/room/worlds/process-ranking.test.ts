import { expect, test } from "vitest";
import { type Candidate, rankProcesses, SILENT_MS } from "../../../server/room/worlds/process-ranking.ts";

const reporting = (processId: string, busy: number, rooms: number, rest = {}): Candidate => ({
  processId,
  rooms,
  load: { busy, full: false, ageMs: 0, ...rest },
  newWorlds: 0,
});

/** How many of a burst each process gets, when no report comes meanwhile. */
function shareOut(worlds: number, candidates: Candidate[]): number[] {
  for (let world = 0; world < worlds; world++) {
    const [best] = rankProcesses(candidates);
    const chosen = candidates.find(({ processId }) => processId === best)!;
    chosen.rooms++;
    chosen.newWorlds++;
  }
  return candidates.map(({ newWorlds }) => newWorlds);
}

test("a process with many quiet worlds comes before one with a single busy world", () => {
  expect(rankProcesses([reporting("one", 0.7, 1), reporting("many", 0.2, 80)])).toEqual(["many", "one"]);
});

test("a full process comes after any with room, and a silent one last", () => {
  const silent = reporting("silent", 0, 0, { ageMs: SILENT_MS + 1 });
  const full = reporting("full", 0.1, 5, { full: true });
  expect(rankProcesses([silent, full, reporting("busy", 0.9, 5)])).toEqual(["busy", "full", "silent"]);
});

test("a burst is shared evenly among processes that are about as busy, or idle", () => {
  const alike = [reporting("a", 0.3, 30), reporting("b", 0.301, 30), reporting("c", 0.302, 30)];
  expect(shareOut(30, alike)).toEqual([10, 10, 10]);
  expect(shareOut(30, [reporting("a", 0, 0), reporting("b", 0, 0)])).toEqual([15, 15]);
});

test("a burst first brings the lighter process level, and is then shared", () => {
  const processes = () => [reporting("light", 0.2, 40), reporting("heavy", 0.4, 20)];
  expect(shareOut(19, processes())).toEqual([19, 0]);
  expect(shareOut(40, processes())).toEqual([30, 10]);
});

test("the worlds of a process that has never reported count as average ones", () => {
  const unheard = (rooms: number): Candidate => ({ processId: "old", rooms, load: undefined, newWorlds: 0 });
  expect(rankProcesses([reporting("new", 0.5, 10), unheard(9)])[0]).toBe("old");
  expect(rankProcesses([unheard(11), reporting("new", 0.5, 10)])[0]).toBe("new");
  expect(shareOut(6, [unheard(0), { ...unheard(0), processId: "older" }])).toEqual([3, 3]);
});
