// A game keeps any name that a release left free. The names come from `api/`, so a new one is tried with no edit here.
import { readdirSync, readFileSync } from "node:fs";
import {
  createWorld,
  defineAction,
  defineCommand,
  defineComponent,
  definePlace,
  definePrefab,
  defineResource,
  defineTimer,
  fieldsOf,
  loadWorld,
  occupy,
  perform,
  tunable,
  z,
} from "keelson/sim";
import { TestServer } from "keelson/testing";
import { describe, expect, test } from "vitest";
import { Registry } from "../../../../server/sim/kernel/plugins/registry.ts";
import { addFullNames, tuningSchemaOf } from "../../../../server/sim/kernel/plugins/tuning.ts";
import { MECHANICS } from "../../../../server/sim/mechanics/index.ts";
import { loadMap } from "../../../../server/startup/world-options.ts";
import { scratch } from "../../../config/scratch.ts";
import { gainedSince } from "../../../released/names.ts";
import { layer, objects, tmx } from "../../../tiled/maps.ts";
import { ASHORE, coast, crewedBoat, listen, OFFSHORE, OK } from "../../scenes.ts";

const GAINED = gainedSince("9dba031");

const data = z.object({ mine: z.string().default("yes") });
const component = (parts) => defineComponent({ name: "mine", data, ...parts });

/** A world with one plugin of a game's, and a function that saves and loads it. */
function gameWith(parts, options = {}) {
  const rules = { plugins: [{ name: "game", ...parts }], ...options };
  const world = coast(rules);
  const reload = () => {
    const loaded = loadWorld(world.save(), rules);
    expect(loaded.warnings).toEqual([]);
    return loaded;
  };
  expect(world.warnings).toEqual([]);
  return { world, rules, reload, thing: world.spawn("locator", ASHORE) };
}

/** For each kind of name, a game that has one of its own and uses it. */
const TRIALS: Record<string, (name: string) => void> = {
  prefab(name) {
    const { world, rules, reload } = gameWith({ prefabs: [definePrefab({ name, build: () => {} })] });
    const { id } = world.spawn(name, ASHORE);
    expect(reload().entity(id)).toMatchObject({ prefab: name, components: [], tags: new Set() });
    expect(world.registry.prefabs.has(`keelson:${name}`)).toBe(true);
    const drawn = objects(`<object name="a" class="${name}" x="4" y="4" width="8" height="8"/>`);
    const { map, warnings } = loadMap(scratch({ "map.tmx": tmx(layer("1,1,1,0") + drawn) }), rules);
    expect([map.objects, warnings]).toEqual([[{ prefab: name, x: 2, z: 2 }], []]);
  },
  action(name) {
    const ran: unknown[] = [];
    const action = defineAction({ name, args: data, run: ({ args }) => void ran.push(args) });
    const { world } = gameWith({ actions: [action] });
    expect([world.act(world.join("ada"), name), ran]).toEqual([OK, [{ mine: "yes" }]]);
  },
  command(name) {
    const { world } = gameWith({ commands: [defineCommand({ name, args: data, run: () => "mine" })] });
    expect(world.runCommand(name)).toBe("mine");
  },
  event(name) {
    for (const audience of ["viewers", undefined]) {
      const heard: unknown[] = [];
      const { world, thing } = gameWith({
        events: { [name]: audience },
        on: { [name]: (_, data) => heard.push(data) },
      });
      thing.emit(name, "mine");
      const listeners = (event) => world.registry.subscriptions.get(event) ?? [];
      const isBuiltIn = ({ callback }) => world.registry.isBuiltIn(callback.owner);
      expect([heard, world.registry.audiences.get(name)]).toEqual([["mine"], audience]);
      expect(listeners(name).some(isBuiltIn)).toBe(false);
      expect(listeners(`keelson:${name}`).every(isBuiltIn)).toBe(true);
    }
    // An event that a game fires and never declares stays on the server.
    expect(coast().registry.audiences.has(name)).toBe(false);
  },
  field(name) {
    const Mine = component({ fields: { [name]: () => ["mine"] } });
    const { world, thing, reload } = gameWith({ components: [Mine], privateFields: [name] });
    thing.add(Mine);
    expect(fieldsOf(reload().entity(thing.id)).get(name)).toEqual(["mine"]);
    const owners = [...world.registry.fieldReaders].filter(([, all]) =>
      all.some((each) => each.name === name),
    );
    expect(owners.map(([owner]) => owner)).toEqual([Mine]);
    expect(world.registry.privateFields).not.toContain(`keelson:${name}`);
  },
  tag(name) {
    const Mine = component({ tags: { [name]: true } });
    const { thing, reload } = gameWith({ components: [Mine], reservedTags: [name] });
    thing.add(Mine);
    expect(reload().entity(thing.id).hasTag(name)).toBe(true);
    const tagged = coast().spawn("locator", { ...ASHORE, properties: { tags: [name] } });
    expect([...tagged.tags].sort()).toEqual([...coast().spawn("locator", ASHORE).tags, name].sort());
  },
  tuning(name) {
    const [group, key = "mine"] = name.split(".");
    const tuning = { [group]: { [key]: z.string().default("no") } };
    const { reload } = gameWith({ tuning }, { tuning: { [group]: { [key]: "yes" } } });
    const values = reload().tuning[group];
    expect(name === group ? values : { [key]: values[key] }).toEqual({ [key]: "yes" });
  },
  // A key of `Tunings` exists only for the compiler, so test/package/kept-names.test.ts tries it.
  tunings: (name) => TRIALS.mechanic(name),
  mechanic(name) {
    const plugins = [{ name }, { name: "other", needs: [name] }];
    const world = coast({ plugins });
    expect(world.registry.plugins).toHaveLength(MECHANICS.length + 2);
    expect(loadWorld(world.save(), { plugins }).hasPlugin(name)).toBe(true);
  },
  component(name) {
    const Mine = component({ name });
    const { world, thing, reload } = gameWith({ components: [Mine] });
    thing.add(Mine);
    world.spawn("sloop", OFFSHORE);
    expect(
      reload()
        .entitiesWith(Mine)
        .map(({ id }) => id),
    ).toEqual([thing.id]);
  },
  resource(name) {
    const Mine = defineResource({ name, data });
    const { world, reload } = gameWith({ resources: [Mine] });
    world.resource(Mine).mine = "changed";
    expect(reload().resource(Mine)).toEqual({ mine: "changed" });
  },
  timer(name) {
    const timer = defineTimer({ name, run: (entity) => entity.addTag("rang") });
    const { thing, reload } = gameWith({ components: [component({ timers: [timer] })] });
    thing.startTimer(timer, 0);
    const loaded = reload();
    loaded.step();
    expect(loaded.entity(thing.id).hasTag("rang")).toBe(true);
  },
  place(name) {
    const kind = definePlace({ name });
    const { world, thing, reload } = gameWith({ places: [kind] });
    const otter = world.spawn("otter", ASHORE);
    occupy(otter, { kind, host: thing });
    expect(reload().entity(otter.id).occupying.kind).toBe(kind);
  },
};

