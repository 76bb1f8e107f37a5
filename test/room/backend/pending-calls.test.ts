import { expect, test } from "vitest";
import { PendingCalls } from "../../../server/room/backend/pending-calls.ts";
import { startNet } from "../../netsim/net.ts";
import { till } from "../../support/till.ts";

test("a save of an earlier tick, as during an undo, answers no command, and a world that stops leaves none waiting", async () => {
  const { host, world, until, pass } = startNet({ plugins: [till] });
  const appliedAt: number[] = [];
  const calls = new PendingCalls(host, { hurry: () => appliedAt.push(world.tick) });
  const answers: unknown[] = [];
  const grant = () =>
    calls.add({ type: "call", name: "grant", json: '{"coins":1}' }).then((answer) => answers.push(answer));
  for (const count of [1, 2]) {
    void grant();
    await until(() => appliedAt.length === count);
  }
  calls.committed(appliedAt[0]! - 1);
  await pass(100);
  expect(answers).toEqual([]);
  calls.committed(appliedAt[0]!);
  calls.stop();
  await pass(100);
  expect(answers).toMatchObject([
    { ok: true, json: "1" },
    { ok: false, reason: "unavailable" },
  ]);
});
