import type { Game } from "keelson/client";
import { expect, test } from "vitest";
import { Deployment, tokenOf } from "../faults/travel/deployment.ts";
import { handlesOn, until } from "../support/server.ts";

const MAX_PLAYERS = 4;
const worldTypes = { "sea-*": { maxPlayers: MAX_PLAYERS, quickMatch: true } };

/** Two processes, which take the joins in turn. */
async function startCluster() {
  const cluster = await Deployment.start("postgres", {}, { worldTypes });
  const failures: string[] = [];
  cluster.on("cue", ({ what, name }) => what.startsWith("failed") && failures.push(`${name} ${what}`));
  const games: Game[] = [];
  let joins = 0;

  /** A refusal rejects. A sailor with a name has an account, and any other is a guest. */
  async function join(world: string, sailor?: string) {
    const { join } = handlesOn(cluster.urls[joins++ % 2]!);
    const game = await join({ world, token: sailor && (await tokenOf(sailor)) });
    games.push(game);
    return game;
  }

  /** A ship with a crew of two, in a dock of its own. The function that it returns sails it into a quick match. */
  async function moor(ship: string) {
    const [dock, crew] = [`dock-${ship}`, [`${ship}-1`, `${ship}-2`]];
    const aboard = await Promise.all(crew.map((sailor) => join(dock, sailor)));
    await cluster.command(dock, "launch", { ship, berth: 0, crew, crates: [], coins: 1 });
    return async () => {
      await cluster.command(dock, "sail", { what: ship, worlds: ["sea-*"] });
      await until(() => failures.length > 0 || aboard.every(({ world }) => world !== dock));
      expect(failures).toEqual([]);
      expect(aboard[0]!.world).toBe(aboard[1]!.world);
      return aboard[0]!.world;
    };
  }

  /** The players in each sea, fullest first. Nobody leaves, so no sea has ever had more. */
  async function seas(): Promise<number[]> {
    const worlds = (await handlesOn(cluster.urls[0]!).admin("GET", "")).body;
    const occupied = worlds.filter(({ name, players }) => name.startsWith("sea-") && players > 0);
    for (const { name, players } of occupied)
      expect(games.filter((game) => game.connection === "connected" && game.world === name)).toHaveLength(
        players,
      );
    return occupied.map(({ players }) => players).sort((a, b) => b - a);
  }
  return { join, moor, seas };
}

const times = <T>(count: number, make: (at: number) => T) =>
  Array.from({ length: count }, (_, at) => make(at));

test("a burst of joins on two processes fills one world after another, and refuses nobody", async () => {
  const { join, seas } = await startCluster();
  await Promise.all(times(22, () => join("sea-*")));
  expect(await seas()).toEqual([4, 4, 4, 4, 4, 2]);
});

test("a burst of ships and joins overfills no world, and opens none while another has room", async () => {
  const { join, moor, seas } = await startCluster();
  const ships = await Promise.all(times(6, (at) => moor(`ship${at}`)));
  await Promise.all(ships.flatMap((sail) => [sail(), join("sea-*"), join("sea-*")]));
  const players = await seas();
  expect(players.reduce((sum, each) => sum + each)).toBe(24);
  expect(players[0]).toBe(MAX_PLAYERS);
  // A ship needs two places, so a sea may be left with one that is free. Only the newest may have more.
  expect(players.filter((each) => each < MAX_PLAYERS - 1).length).toBeLessThanOrEqual(1);
});

test("a player or a ship gets the fullest world that has room for it, whichever process has that world", async () => {
  const { join, moor, seas } = await startCluster();
  await Promise.all(["a", "b", "b", "b", "c", "c"].map((sea) => join(`sea-${sea}`)));
  const sail = await moor("ship");
  expect(await sail()).toBe("sea-c");
  expect((await join("sea-*")).world).toBe("sea-b");
  expect((await join("sea-*")).world).toBe("sea-a");
  expect(await seas()).toEqual([4, 4, 2]);
});
