import fc from "fast-check";
import {
  createWorld,
  defineComponent,
  definePlace,
  definePlugin,
  definePrefab,
  defineTimer,
  encloses,
  loadWorld,
  occupy,
  release,
  stow,
  unstow,
  z,
} from "keelson/sim";
import { expect, test } from "vitest";

const Fuse = defineTimer({ name: "fuse", run() {} });
const Lamp = defineComponent({
  name: "lamp",
  data: z.object({ fuel: z.number().default(1), oil: z.string().nullable().default(null) }),
  timers: [Fuse],
  tags: {
    glaring: (_, lamp) => lamp.hasTag("lit") && !lamp.hasTag("shaded"),
    lamp: true,
    lit: ({ fuel }) => fuel > 0,
    "*_burner": ({ oil }) => oil,
    hissing: (_, lamp) => lamp.timeLeft(Fuse) !== undefined,
  },
});
const Candle = defineComponent({ name: "candle", data: z.object({}), tags: { lit: true } });
const Beacon = defineComponent({
  name: "beacon",
  data: z.object({}),
  tags: {
    beaming: (_, it) => [...it.riders, ...it.occupants, ...it.held].some((each) => each.hasTag("lit")),
  },
});
const Perch = definePlace({
  name: "perch",
  tags: { perched: true, dazzled: ({ host }) => host.hasTag("lit") },
});
const thing = definePrefab({ name: "thing", build() {} });
const lamps = definePlugin({
  name: "lamps",
  components: [Lamp, Candle, Beacon],
  places: [Perch],
  prefabs: [thing],
  reservedTags: ["perched"],
});

function scene() {
  const world = createWorld({ map: "open-sea", plugins: [lamps] });
  const spawn = (...components) => {
    const entity = world.spawn("thing", { x: 100, z: 0 });
    for (const component of components) entity.add(component);
    return entity;
  };
  const lamp = spawn(Lamp);
  world.step();
  const events: string[] = [];
  world.observe((entity, name, data) => {
    if (name.startsWith("tag_")) events.push(`${name === "tag_added" ? "+" : "-"}${data}`);
    else if (entity === lamp) events.push(name);
  });
  return { world, spawn, lamp, events };
}

test("a tag is true straight after an edit, even one through data that was taken before the last read", () => {
  const { world, lamp, events } = scene();
  const data = lamp.edit(Lamp);
  expect([...lamp.tags]).toEqual(["glaring", "lamp", "lit"]);
  data.fuel = 0;
  expect([lamp.hasTag("lit"), lamp.hasTag("glaring"), [...lamp.tags]]).toEqual([false, false, ["lamp"]]);
  world.step();
  expect([[...lamp.tags], events]).toEqual([["lamp"], ["-glaring", "-lit"]]);
});

test("the change of a tag is told before the entity's next event", () => {
  const { lamp, events } = scene();
  lamp.edit(Lamp).oil = "whale";
  lamp.emit("perished");
  lamp.edit(Lamp).oil = "olive";
  lamp.emit("perished");
  expect(events).toEqual(["+whale_burner", "perished", "-whale_burner", "+olive_burner", "perished"]);
});

test("a tag follows other tags and timers", () => {
  const { world, lamp } = scene();
  lamp.addTag("shaded");
  lamp.startTimer(Fuse, 1);
  expect([...lamp.tags]).toEqual(["hissing", "lamp", "lit", "shaded"]);
  world.run({ seconds: 1 });
  expect([...lamp.tags]).toEqual(["lamp", "lit", "shaded"]);
});

test("setting a derived tag does nothing, and on another entity it is an ordinary tag unless it is reserved", () => {
  const { world, spawn, lamp, events } = scene();
  const plain = spawn();
  lamp.removeTag("lit");
  for (const entity of [lamp, plain]) for (const tag of ["fish_burner", "perched"]) entity.addTag(tag);
  world.step();
  expect([[...lamp.tags], [...plain.tags]]).toEqual([["glaring", "lamp", "lit"], ["fish_burner"]]);
  expect(events).toEqual(["+fish_burner"]);
});

test("any component makes a shared tag true, and a component's tags go with it", () => {
  const { world, lamp } = scene();
  lamp.add(Candle);
  Object.assign(lamp.edit(Lamp), { fuel: 0, oil: "whale" });
  world.step();
  expect(lamp.hasTag("lit")).toBe(true);
  lamp.drop(Lamp);
  expect([...lamp.tags]).toEqual(["lit"]);
  lamp.drop(Candle);
  expect([...lamp.tags]).toEqual([]);
});

test.each([
  ["rider", (world, lamp) => [world.spawn("boat", { x: 100, z: 0 }), lamp.teleport(lamp)][0]],
  ["occupant", (_world, lamp, host) => occupy(lamp, { kind: Perch, host }) ?? host],
  ["held entity", (_world, lamp, host) => stow(lamp, host) ?? host],
])("a tag follows a %s: its data, and its going", (_, relate) => {
  const { world, spawn, lamp } = scene();
  const beacon = relate(world, lamp, spawn());
  beacon.add(Beacon);
  const seen = [beacon.hasTag("beaming")];
  for (const change of [0, 1]
    .map((fuel) => () => Object.assign(lamp.edit(Lamp), { fuel }))
    .concat(() => world.remove(lamp) as never)) {
    world.step();
    change();
    seen.push(beacon.hasTag("beaming"));
    world.step();
    expect(beacon.hasTag("beaming")).toBe(seen.at(-1));
  }
  expect(seen).toEqual([true, false, true, false]);
});

