import { cagedIn, distance, kelpTimeLeft, loadWorld, locationOf, SaveError } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { MECHANICS } from "../../../server/sim/mechanics/index.ts";
import { CHANGE_FORMAT, SAVE_FORMAT } from "../../../server/sim/saves/format.ts";
import { ASHORE, field, isAshore, speedOf } from "../scenes.ts";
import { FIXTURES, read } from "./fixtures.ts";

test("the fixtures hold every built-in component, place and timer", () => {
  const entities = FIXTURES.flatMap((name) => JSON.parse(read(name)).entities);
  const saved = new Set(
    entities.flatMap(({ components, timers = {}, occupants = [] }) => [
      ...Object.keys(components).map((name) => `component ${name}`),
      ...Object.keys(timers).map((name) => `timer ${name}`),
      ...occupants.map(({ kind }) => `place ${kind}`),
    ]),
  );
  const declared = MECHANICS.flatMap(({ components = [], places = [] }) => [
    ...components.map(({ name }) => `component ${name}`),
    ...components.flatMap(({ timers = [] }) => timers.map(({ name }) => `timer ${name}`)),
    ...places.map(({ name }) => `place ${name}`),
  ]);
  expect(declared.filter((name) => !saved.has(name))).toEqual([]);
});

test("there is a fixture of each format", () => {
  const formats = new Set(FIXTURES.map((name) => JSON.parse(read(name)).format));
  // A change exists only in a database, and test/store opens one.
  expect([...formats, CHANGE_FORMAT].sort()).toEqual(Array.from({ length: SAVE_FORMAT }, (_, at) => at + 1));
});

describe("format-1.json", () => {
  function load() {
    const world = loadWorld(read("format-1.json"));
    return {
      world,
      ...Object.fromEntries([...world.entities.values()].map((entity) => [entity.name, entity])),
    };
  }

  test("holds every mechanic in the middle of something", () => {
    const it = load();
    const places = [it.helmsman, it.raiser, it.hauler, it.bather, it.sitter, it.dropped].map(
      (each) => each.occupying.host,
    );
    expect(places).toEqual([it.wheel, it.anchor, it.foremast, it.pool, it.bench, it.bench]);
    expect([it.helmsman.platform, it.bather.platform]).toEqual([it.ship, it.salvor]);
    expect(speedOf(it.ship)).toBeCloseTo(1.3, 0);
    expect([field(it.anchor, "anchorLine"), field(it.winch, "winchLine"), it.catch.holder]).toEqual([
      2.85,
      6,
      it.winch,
    ]);
    expect([it.leak, it.plugged, it.kelp, it.jam, it.sealing].map((each) => field(each, "leak"))).toEqual([
      "med_leak",
      "small_leak_plugged",
      "repaired_kelp",
      "repaired_treegrowth",
      "med_leak",
    ]);
    expect(kelpTimeLeft(it.kelp)).toBeCloseTo(357.27);
    expect(cagedIn(it.cage)).toBe(it.bird);
    const states = {
      hopper: "airborne",
      swimmer: "drowning",
      castaway: "washed_ashore",
      rower: "rowing",
      hauler: "heaving",
    };
    for (const [name, tag] of Object.entries({
      ...states,
      stool: "fire",
      wreck: "dead",
      moored: "halted",
      drifter: "drifting",
    })) {
      expect(it[name].tags).toContain(tag);
    }
  });

  test("finishes all of it", () => {
    const { world, ...it } = load();
    const lastId = Math.max(...world.entities.keys());
    world.run({ seconds: 12 });
    expect([
      field(it.anchor, "anchorLine"),
      field(it.winch, "winchLine"),
      field(it.foremast, "openness"),
    ]).toEqual([0, 0, 1]);
    expect([field(it.ship, "rudder"), field(it.sealing, "leak")]).toEqual([85, "repaired_tape"]);
    expect([it.wreck, it.founderer, it.jam].map((each) => each.removed)).toEqual([true, true, true]);
    expect([it.swimmer, it.castaway, it.doomed].map(isAshore)).toEqual([true, true, true]);
    expect([it.hopper.platform, it.stool.hasTag("burnt")]).toEqual([it.moored, true]);
    expect(distance(locationOf(it.sitter, "helm"), it.wheel.position)).toBeLessThan(1e-9);
    expect([world.join("absentee"), it.absentee.platform]).toEqual([it.absentee, it.ship]);
    expect(world.spawn("chair", ASHORE).id).toBeGreaterThan(lastId);
  });

  test.each([
    ["newer_format", /format 99.*upgrade/, (text) => text.replace('"format":1', '"format":99')],
    ["damaged", /names no format/, () => "null"],
    ["damaged", /JSON/, (text) => text.slice(0, 5000)],
    ["damaged", /out of order/, (text) => text.replace(/\{"id":2,/, '{"id":1,')],
    ["damaged", /platform/, (text) => text.replace(/"platform":\d+/, '"platform":"x"')],
    ["missing_plugin", /prefab "kraken"/, (text) => text.replace('"prefab":"otter"', '"prefab":"kraken"')],
  ])("is refused as %s, saying %s, when it is spoilt", (fault, message, spoil) => {
    const refusal = expect.objectContaining({ fault, message: expect.stringMatching(message) });
    const attempt = () => loadWorld(spoil(read("format-1.json")));
    expect(attempt).toThrow(SaveError);
    expect(attempt).toThrow(refusal);
  });
});