describe("each name that is newer than the last release", () => {
  test("the listing finds them", () => {
    expect(GAINED.map(({ kind, name }) => `${kind} ${name}`)).toEqual(
      expect.arrayContaining(["prefab gate", "event zone_left", "field to", "tag zone", "mechanic zones"]),
    );
  });

  test.each(GAINED)("a game keeps the $kind $name", ({ kind, name }) => TRIALS[kind](name));

  test("built-in code fires and hears such an event only by its full name", () => {
    const events = GAINED.filter(({ kind }) => kind === "event").map(({ name }) => name);
    const use = new RegExp(`(emit|queue|on)\\(\\s*"(${events.join("|")})"`);
    const root = new URL("../../../../", import.meta.url);
    const files = ["server/", "client-sdk/"].flatMap((folder) =>
      readdirSync(new URL(folder, root), { recursive: true, encoding: "utf8" }).map((file) => folder + file),
    );
    const code = (file) => readFileSync(new URL(file, root), "utf8").replace(/\/\*\*.*?\*\//gs, "");
    expect(files.filter((file) => file.endsWith(".ts") && use.test(code(file)))).toEqual([]);
  });
});

// The second release put its own names in saves, and gave its events and tags to programs, so those are built in for good.
const sinceFirst = gainedSince("c243f95").filter(({ kind }) =>
  ["prefab", "field", "mechanic"].includes(kind),
);

test.each(sinceFirst)("a game of the first release keeps the $kind $name", ({ kind, name }) =>
  TRIALS[kind](name),
);

describe("a game with its own gate, zone_entered and to", () => {
  function ownGates() {
    const heard: unknown[] = [];
    const Door = component({ fields: { to: () => 7 } });
    const plugin = {
      name: "zones",
      components: [Door],
      prefabs: [definePrefab({ name: "gate", build: (gate) => gate.add(Door) })],
      events: { zone_entered: "viewers", gate_refused: "viewers", world_changed: "viewers" },
      on: { zone_entered: (_, data) => heard.push(data) },
    };
    return { plugin, heard };
  }

  test("its gate sends nothing, its event sets off no gate, and it does not hear the built-in event", () => {
    const { plugin, heard } = ownGates();
    const { world, boat } = crewedBoat({ plugins: [plugin] });
    const builtIn = world.spawn("keelson:gate", { x: 200, z: 0, properties: { to: "far" } });
    const own = world.spawn("gate", { x: 150, z: 0 });
    boat.teleport(own);
    builtIn.emit("zone_entered", { entity: boat });
    world.run({ ticks: 3 });
    expect([world.travel.outbox, heard.length]).toEqual([[], 1]);

    const observed = listen(world);
    boat.teleport(builtIn);
    world.step();
    expect([world.travel.outbox.length, heard.length]).toEqual([1, 1]);
    expect([observed("zone_entered").length, observed("keelson:zone_entered").length]).toEqual([0, 2]);
    expect([builtIn.prefab, [...fieldsOf(builtIn)]]).toEqual(["keelson:gate", [["keelson:to", "far"]]]);
  });

  test("a built-in gate takes the plain name once the game gives it up", () => {
    const world = coast({ plugins: [ownGates().plugin] });
    const { id } = world.spawn("keelson:gate", { ...OFFSHORE, properties: { to: "far" } });
    expect(loadWorld(world.save()).entity(id).prefab).toBe("gate");
  });

  test("without leaves out the mechanic, and not the game's plugin", () => {
    const world = coast({ plugins: [ownGates().plugin], without: ["zones"] });
    expect(["zones", "keelson:zones"].map((name) => world.hasPlugin(name))).toEqual([true, false]);
  });

  test.each([
    ["has taken", true, ["keelson:gate_refused", "keelson:world_changed"]],
    ["has left", false, ["gate_refused", "keelson:gate_refused", "world_changed", "keelson:world_changed"]],
  ])(
    "a client of a game that %s the plain names hears the built-in events by the right ones",
    async (_, isOwn, names) => {
      let isOpen = false;
      const toll = { name: "toll", whyNotTransfer: () => (isOpen ? undefined : "locked") };
      const server = new TestServer({ map: "open-sea", plugins: isOwn ? [toll, ownGates().plugin] : [toll] });
      const { game, player } = await server.join("ada");
      const heard: string[] = [];
      for (const plain of ["gate_refused", "world_changed"])
        for (const name of [plain, `keelson:${plain}`]) game.on(name, () => heard.push(name));
      await server.until(() => server.world.tick > 40);
      const openGate = () =>
        server.world.spawn("keelson:gate", { ...player.position, properties: { to: "far" } });
      openGate();
      await server.until(() => heard.length > 0);
      isOpen = true;
      openGate();
      await server.until(() => game.world === "far");
      expect(heard).toEqual(names);
    },
  );
});

test("a client tells the built-in sockets from a game's own field of that name", async () => {
  const Mine = component({ fields: { sockets: () => "two" } });
  const server = new TestServer({ map: "open-sea", plugins: [{ name: "old", components: [Mine] }] });
  const { game, player } = await server.join("ada");
  const chair = server.world.spawn("chair", { x: player.x + 2, z: player.z });
  chair.add(Mine);
  await server.until(() => game.entities.has(chair.id));
  const seen = game.entities.get(chair.id);
  expect([seen.fields.sockets, game.sockets(seen).length]).toEqual(["two", 1]);
});

test("no game can declare a full name", () => {
  const prefabs = [definePrefab({ name: "keelson:ladder", build: () => {} })];
  expect(() => createWorld({ plugins: [{ name: "game", prefabs }] })).toThrow(/must be a word/);
});

describe("a mechanic that is yet to be written", () => {
  const ran: string[] = [];
  const climb = (name, who) => defineAction({ name, args: z.object({}), run: () => void ran.push(who) });
  const ladders = {
    name: "keelson:ladders",
    actions: [climb("keelson:climb", "built-in")],
    after: { "keelson:climb": () => void ran.push("after built-in") },
    tuning: {
      "keelson:team": { size: tunable.whole(4, "") },
      limits: { "keelson:ladders": tunable.whole(9, "") },
    },
  };
  const own = {
    name: "game",
    actions: [climb("climb", "own")],
    tuning: { team: { size: z.string().default("big") }, limits: { ladders: z.string().default("few") } },
  };

  test.each([
    [[], ["built-in", "after built-in", "built-in", "after built-in"]],
    [[own], ["own", "built-in", "after built-in"]],
  ])("its action has the plain name unless the game does: %#", (plugins, expected) => {
    const { world, sailor } = crewedBoat();
    Object.assign(world, { registry: new Registry([...MECHANICS, ladders], plugins) });
    ran.length = 0;
    for (const name of ["climb", "keelson:climb"]) perform(sailor, name, {});
    expect(ran).toEqual(expected);
  });

  test.each([
    [[], { team: { size: 2 }, limits: { ladders: 3 } }, [2, 3, 2, 3]],
    [[own], {}, ["big", "few", 4, 9]],
    [[own], { "keelson:team": { size: 2 }, limits: { "keelson:ladders": 3 } }, ["big", "few", 2, 3]],
  ])("so has its tuning: %#", (plugins, given, expected) => {
    const all = [ladders, ...plugins];
    const tuning = addFullNames(tuningSchemaOf(all).parse(given), all);
    const { team, limits } = tuning;
    expect([team.size, limits.ladders, tuning["keelson:team"].size, limits["keelson:ladders"]]).toEqual(
      expected,
    );
    expect(tuningSchemaOf(all).parse(JSON.parse(JSON.stringify(tuning)))).toEqual(tuning);
  });
});
