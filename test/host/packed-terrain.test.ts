import { expect, test, vi } from "vitest";
import { largeMap } from "../../loadtest/bench/large-maps.ts";
import { seeded } from "../../loadtest/random.ts";
import { preparingTerrain } from "../../server/host/wire-terrain.ts";
import { finish } from "../../server/sim/slices.ts";
import { SimulatedLink } from "../../server/testing/link.ts";
import { packingTerrain, readTerrain } from "../../shared/packed-terrain.ts";
import { encodeTiles, TERRAIN_KINDS, Terrain, type TerrainData } from "../../shared/terrain.ts";
import { NO_LAG, startNet } from "../netsim/net.ts";

const pack = (data: TerrainData): string => finish(packingTerrain(new Terrain(data)));
const gridOf = (columns: number, rows: number, tiles: string): TerrainData => ({
  ...largeMap("noise", 1).terrain,
  ...{ columns, rows, tiles },
});

test("grids of any shape and any roughness unpack to what was packed", () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = seeded(seed);
    const [columns, rows] = [Math.floor(random() ** 2 * 60), Math.floor(random() ** 2 * 60)];
    const roughness = random() ** 3;
    let kind = seed % 5;
    const tiles = encodeTiles(columns, rows, () => {
      if (random() < roughness) kind = Math.floor(random() * 5);
      return TERRAIN_KINDS[kind]!;
    });
    const data = gridOf(columns, rows, tiles);
    expect(readTerrain(pack(data)).data).toEqual(data);
  }
});

test("the packed form stays as clients that have shipped read it", () => {
  const data = gridOf(40, 30, `${"3L2S12B20D2V2S".repeat(29)}11L`);
  expect(JSON.parse(pack(data)).packed).toMatchInlineSnapshot(
    `"FSkNuR+LW/jpfU2TeGuiGK0WQ+a2L5fkzWO1IWzJEfDaKwmrWVJVIPvS4AwT5h8cVVTAavB31gM3mrlMpBss7d2ZAA=="`,
  );
});

test("packed tiles that are cut short, too long or for too large a grid are refused", () => {
  const sound = JSON.parse(pack(largeMap("islands", 32).terrain));
  const read = (changes: object) => () => readTerrain(JSON.stringify({ ...sound, ...changes }));
  for (const packed of ["", sound.packed.slice(0, -8), btoa(`${atob(sound.packed)}more`)])
    expect(read({ packed })).toThrow("packed tiles do not describe a grid of 32 × 32");
  expect(read({ columns: 1e9 })).toThrow("the limit is 1024 a side");
});

test.each(["3L", "5L", "L4L", "4L2", "2L 2B", "4X", "99999999999999L"])(
  "the runs %j do not fill 2 × 2 tiles",
  (tiles) => {
    expect(() => new Terrain(gridOf(2, 2, tiles))).toThrow("do not describe a grid of 2 × 2");
  },
);

test("worlds of one map share its packing, which pauses at every row, even when they open together", () => {
  const { terrain } = largeMap("islands", 50);
  const read = vi.spyOn(Terrain.prototype, "tile");
  pack(terrain);
  const readsToPack = read.mock.calls.length;
  read.mockClear();

  const [first, second] = [new Terrain(terrain), new Terrain(terrain)].map(preparingTerrain);
  for (let row = 0; row < 10; row++) first!.next();
  expect(new Set(read.mock.calls.map(([, row]) => row)).size).toBe(10);
  const shared = finish(second!);
  expect(finish(first!)).toBe(shared);
  expect(finish(preparingTerrain(new Terrain(terrain)))).toBe(shared);
  expect(read).toHaveBeenCalledTimes(readsToPack);
  expect(finish(preparingTerrain(new Terrain({ ...terrain, outside: "shallow" })))).not.toBe(shared);
});

test("only a client that asks gets packed terrain, and another's join changes nobody's", async () => {
  const map = largeMap("islands", 64);
  const net = startNet({ map });
  const plain = JSON.stringify(net.world.terrain.data);
  const stock = async (key: string) => {
    const link = new SimulatedLink(net.host, NO_LAG, net.clock);
    return net.wait(link.join({ key, name: key, token: key }, {}));
  };
  const before = await stock("before");
  const { game, transport } = await net.join("library");
  await net.pass(1000);
  const after = await stock("after");
  await net.pass(1000);

  expect([before.state.terrain, after.state.terrain]).toEqual([plain, plain]);
  expect(transport().state.terrain.length).toBeLessThan(plain.length / 2);
  expect(game.terrain.data).toEqual(map.terrain);
});

test("the library reads the terrain of a server that ignores the option", async () => {
  const map = largeMap("islands", 64);
  const net = startNet({ map });
  const connect = net.host.connect.bind(net.host);
  vi.spyOn(net.host, "connect").mockImplementation((identity, link, done) => connect(identity, link, done));
  const { game, transport } = await net.join("a");
  expect(JSON.parse(transport().state.terrain)).toEqual(map.terrain);
  expect(game.terrain.data).toEqual(map.terrain);
});

test("a terrain that packing would lengthen goes as it is", () => {
  const { plain, packed } = finish(preparingTerrain(new Terrain(gridOf(2, 2, "4L"))));
  expect(packed).toBe(plain);
});
