// Values for a plugin to pass or to store. Each is made anew, so that no two entities come to share one.

const ODD_NUMBERS = [
  ...[Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, -1, -0, 0, 0.5, 2.5, 1e-300, 5e-324],
  ...[33, 1e7, -1e7, 2 ** 32, Number.MAX_SAFE_INTEGER, 1e300, -1e300, Number.MAX_VALUE],
];

export const oddNumber = (random) => random.pick(ODD_NUMBERS);

/** Something that is hardly ever what was asked for. */
export function junk(random) {
  const loop = {};
  loop.self = loop;
  const odd = [undefined, null, "", "3", "junk", "__proto__", true, [], [null], {}, 1n, new Map(), loop];
  return random.next() < 0.4 ? oddNumber(random) : random.pick([...odd, new Date(0), () => 1]);
}

const WORDS = ["wood", "grass", "bird", "item", "seat", "left", "grounded", "chair", "x".repeat(300)];

function numberWithin(schema, random, world) {
  const whole = schema.isInt;
  const least = Math.max(schema.minValue ?? -Number.MAX_VALUE, -Number.MAX_VALUE);
  const most = Math.min(schema.maxValue ?? Number.MAX_VALUE, Number.MAX_VALUE);
  const roll = random.next();
  // The limits are where a value that the schema takes is likeliest to do harm later.
  if (roll < 0.25) return random.pick([least, most, oddNumber(random)]);
  // A whole number may well be the id of something, alive or dead, or a tick.
  if (whole && roll < 0.6) return random.pick([...world.entities.keys(), world.nextId, world.tick]);
  const reach = random.pick([1, 4, 40]);
  const value = random.between(Math.max(least, -reach), Math.min(most, reach));
  return whole ? Math.round(value) : value;
}

/** A value after a zod schema, each part of which is junk at the rate `spoil`. Throws for a type that it does not know. */
export function valueFor(schema, random, world, spoil) {
  if (random.next() < spoil) return junk(random);
  const { def } = schema;
  const inner = (part) => valueFor(part, random, world, spoil);
  switch (def.type) {
    case "number":
      return numberWithin(schema, random, world);
    case "string":
      return random.pick(WORDS);
    case "boolean":
      return random.next() < 0.5;
    case "enum":
      return random.pick(schema.options);
    case "array":
      return Array.from({ length: random.pick([0, 1, 2, 3]) }, () => inner(def.element));
    case "object":
      return Object.fromEntries(Object.entries(def.shape).map(([key, part]) => [key, inner(part)]));
    case "nullable":
      return random.next() < 0.25 ? null : inner(def.innerType);
    case "default":
    case "prefault":
    case "optional":
      return random.next() < 0.15 ? undefined : inner(def.innerType);
    case "pipe":
      return inner(def.in);
    default:
      throw new Error(`Chaos cannot make a value for a schema of the type "${def.type}"`);
  }
}
