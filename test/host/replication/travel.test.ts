import { pushBoat, stow, transfer } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";

test("those who watch see a whole ship vanish from one world and appear in the other", async () => {
  const server = new TestServer({ map: "open-sea" });
  const [home, far] = [server.world, server.worldNamed("far")];
  const watchers = [await server.join("ada"), await server.join("ben", { world: "far" })];
  const at = { x: 40, z: 0 };
  const boat = home.spawn("sloop", at);
  home.spawn("deckhand", at);
  stow(home.spawn("raft", { x: 40, z: 20 }), boat);
  pushBoat(boat, { x: 1, z: 0 });
  const ship = [boat, ...boat.riders].map(({ prefab }) => prefab).sort();
  const seen = () =>
    watchers.map(({ game }) =>
      [...game.entities.values()].flatMap(({ prefab }) => (prefab === "player" ? [] : prefab)).sort(),
    );
  await server.until(() => seen()[0].length > 0);
  expect(seen()).toEqual([ship, []]);

  transfer(boat, { to: far.name, at });
  await server.until(() => seen()[1].length > 0);
  expect(seen()).toEqual([[], ship]);
  const arrived = [...watchers[1].game.entities.values()].filter(({ prefab }) => prefab !== "player");
  expect(new Set(arrived.map((each) => (each.platform ?? each).prefab))).toEqual(new Set(["sloop"]));
});
