import { defineComponent, definePlugin, entityId, tickNumber, z } from "keelson/sim";
import { expect, test } from "vitest";
import { translate } from "../../../server/sim/kernel/entities/references.ts";
import { MECHANICS } from "../../../server/sim/mechanics/index.ts";
import { ASHORE, crewedBoat } from "../scenes.ts";
import { deliver, elsewhere, send, sendBack, twinIn } from "./scenes.ts";

const BY = { id: (id) => id + 100, tick: (tick) => tick - 50 };

const Tree = z.object({
  id: entityId,
  get branches() {
    return z.array(Tree);
  },
});
const Chain = z.lazy(() => z.union([entityId, z.tuple([Chain])]));
const order = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("follow"), what: entityId }),
  z.object({ kind: z.literal("wait"), what: tickNumber }),
  z.object({ kind: z.literal("pay"), what: z.int() }),
]);

const WRAPPERS = {
  nullable: (schema) => schema.nullable(),
  optional: (schema) => schema.optional(),
  nullish: (schema) => schema.nullish(),
  nonoptional: (schema) => schema.optional().nonoptional(),
  default: (schema) => schema.default(1),
  prefault: (schema) => schema.prefault(1),
  catch: (schema) => schema.catch(1),
  readonly: (schema) => schema.readonly(),
  brand: (schema) => schema.brand("mine"),
  describe: (schema) => schema.describe("A number"),
  meta: (schema) => schema.meta({ title: "A number" }),
  refine: (schema) => schema.refine((value) => value !== 13),
  superRefine: (schema) => schema.superRefine(() => {}),
  bounds: (schema) => schema.min(-999).max(999),
  transform: (schema) => schema.transform((value) => value),
  preprocess: (schema) => z.preprocess(Number, schema),
  "pipe to itself": (schema) => schema.pipe(schema),
  "and itself": (schema) => schema.and(schema),
  or: (schema) => z.string().or(schema),
  lazy: (schema) => z.lazy(() => schema),
};

test.each(Object.entries(WRAPPERS))("an id and a tick keep their meaning through %s", (_, wrap) => {
  const schema = z.object({ id: wrap(entityId), tick: wrap(tickNumber), plain: wrap(z.int()) });
  expect(translate(schema, { id: 7, tick: 7, plain: 7 }, BY)).toEqual({ id: 107, tick: -43, plain: 7 });
});

test.each([
  ["a list", z.array(entityId.nullable()), [1, null], [101, null]],
  ["a tuple", z.tuple([entityId, z.int()], tickNumber), [1, 2, 3], [101, 2, -47]],
  ["a record", z.record(z.string(), tickNumber), { 5: 60 }, { 5: 10 }],
  ["a record's keys", z.record(entityId, entityId), { 5: 6 }, { 105: 106 }],
  [
    "other keys",
    z.object({ a: z.int() }).catchall(entityId),
    { a: 1, constructor: 2 },
    { a: 1, constructor: 102 },
  ],
  [
    "an extension",
    z.object({ a: entityId }).extend({ b: tickNumber }).partial(),
    { a: 1, b: 1 },
    { a: 101, b: -49 },
  ],
  [
    "an intersection",
    z.object({ a: entityId }).and(z.object({ a: entityId, b: entityId })),
    { a: 1, b: 2 },
    { a: 101, b: 102 },
  ],
  ["a union", z.array(z.literal(3).or(entityId)), [3, 4], [3, 104]],
  [
    "a tagged union",
    z.array(order),
    ["follow", "wait", "pay"].map((kind) => ({ kind, what: 1 })),
    [
      { kind: "follow", what: 101 },
      { kind: "wait", what: -49 },
      { kind: "pay", what: 1 },
    ],
  ],
  [
    "a tree",
    Tree,
    { id: 1, branches: [{ id: 2, branches: [] }] },
    { id: 101, branches: [{ id: 102, branches: [] }] },
  ],
  ["the earliest tick", tickNumber, Number.MIN_SAFE_INTEGER, Number.MIN_SAFE_INTEGER],
  ["a lazy schema that holds itself", Chain, [[1]], [[101]]],
  ["what has no schema", z.looseObject({ a: z.unknown() }), { a: { b: 1 }, c: [2] }, { a: { b: 1 }, c: [2] }],
  [
    "a tick's bounds",
    z.tuple([tickNumber.min(0), tickNumber.positive(), tickNumber.max(5)]),
    [7, 7, 70],
    [0, 1, 5],
  ],
])("%s is translated", (_, schema, given, expected) => {
  expect(translate(schema, given, BY)).toEqual(expected);
});

