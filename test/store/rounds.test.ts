import { expect, onTestFinished, test } from "vitest";
import { joinRound, roundsDone } from "../../server/store/rounds.ts";
import { open, play, sqliteSite, until } from "./harness.ts";

test("a long round lets other work run, and what waits for it waits for every member", async () => {
  const order: string[] = [];
  for (const name of ["a", "b", "c"]) {
    const leave = joinRound(20, () => {
      leave();
      order.push(name);
      if (name === "a") void roundsDone().then(() => order.push("done"));
      setImmediate(() => order.push("tick"));
      for (const end = performance.now() + 5; performance.now() < end; );
    });
    onTestFinished(leave);
  }
  await until(() => expect(order).toContain("done"));
  expect(order).toEqual(["a", "tick", "b", "tick", "c", "tick", "done"]);
});

test("worlds are saved together, whatever one's snapshot throws or holds", async () => {
  const store = await open(await sqliteSite());
  const worlds = [];
  for (const world of ["a", "throws", "invalid", "z"])
    worlds.push(await play(store, { world, saveIntervalMs: 20 }));
  worlds[1]!.snapshot.mockImplementation(() => {
    throw new Error("broken state");
  });
  worlds[2]!.snapshot.mockReturnValue("{}");
  for (const { state } of worlds) state.tick = 7;
  await until(async () => {
    const [[a], [z]] = await Promise.all([store.saves("a"), store.saves("z")]);
    expect([a?.tick, z?.tick, a?.savedAt]).toEqual([7, 7, z?.savedAt]);
    expect(worlds.map(({ persister }) => persister.health)).toEqual(["ok", "failing", "failing", "ok"]);
  });
});
