import { expect, test } from "vitest";
import { matchmake } from "../../support/harness.ts";
import { until } from "../../support/server.ts";
import { ADA, BEHIND_PROXY, visitor } from "../../support/visitors.ts";
import { startFleet } from "./fleet.ts";

test("a burst fills each world before it opens the next, and refuses nobody", async () => {
  const server = await startFleet();
  const games = await Promise.all(Array.from({ length: 8 }, () => server.join({ world: "sea-*" })));
  expect(
    games
      .map(({ world }) => world)
      .sort()
      .join(""),
  ).toBe("sea-1".repeat(3) + "sea-2".repeat(3) + "sea-3".repeat(2));
});

test("a newcomer gets the fullest world of the type that has room, and an account its own, also after a restart", async () => {
  const server = await startFleet();
  const seats = { "sea-vip": ["a", "b"], "sea-calm": ["ada"], "sea-7": ["c", "d"], "sea-8": ["e", "f", "g"] };
  const games = await Promise.all(
    Object.entries(seats).flatMap(([world, ids]) => ids.map((id) => server.as(id, world))),
  );
  expect((await server.as("bob", "sea-*")).world).toBe("sea-7");
  await Promise.all(games.map((game) => game.leave()));
  await server.close();
  const next = await startFleet({ dataDir: server.dataDir });
  expect((await next.as("ada", "sea-*")).world).toBe("sea-calm");
});

test("a ship goes to a world with room for its whole crew, or comes back if none could have it", async () => {
  const server = await startFleet();
  await Promise.all([server.as("a", "sea-1"), server.as("b", "sea-1")]);
  const crew = await Promise.all(["ada", "bob", "cy", "di"].map((id) => server.as(id, "dock-1")));
  await server.command("dock-1", "launch", { name: "Gull", crew: ["ada", "bob", "cy", "di"] });
  const { id } = crew[3].me;
  await server.command("dock-1", "send", { name: "Gull", to: "sea-*" });
  await until(() => server.failures.length > 0 && crew[3].me.id !== id);
  expect(server.failures[0].reason).toBe("world_full");

  await crew[3].leave();
  await server.command("dock-1", "send", { name: "Gull", to: "sea-*" });
  await until(() => crew[0].world === "sea-2");
  await expect(server.as("di", "dock-1")).rejects.toMatchObject({ code: "world_full" });
});

test("a ship passes over a world that has seats, but no room for its entities", async () => {
  const worldTypes = { "sea-*": { quickMatch: true, tuning: { limits: { entities: 100 } } } };
  const server = await startFleet({ worldTypes });
  await Promise.all(
    Array.from({ length: 99 }, () =>
      server.admin("POST", "/sea-1/entities", { prefab: "chair", x: 0, z: 0 }),
    ),
  );
  await server.command("dock-1", "launch", { name: "Gull" });
  await server.command("dock-1", "send", { name: "Gull", to: "sea-*" });
  await until(() => server.logs.some(({ msg }) => msg.startsWith("A transfer")));
  expect(await server.names("sea-2")).toEqual(["Gull", "Gull's oar"]);
});

test("a misspelt worldTypes is refused with the right name", async () => {
  await expect(startFleet({ worldtypes: {} })).rejects.toThrow("Did you mean worldTypes?");
});

test("WORLDS, authenticate and the shares see the name that was resolved", async () => {
  const asked = [];
  const authenticate = ({ token, world }) => asked.push(world) && { id: token };
  const server = await startFleet({
    ...BEHIND_PROXY,
    authenticate,
    worlds: "sea-1,sea-2",
    playersPerAddress: 1,
  });
  const home = visitor(server.url, ADA);
  const rooms = [
    await home.join({ world: "sea-*", token: "a" }),
    await home.join({ world: "sea-*", token: "b" }),
  ];
  expect(rooms.map(({ state }) => state.world)).toEqual(["sea-1", "sea-2"]);
  expect((await home.ask({ world: "sea-*", token: "c" })).body.error).toMatch(
    /does not offer the world sea-3/,
  );
  expect(new Set(asked)).toEqual(new Set(["sea-1", "sea-2", "sea-3"]));
});

test("a wildcard that is no quick match is refused with the cause", async () => {
  const { url } = await startFleet();
  const refusal = async (world, path?) => (await matchmake(url, { world }, path)).body.error;
  expect(await refusal("dock-*")).toBe("bad_options: the world type dock-* does not have quickMatch");
  expect(await refusal("*")).toBe("bad_options: there is no world type *; a quick match can ask for sea-*");
  expect(await refusal("sea-**")).toMatch(/^bad_options: world must be/);
  expect(await refusal("sea-*", "create/world")).toBe("bad_options: a quick match needs joinOrCreate");
});
