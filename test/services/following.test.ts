import { expect, onTestFinished, test, vi } from "vitest";
import { CLOSE_CODES } from "../../shared/protocol.ts";
import { Deployment, tokenOf } from "../faults/travel/deployment.ts";
import { connect as connectFirst } from "../fixtures/clients/client-0.1.0.js";
import { connect as connect9dba031 } from "../fixtures/clients/client-9dba031.js";
import { actWhenAble, stockJoin } from "../support/harness.ts";
import { until } from "../support/server.ts";

// A client that knows nothing of travel follows its character by joining again, with the name that it first used.

const worldTypes = { "sea-*": { maxPlayers: 4, quickMatch: true } };

/** Each voyage goes to another sea, on to a world of no type, and back to where it began. */
const VOYAGES = [
  { sailor: "ada", joins: "dock", ship: "Albatross" },
  { sailor: "ben", joins: "sea-*", ship: "Brig" },
];
const routeFrom = (home: string) => [`sea-beyond-${home}`, "port", home];

/** Gives a sailor a ship in its world, and returns a way to find the id of a named thing in any world. */
async function launch(cluster: Deployment, world: string, ship: string, sailor: string) {
  await cluster.command(world, "launch", { ship, berth: 0, crew: [sailor], crates: [], coins: 1 });
  return async (where: string, name: string) =>
    (await cluster.command(where, "count")).things.find((thing) => thing.name === name)?.id;
}

test.each([
  ["0.1.0", connectFirst],
  ["9dba031", connect9dba031],
])("the client of %s follows its character, and still has the wheel", async (_, connect) => {
  const cluster = await Deployment.start("postgres", {}, { worldTypes });
  for (const [at, { sailor, joins, ship }] of VOYAGES.entries()) {
    const game = await connect(cluster.urls[at], { world: joins, token: await tokenOf(sailor) });
    onTestFinished(() => game.leave());
    const losses: string[] = [];
    game.on("connection", (_, error) => error && losses.push(error.code));
    let world = await cluster.worldOf(sailor);
    const idOf = await launch(cluster, world, ship, sailor);
    await actWhenAble(game, "take_wheel", { target: await idOf(world, `${ship}'s wheel`) });

    for (const to of routeFrom(world)) {
      losses.length = 0;
      await cluster.command(world, "sail", { what: ship, worlds: [to] });
      await until(() => losses.length > 0 && game.connection === "connected");
      world = to;
      expect(losses).toEqual(["world_stopped"]);
      expect(await cluster.worldOf(sailor)).toBe(to);
      expect([game.me.id, game.me.platform?.id, game.me.fields.host]).toEqual([
        await idOf(to, sailor),
        await idOf(to, ship),
        await idOf(to, `${ship}'s wheel`),
      ]);
      expect(await game.act("steer", { x: 0, z: 500 })).toEqual({ ok: true });
    }
    await game.leave();
  }
});

test("the stock SDK is closed with 4104, joins again, and still has the wheel", async () => {
  const cluster = await Deployment.start("postgres", {}, { worldTypes });
  for (const [at, { sailor, joins, ship }] of VOYAGES.entries()) {
    const options = { world: joins, token: await tokenOf(sailor) };
    let room = await stockJoin(cluster.urls[at]!, options);
    const idOf = await launch(cluster, room.state.world, ship, sailor);
    const target = await idOf(room.state.world, `${ship}'s wheel`);
    await expect
      .poll(() => room.request("act", { action: "take_wheel", args: { target } }))
      .toEqual({ ok: true });

    for (const to of routeFrom(room.state.world)) {
      const left = vi.fn();
      room.onLeave(left);
      // The join does not wait for the command's answer, so it often comes while the character is in transit.
      const sailed = cluster.command(room.state.world, "sail", { what: ship, worlds: [to] });
      await until(() => left.mock.calls.length > 0);
      expect(left.mock.calls[0]![0]).toBe(CLOSE_CODES.world_stopped);
      room = await stockJoin(cluster.urls[at]!, options);
      await sailed;
      expect([room.state.world, room.state.me]).toEqual([to, await idOf(to, sailor)]);
      expect(await room.request("act", { action: "steer", args: { x: 0, z: 500 } })).toEqual({ ok: true });
    }
    await room.leave();
  }
});
