import { createWorld, definePrefab, fieldsOf, shapeOf } from "keelson/sim";
import { describe, expect, test, vi } from "vitest";
import { checkMapCommand } from "../../server/cli/check-map.ts";
import { catalogueOf, loadMap, readConfig, worldTypesOf } from "../../server/startup/world-options.ts";
import { warningsOfGates } from "../../server/worlds/gate-warnings.ts";
import { scratch } from "../config/scratch.ts";
import { layer, objects, tmx } from "./maps.ts";

/** 20 × 20 tiles of water, which is 80 u, with land in one corner. */
const mapOf = (body: string): string => tmx(layer("1,1,1,0") + objects(body), { width: 20, height: 20 });

const propertiesOf = (given: object): string =>
  `<properties>${Object.entries(given)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join("")}</properties>`;

const gate = (properties: object, more = 'width="16" height="64"'): string =>
  `<object id="3" class="gate" x="160" y="160" ${more}>${propertiesOf(properties)}</object>`;

function entitiesOf(map: string | object, rules = {}) {
  const loaded = loadMap(scratch({ "map.tmx": map }), rules);
  return { entities: [...createWorld({ ...rules, map: loaded.map }).entities.values()], ...loaded };
}

describe("drawing", () => {
  test.each([
    ["a rectangle", 'width="24" height="32">', { x: 43, z: 44, radius: 5, corners: 4 }],
    ["an ellipse", 'width="32" height="16"><ellipse/>', { x: 44, z: 42, radius: 4, corners: 32 }],
    ["a polygon", '><polygon points="0,0 24,0 24,32"/>', { x: 43, z: 44, radius: 5, corners: 3 }],
    ["a line", '><polyline points="0,0 0,32"/>', { x: 40, z: 44, radius: 4, corners: 4 }],
    ["a point", "><point/>", { x: 40, z: 40, radius: 4 }],
    ["a point with a radius", `>${propertiesOf({ radius: 9 })}<point/>`, { x: 40, z: 40, radius: 9 }],
  ])("a zone is %s, and has its object's name", (_, drawing, expected) => {
    const { entities, warnings } = entitiesOf(
      mapOf(`<object name="west" class="zone" x="160" y="160" ${drawing}</object>`),
    );
    const [{ x, z, radius, name }] = entities;
    expect({ x, z, radius: Math.round(radius), corners: shapeOf(entities[0])?.[0].length }).toEqual(expected);
    expect([name, warnings]).toEqual(["west", []]);
  });

  test("a gate is the same in XML and in JSON, and a property that is not filled in is left out", () => {
    const properties = Object.entries({ to: "sea-*", at: "" }).map(([name, value]) => ({ name, value }));
    const object = { id: 3, type: "Gate", x: 160, y: 160, width: 16, height: 64, rotation: 90, properties };
    const json = {
      ...{ orientation: "orthogonal", width: 20, height: 20, tilewidth: 16, tileheight: 16 },
      layers: [{ type: "objectgroup", objects: [object] }],
    };
    const { map, entities } = entitiesOf(
      mapOf(gate({ to: "sea-*", at: "", radius: "" }, 'width="16" height="64" rotation="90"')),
    );
    expect(loadMap(scratch({ "map.tmj": json })).map.objects).toEqual(map.objects);
    expect([fieldsOf(entities[0]).get("to"), entities[0].rotation]).toEqual(["sea-*", Math.PI / 2]);
  });

  test.each([
    [gate({}), /to: a gate needs the name of the world/],
    [gate({ to: "the far sea" }), /to: "the far sea" cannot be a world's name/],
    [gate({ to: "far" }, 'width="4" height="300"'), /shape: .*32 u/],
  ])("a gate that cannot be made is left out with a warning, and the map loads: %#", (object, cause) => {
    const { entities, warnings } = entitiesOf(mapOf(object));
    expect(entities).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/^object 3 .* is left out: cannot make this gate: /)]);
    expect(warnings[0]).toMatch(cause);
  });

  test("a game's prefab that a class matches only loosely still comes first", () => {
    const plugins = [{ name: "game", prefabs: [definePrefab({ name: "Gate", build: () => {} })] }];
    expect(entitiesOf(mapOf(gate({})), { plugins }).map.objects).toEqual([{ prefab: "Gate", x: 42, z: 48 }]);
  });

  test("a game with its own gate draws the built-in one by its full name", () => {
    const plugins = [{ name: "game", prefabs: [definePrefab({ name: "gate", build: () => {} })] }];
    const { entities } = entitiesOf(mapOf(gate({ to: "far" }).replace("gate", "keelson:gate")), { plugins });
    expect([entities[0].hasTag("keelson:gate"), shapeOf(entities[0])?.length]).toEqual([true, 1]);
  });
});

