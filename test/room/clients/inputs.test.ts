import { defineAction, definePlugin, Walker } from "keelson/sim";
import { expect, test } from "vitest";
import { z } from "zod";
import { stockJoin } from "../../support/harness.ts";
import { startServer } from "../../support/server.ts";

test("an action finds the direction that was sent just before it, and not the one just after", async () => {
  const held: number[] = [];
  const look = defineAction({
    name: "look",
    args: z.object({}),
    run: ({ actor }) => void held.push(actor.get(Walker).held.x),
  });
  const { url } = await startServer({
    map: "archipelago",
    plugins: [definePlugin({ name: "eyes", actions: [look] })],
  });
  const room = await stockJoin(url);
  const input = room.input();
  const answers = [1, -1, 0].map((x) => {
    Object.assign(input.data, { x, z: 0 });
    input.send();
    return room.request("act", { action: "look" });
  });
  await Promise.all(answers);
  expect(held).toEqual([1, -1, 0]);
});
