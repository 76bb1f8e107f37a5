import { definePlugin } from "keelson/sim";
import { expect, test } from "vitest";
import { Overload } from "../../server/room/overload.ts";
import { stockJoin } from "../support/harness.ts";
import { ADMIN_TOKEN, startServer, until } from "../support/server.ts";

/** `play` lets seconds pass under a load, which may depend on the rate. It gives each rate that was in force, in turn. */
function watch(settings = {}) {
  let [now, busy] = [0, 0];
  const logged = [];
  const log = { info: ({ patchRate }) => logged.push(patchRate) };
  const overload = new Overload({ patchRate: 15, adaptivePatchRate: true, ...settings }, log, () => busy);
  function play(seconds: number, load: number | ((rate: number) => number)) {
    const rates = [overload.patchRate];
    for (const end = now + seconds * 1000; now < end; now += 50) {
      busy = typeof load === "number" ? load : load(overload.patchRate);
      overload.look(now);
      if (overload.patchRate !== rates.at(-1)) rates.push(overload.patchRate);
    }
    return rates;
  }
  return { overload, play, logged };
}

test.each([
  [30, [30, 15, 10, 7.5]],
  [15, [15, 10, 7.5]],
  [10, [10, 7.5]],
  [6, [6]],
])("from %i patches a second, the rate steps down under load, and back up after it", (patchRate, steps) => {
  const { play, logged } = watch({ patchRate });
  expect(play(3.5, 1)).toEqual(steps);
  expect(play(60, 1)).toEqual([steps.at(-1)]);
  expect(play(10, 0.3)).toEqual(steps.toReversed());
  expect(logged).toEqual([...steps.slice(1), ...steps.toReversed().slice(1)]);
});

test("the rate stops at the first step that leaves room", () => {
  expect(watch().play(120, (rate) => 0.45 + rate * 0.03)).toEqual([15, 10]);
});

test("a stall of half a second, or a load with room left, does not lower it", () => {
  const { play } = watch();
  for (let stall = 0; stall < 5; stall++) expect([play(0.5, 1), play(1, 0.8)]).toEqual([[15], [15]]);
});

test("a rate that does not last is tried less and less often, and soon again once it has lasted", () => {
  const { play } = watch();
  const steep = (rate) => (rate === 15 ? 0.95 : 0.6);
  play(120, steep);
  expect(play(190, steep).filter((rate) => rate === 15)).toHaveLength(3);
  expect(play(80, 0.3).at(-1)).toBe(15);
  expect([play(1.5, steep), play(3.5, 0.3)]).toEqual([
    [15, 10],
    [10, 15],
  ]);
});

test("worlds that sit ticks out count as overload, and the rate is full again once none is open", () => {
  const { overload, play } = watch();
  expect(play(3, () => overload.lostTick() ?? 0.5)).toEqual([15, 10, 7.5]);
  overload.rest();
  expect(overload.patchRate).toBe(15);
});

test("the setting turns it off", () => {
  expect(watch({ adaptivePatchRate: false }).play(10, 1)).toEqual([15]);
});

test("a server that is short of CPU sends fewer patches to the clients that allow it, and says so", async () => {
  let burnMs = 0;
  const burner = definePlugin({
    name: "burner",
    tick: {
      aftermath(world) {
        for (const end = performance.now() + burnMs; performance.now() < end; );
        for (const each of world.entities.values())
          if (each.hasTag("player")) each.moveTo(each, world.tick / 100);
      },
    },
  });
  const { url, join } = await startServer({ plugins: [burner] });
  const metric = async () => {
    const response = await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${ADMIN_TOKEN}` } });
    return Number(/^keelson_patch_rate (.*)$/m.exec(await response.text())[1]);
  };
  const games = [await join(), await join({ adaptivePatchRate: false }), await join({ steadyMotion: false })];
  const asked = [
    { adaptivePatchRate: true },
    {},
    { steadyMotion: true, textEdits: true },
    { adaptivePatchRate: true, steadyMotion: false },
  ];
  const rooms = await Promise.all(asked.map((options) => stockJoin(url, options)));

  burnMs = 31;
  await until(async () => games[0].patchRate === 7.5 && (await metric()) === 7.5);
  const from = games[0].tick + 40;
  const ticks = [...games, ...rooms].map(() => new Set());
  for (const [at, game] of games.entries()) game.on("patch", (tick) => ticks[at].add(tick));
  for (const [at, room] of rooms.entries()) room.onStateChange(({ tick }) => ticks[3 + at].add(tick));
  await until(() => ticks.every((each) => Math.max(...each) >= from + 40));
  const counts = ticks.map((each) => [...each].filter((tick) => tick > from && tick <= from + 40).length);
  expect(counts).toEqual([10, 20, 20, 10, 20, 20, 20]);
  expect(games.map(({ patchRate }) => patchRate)).toEqual([7.5, 15, 15]);
  expect(rooms.map(({ state }) => state.patchRate)).toEqual([7.5, undefined, undefined, undefined]);
  await expect(stockJoin(url, { adaptivePatchRate: 1 })).rejects.toThrow(
    "adaptivePatchRate must be true or false",
  );
});