describe("a gate that leads nowhere", () => {
  function project(body: string) {
    const config = scratch({
      "keelson.json": {
        map: "port.tmx",
        worldTypes: { "sea-*": { map: "sea.tmx", quickMatch: true }, "dock-*": { map: "open-sea" } },
      },
      "port.tmx": mapOf(body),
      "sea.tmx": mapOf('<object name="west" class="zone" x="100" y="100"/>'),
    });
    return { config, port: config.replace("keelson.json", "port.tmx") };
  }

  async function checkMap(...args: string[]): Promise<string[]> {
    const command = checkMapCommand({
      catalogue: async (file) => catalogueOf(await readConfig(file)),
      worldTypes: async (file) => worldTypesOf(await readConfig(file)),
    });
    const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    await command.parseAsync([...args, "--json"], { from: "user" });
    const { warnings } = JSON.parse(String(write.mock.calls[0][0]));
    write.mockRestore();
    return warnings;
  }

  test.each([
    [{ to: "sea-*", at: "west" }, undefined],
    [{ to: "sea-7", at: "20,20" }, undefined],
    [{ to: "dock-ada" }, undefined],
    [{ to: "harbour" }, undefined],
    [{ to: "lake-*" }, /leads nowhere: "lake-\*" is a wildcard, and there is no world type lake-\*/],
    [{ to: "dock-*" }, /leads nowhere: .* does not have quickMatch/],
    [{ to: "sae-1" }, /matches no world type .* fits "sea-\*"/],
    [{ to: "Sea-1" }, /matches no world type .* fits "sea-\*"/],
    [{ to: "dock_1" }, /matches no world type .* fits "dock-\*"/],
    [{ to: "sea-1", at: "wset" }, /the map of "sea-1" has nothing named "wset".*"west"/],
    [{ to: "dock-1", at: "west" }, /the map of "dock-1" has nothing named "west"/],
    [{ to: "sea-*", at: "500,0" }, /does not reach the point \(500, 0\)/],
  ])("check-map and start-up agree about %j", async (properties, fault) => {
    const { config, port } = project(gate(properties));
    const expected = fault ? [expect.stringMatching(fault)] : [];
    expect(await checkMap(port, "--config", config)).toEqual(expected);
    expect(warningsOfGates(worldTypesOf(await readConfig(config)), "gate")).toEqual(expected);
  });

  test("with no config, check-map says that it cannot tell", async () => {
    const hint = vi.spyOn(console, "error").mockReturnValue();
    expect(await checkMap(project(gate({ to: "lake-*" })).port)).toEqual([]);
    expect(hint.mock.calls).toEqual([[expect.stringContaining("where the gates lead, add --config")]]);
  });

  test("check-map warns of a gate that a boat would carry off", async () => {
    const { config, port } = project(`${gate({ to: "harbour" })}<object class="boat" x="168" y="192"/>`);
    expect(await checkMap(port, "--config", config)).toContainEqual(
      expect.stringMatching(/this gate rides the boat/),
    );
  });
});