test("keys that a bound would run together are refused, and not lost", () => {
  const log = z.record(tickNumber.min(0), z.string());
  expect(() => translate(log, { 5: "a", 6: "b" }, BY)).toThrow("two ticks the same");
});

test("the marks change nothing of what the schemas accept", () => {
  const accepted = (schema) => [-1, 0, 1, 1.5, "1"].filter((value) => schema.safeParse(value).success);
  expect([accepted(entityId), accepted(tickNumber)]).toEqual([[1], [-1, 0, 1]]);
  expect(z.toJSONSchema(entityId)).toEqual(z.toJSONSchema(z.int().positive()));
});

test("every whole number in a built-in component is an id, a tick, or known to be neither", () => {
  const plain = [];
  function walk(schema, path) {
    const def = schema._zod.def;
    const isWhole = def.format === "safeint" || def.checks?.some(({ _zod }) => _zod.def.format === "safeint");
    if (isWhole && !def.meaning) plain.push(path);
    for (const [key, field] of Object.entries(def.shape ?? {})) walk(field, `${path}.${key}`);
    for (const inner of [def.innerType, def.in, def.element, def.valueType, def.options, def.items].flat())
      if (inner) walk(inner, path);
  }
  for (const { components = [] } of MECHANICS) for (const { name, data } of components) walk(data, name);
  // Uids are issued anew by `land`. The rest are counts and lengths of time.
  expect(plain.sort()).toEqual(
    `bathingpool.capacity fitting.blowsLeft inventory.slots item.count item.stackSize
    keelson:gate.spared.ticks leak.sector leap.ticksLeft
    player.away.deck player.playedTicks walkableplatform.capacity walkableplatform.uid walker.hop.windUp
    walker.pushTicks walker.restTicks`.split(/\s+/),
  );
});

const Orders = defineComponent({
  name: "orders",
  data: z.object({ mate: entityId, home: z.array(entityId), readyAt: tickNumber, plain: z.int() }),
});
const plugins = [definePlugin({ name: "orders", components: [Orders] })];

function ordered() {
  const { world, boat, sailor } = crewedBoat({ plugins });
  const [home, inn] = [world.spawn("stool", ASHORE), world.spawn("stool", ASHORE)];
  const data = {
    mate: sailor.id,
    home: [home.id, inn.id, home.id],
    readyAt: world.tick - 500,
    plain: sailor.id,
  };
  boat.add(Orders, data);
  return { world, sailor, data, parcel: send(boat) };
}

test("on the way, an id of what stayed becomes one that names nothing, for good", () => {
  const { sailor, data, parcel } = ordered();
  const far = elsewhere({ plugins });
  const { mate, home, readyAt, plain } = deliver(far, parcel).get(Orders);
  expect([mate, readyAt, plain]).toEqual([twinIn(far, sailor).id, far.tick - 500, data.plain]);
  expect(readyAt).toBeLessThan(0);
  expect([home[0] === home[2], home[0] === home[1]]).toEqual([true, false]);
  for (let count = 0; count < 5; count++) far.spawn("stool", ASHORE);
  expect(home.map((id) => far.entity(id))).toEqual([undefined, undefined, undefined]);
});

test("on a return, an id of what stayed is as it was", () => {
  const { world, sailor, data, parcel } = ordered();
  const { mate, home, readyAt } = sendBack(world, parcel).get(Orders);
  expect([mate, home, readyAt]).toEqual([twinIn(world, sailor).id, data.home, world.tick - 500]);
});
