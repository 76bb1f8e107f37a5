import { z } from "zod";
import { OCCUPY_POSES } from "../../../shared/actions.ts";
import { MAX_PLATFORM_RADIUS_U } from "../../../shared/geometry.ts";
import { TERRAIN_KINDS } from "../../../shared/terrain.ts";
import { pointArgs as point } from "../kernel/commands/action.ts";
import { savedLedger } from "../kernel/commands/ledger.ts";
import { savedTravel } from "../kernel/commands/travel.ts";
import { entityId } from "../kernel/entities/references.ts";

/**
 * Raise this when an older release could not read a new save, and add the step from the old format
 * to `MIGRATIONS`. A new field with a default needs neither.
 */
export const SAVE_FORMAT = 4;

/**
 * The format that a stored change names. No whole save has this number, so a release that knows no changes refuses
 * one as too new, and does not pass over it as damaged.
 */
export const CHANGE_FORMAT = 3;

/** By the format that each one reads. Each returns a save of a later format. */
export const MIGRATIONS: Readonly<Record<number, (save: object) => { format: number }>> = {
  // Format 2 only adds shapes, and components that a reader of format 1 would take for a missing plugin's.
  1: (save) => ({ ...save, format: 2 }),
  // Format 4 only adds components again, riders aboard a stowed platform, and travel.
  2: (save) => ({ ...save, format: 4 }),
};

/** A full turn either way, and a little over. */
const MAX_ROTATION = 7;

const count = z.int().min(0);

export const savedEntity = z.strictObject({
  id: entityId,
  prefab: z.string(),
  name: z.string().optional(),
  /** Its lasting identity, if it has travelled. */
  origin: z.string().optional(),
  ...point.shape,
  rotation: z.number().min(-MAX_ROTATION).max(MAX_ROTATION).default(0),
  radius: z.number().min(0).max(MAX_PLATFORM_RADIUS_U).default(0),
  /** Its polygons as text, if it is no circle. */
  shape: z.string().optional(),
  platform: entityId.optional(),
  holder: entityId.optional(),
  cuts: z.int().min(0).max(255).default(0),
  unsettled: z.boolean().default(false),
  tags: z.array(z.string()).default([]),
  components: z.record(z.string(), z.unknown()).default({}),
  awake: z.array(z.string()).default([]),
  /** The tick at which each is due. */
  timers: z.record(z.string(), z.int().min(0)).default({}),
  /** In order of arrival. */
  occupants: z
    .array(
      z.strictObject({
        id: entityId,
        kind: z.string(),
        slot: z.string().nullable(),
        spot: point.nullable(),
        pose: z.enum(OCCUPY_POSES).nullable(),
      }),
    )
    .default([]),
});

export const savedWorld = z.strictObject({
  format: z.literal(SAVE_FORMAT),
  tick: count,
  random: count.max(0xffff_ffff),
  nextId: count,
  plugins: z.array(z.string()),
  resources: z.record(z.string(), z.unknown()),
  ledger: savedLedger.optional(),
  travel: savedTravel.optional(),
  terrain: z.object({
    bounds: z.object({
      minX: point.shape.x,
      minZ: point.shape.z,
      maxX: point.shape.x,
      maxZ: point.shape.z,
    }),
    origin: z.object(point.shape),
    columns: z.int().min(0),
    rows: z.int().min(0),
    tiles: z.string(),
    outside: z.enum(TERRAIN_KINDS).exclude(["land"]),
  }),
  spawnPoints: z.array(point),
  /** Each is read apart, since one may need repair. */
  entities: z.array(z.unknown()),
});

export type SavedEntity = z.output<typeof savedEntity>;
export type SavedWorld = z.output<typeof savedWorld>;

/** Why a save cannot be loaded. Only a damaged one may be passed over for an older one. */
export class SaveError extends Error {
  /** Always "SaveError". */
  override readonly name = "SaveError";
  /** The kind of fault. Unless it is `damaged`, the save may open under other plugins or a later release. */
  readonly fault: "damaged" | "newer_format" | "missing_plugin" | "plugin_refused";

  /** Takes the kind of fault, and a message that names its cause. */
  constructor(fault: SaveError["fault"], message: string) {
    super(message);
    this.fault = fault;
  }
}
