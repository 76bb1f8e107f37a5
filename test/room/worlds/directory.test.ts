import { matchMaker } from "@colyseus/core";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { IN_HANDOVER, Refused } from "../../../server/room/refusal.ts";
import { Directory } from "../../../server/room/worlds/directory.ts";

vi.mock("@colyseus/core", async (original) => ({
  ...(await original()),
  matchMaker: {
    state: "ready",
    MatchMakerState: { SHUTTING_DOWN: "shutting down" },
    findOneRoomAvailable: vi.fn(),
    createRoom: vi.fn(),
  },
}));

// Other files share this worker's modules, so the mock must neither miss those already loaded nor outlast this file.
vi.hoisted(() => vi.resetModules());
afterAll(() => {
  vi.doUnmock("@colyseus/core");
  vi.resetModules();
});

/** Two joins share a search that began 9 s before them, and that then fails. A second search would succeed. */
async function joinStaleSearch(failure) {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  let fail;
  const createRoom = vi
    .mocked(matchMaker.createRoom)
    .mockReset()
    .mockReturnValueOnce(new Promise((_, reject) => (fail = reject)))
    .mockResolvedValue({ roomId: "room" });
  const directory = new Directory({ closing: false });
  const early = directory.open("harbour");
  now.mockReturnValue(9000);
  const late = [directory.open("harbour"), directory.open("harbour")];
  fail(failure);
  const results = await Promise.allSettled([early, ...late]);
  return { answers: results.map(({ value, reason }) => value ?? reason.refusal), createRoom };
}

test.each([new Refused("unavailable", IN_HANDOVER), new Error("ipc_timeout")])(
  "a join gets its own wait when an older search runs out of time (%s)",
  async (failure) => {
    const { answers, createRoom } = await joinStaleSearch(failure);
    expect(answers).toEqual(["unavailable", "room", "room"]);
    expect(createRoom).toHaveBeenCalledTimes(2);
  },
);

test("a refusal that waiting cannot end goes to all who share the search", async () => {
  const { answers, createRoom } = await joinStaleSearch(new Refused("world_refused", "a newer format"));
  expect(answers).toEqual(["world_refused", "world_refused", "world_refused"]);
  expect(createRoom).toHaveBeenCalledTimes(1);
});