test("a place gives its occupant tags, which follow the host and end with the place", () => {
  const { world, spawn, lamp } = scene();
  const bird = spawn();
  occupy(bird, { kind: Perch, host: lamp });
  world.step();
  expect([...bird.tags]).toEqual(["dazzled", "perched"]);
  lamp.edit(Lamp).fuel = 0;
  expect([...bird.tags]).toEqual(["perched"]);
  release(bird, "left");
  expect([...bird.tags]).toEqual([]);
});

test("a loaded world derives its tags by today's rules, and drops a reserved tag that nothing gives", () => {
  const { world, lamp } = scene();
  const save = world.save().replace('"fuel":1', '"fuel":0').replace('"lamp","lit"', '"lamp","lit","perched"');
  expect([...loadWorld(save, { plugins: [lamps] }).entity(lamp.id)!.tags]).toEqual(["lamp"]);
});

test("a tag that contradicts itself does not hang the tick", () => {
  const Liar = defineComponent({
    name: "liar",
    data: z.object({}),
    tags: { lie: (_, it) => !it.hasTag("lie") },
  });
  const world = createWorld({
    plugins: [definePlugin({ name: "liars", components: [Liar], prefabs: [thing] })],
  });
  world.spawn("thing", { x: 0, z: 0 }).add(Liar);
  world.run({ ticks: 2 });
  expect(world.tick).toBe(2);
});

test.each([
  [{ INLIMBO: true }, 'cannot derive the tag "INLIMBO", which is reserved'],
  [{ perched: true }, 'cannot derive the tag "perched", which is reserved'],
  [{ late: async () => true }, 'The tag "late" in the plugin "bad" is async'],
])("the tags %o are refused at start-up", (tags, message) => {
  const bad = definePlugin({
    name: "bad",
    components: [defineComponent({ name: "bad", data: z.object({}), tags })],
  });
  expect(() => createWorld({ plugins: [lamps, bad] })).toThrow(message);
});

test("a released component that kept a list under `tags` still runs, with a warning", () => {
  const Old = defineComponent({ name: "old", data: z.object({}), tags: ["red"] as never });
  const world = createWorld({
    plugins: [definePlugin({ name: "old", components: [Old], prefabs: [thing] })],
  });
  const entity = world.spawn("thing", { x: 0, z: 0 });
  entity.add(Old);
  expect([[...entity.tags], world.registry.warnings]).toEqual([[], [expect.stringContaining("is ignored")]]);
});

const MOVES = [
  (it) => it.add(Lamp),
  (it) => it.add(Candle),
  (it) => it.add(Beacon),
  (it, _, pick) => it.drop([Lamp, Candle, Beacon][pick % 3]),
  (it, _, pick) => it.has(Lamp) && Object.assign(it.edit(Lamp), { fuel: pick % 2 }),
  (it, _, pick) => it.setTag("shaded", pick % 2 === 0),
  (it, other) => it.inLimbo || it.teleport(other.position),
  (it, _, pick) => it.inLimbo || it.teleport({ x: 100 + 10 * (pick % 3), z: 0 }),
  (it, host) => occupy(it, { kind: Perch, host }),
  (it) => release(it, "left"),
  (it, other) => encloses(it, other) || stow(it, other),
  (it) => unstow(it, { x: 100, z: 0 }),
  ({ world }) => world.step(),
  (it) => it.emit("perished"),
];

/** The tags worked out from nothing but the data. */
function slowTags(it) {
  const isLit = (each) => each.has(Candle) || each.find(Lamp)?.fuel > 0;
  return {
    lit: isLit(it),
    glaring: it.has(Lamp) && isLit(it) && !it.hasTag("shaded"),
    beaming: it.has(Beacon) && [...it.riders, ...it.occupants, ...it.held].some(isLit),
    dazzled: it.occupying !== undefined && isLit(it.occupying.host),
  };
}

test("after any moves the tags are true, and after a step their events add up to them", () => {
  const moves = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(), fc.nat()), { minLength: 60, maxLength: 60 });
  const property = fc.property(moves, (picks) => {
    const world = createWorld({ map: "open-sea", plugins: [lamps] });
    const things = ["boat", "thing", "thing", "thing", "thing"].map((prefab) =>
      world.spawn(prefab, { x: 100, z: 0 }),
    );
    const heard = new Map(things.map((it) => [it, new Set(it.tags)]));
    world.observe((it, name, tag) => {
      if (name.startsWith("tag_")) expect(heard.get(it)?.has(tag as string)).not.toBe(name === "tag_added");
      if (name.startsWith("tag_")) heard.get(it)?.[name === "tag_added" ? "add" : "delete"](tag as string);
    });
    for (const [move, first, second, pick] of picks) {
      MOVES[move % MOVES.length](things[first % things.length], things[second % things.length], pick);
      for (const it of things)
        for (const [tag, present] of Object.entries(slowTags(it)))
          if (it.hasTag(tag) !== present || it.tags.has(tag) !== present) expect.fail(`${it}: ${tag}`);
    }
    world.step();
    for (const it of things) expect([...heard.get(it)].sort()).toEqual([...it.tags]);
  });
  fc.assert(property, { seed: 1, numRuns: 100, endOnFailure: true });
});
