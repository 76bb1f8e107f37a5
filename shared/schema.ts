import { type SchemaType, schema, t } from "@colyseus/schema";

// The wire format. Fields may be added at the end of a class, and never moved or removed.

export const EntityState = schema(
  {
    id: t.uint32(),
    prefab: t.string(),
    /** The id of the platform that it stands on, or 0. */
    platform: t.uint32().default(0),
    /** Its point in the world, while `platform` is 0. */
    x: t.float32().default(0),
    z: t.float32().default(0),
    /** Its point in the platform's frame otherwise. */
    deckX: t.quantized({ min: -32, max: 32, bits: 16 }).default(0),
    deckZ: t.quantized({ min: -32, max: 32, bits: 16 }).default(0),
    /** Its facing in its own frame, in radians. */
    rotation: t.quantized({ min: 0, max: 6.283185307179586, bits: 16, mode: "wrap" }).default(0),
    radius: t.float32().default(0),
    /** Changes on every teleport: do not draw a path across it. */
    cuts: t.uint8().default(0),
    tags: t.map("boolean"),
    numbers: t.map("number"),
    texts: t.map("string"),
    /** The actions that it offers now, each with the distance from its centre within which it works. */
    actions: t.map("float32"),
    /** Only for a client that asks for steady motion: the tick, modulo 256, at which it had the pose above. */
    since: t.uint8(),
    /** How the pose has changed from then on, in thousandths of a u per second, and per second squared. */
    velocityX: t.int16(),
    velocityZ: t.int16(),
    accelerationX: t.int16(),
    accelerationZ: t.int16(),
    /** In ten-thousandths of a radian per second. */
    spin: t.int16(),
    /** Only for a client that asks for text edits: how to make the new value of an entry of `texts` from the old. */
    textEdit: t.string(),
  },
  "EntityState",
);
export type EntityState = SchemaType<typeof EntityState>;

export const WorldState = schema(
  {
    /** The tick after which this state was taken. */
    tick: t.uint32().default(0),
    /** The entities in this client's view, by id. */
    entities: t.map(EntityState),
    /** The id of this client's player. */
    me: t.uint32().default(0),
    /** What this client joins with to come back as the same player. */
    token: t.string().default(""),
    world: t.string().default(""),
    /** `TerrainData`, as JSON. For a client that asked, `packed` may stand in place of `tiles`. */
    terrain: t.string().default(""),
    /** `ClientTuning`, as JSON. */
    tuning: t.string().default(""),
    /** Only for a client that asks for an adaptive patch rate: the patches a second that it is to expect. */
    patchRate: t.float32(),
  },
  "WorldState",
);
export type WorldState = SchemaType<typeof WorldState>;

export const MoveInput = schema(
  {
    /** The held direction, in world axes. A length below 1 walks slower, and 0 stops. */
    x: t.float32().default(0),
    z: t.float32().default(0),
    /** The tick at which to apply it. 0, or one that has passed, means the next. */
    tick: t.uint32().default(0),
  },
  "MoveInput",
);
export type MoveInput = SchemaType<typeof MoveInput>;
