import { expect, onTestFinished, test, vi } from "vitest";
import {
  heapLimit,
  MemoryBudget,
  tuneGarbageCollector,
  worldBytes,
} from "../../../server/room/limits/memory.ts";
import { startServer } from "../../support/server.ts";
import { ADA, BEHIND_PROXY, BOB, visitor } from "../../support/visitors.ts";

const MIB = 2 ** 20;

test("the heap's limit is the lower of Node's last flag and a part of the container's", () => {
  const flags = "--max-old-space-size=900 --max_old_space_size=300";
  expect([heapLimit(flags, 0), heapLimit(flags, 200 * MIB)]).toEqual([300 * MIB, 120 * MIB]);
});

test("worlds that are still being made count against memory, and one address leaves some for another", async () => {
  const { url, admin, logs } = await startServer(BEHIND_PROXY);
  const made = () => logs.filter(({ msg }) => msg === "World created").length;
  const free = vi.spyOn(MemoryBudget.prototype, "freeBytes", "get");
  onTestFinished(() => free.mockRestore());
  const world = worldBytes(600);
  free.mockImplementation(() => (6.5 - made()) * world);

  const burst = await Promise.all(
    Array.from({ length: 10 }, (_, at) => visitor(url, ADA).ask({ world: `w${at}` })),
  );
  expect(burst.flatMap(({ body }) => body.error ?? [])).toEqual(
    Array(7).fill("too_many_worlds: this address's worlds have their share of the server's memory"),
  );
  await visitor(url, BOB).join({ world: "his" });

  // More than the empty worlds could give back.
  free.mockReturnValue(-100 * world);
  expect(await admin("PUT", "/more")).toMatchObject({
    status: 507,
    body: { error: "this server is short of memory" },
  });
  await visitor(url, ADA).join({ world: "his" });
});

test("the heap's growth is limited, unless Node was given a figure for it", () => {
  const setFlag = vi.fn();
  tuneGarbageCollector(["--heap-growing-percent=200"], setFlag);
  const growths = () => setFlag.mock.calls.filter(([flag]) => flag.includes("growing"));
  expect(growths()).toEqual([]);
  tuneGarbageCollector(["--max-old-space-size=512"], setFlag);
  expect(growths()).toEqual([["--heap-growing-percent=30"]]);
});
