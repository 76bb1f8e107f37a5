import type { Kysely } from "kysely";

/** `final` is the last save of a clean close. */
export type SaveKind = "auto" | "final" | "rollback" | "import";

/** Why a save is not pruned. `verified` is the newest that is known to load; the other marks stay. */
export type KeptReason = "damaged" | "superseded" | "verified";

export interface Tables {
  keelson_schema: { version: number };
  keelson_settings: { name: string; value: string };
  keelson_worlds: {
    name: string;
    /** The fencing token: one more each time the lease is taken. */
    epoch: number;
    /** How many times the world has gone live. Refused opens and the command line move only the epoch. */
    runs: number;
    /** Null once the lease is released. */
    owner: string | null;
    /** By the database's clock, in ms. Only PostgreSQL's leases expire. */
    expires_at: number;
    /** A keyed hash of the address that made the world. Null if an operator or a loopback client did. */
    maker: string | null;
    /** Set while the newest save may hold undelivered reports, to the id of the first save that held them. */
    reports_since: number | null;
  };
  keelson_bans: { subject: string; reason: string; banned_at: number };
  keelson_saves: {
    world: string;
    id: number;
    /** Null for a whole save. For a change to the save before it, the id of the whole save that their chain begins with. */
    base: number | null;
    /** The run that made this state, or 0 for an imported save. */
    run: number;
    kind: SaveKind;
    kept: KeptReason | null;
    saved_at: number;
    format: number;
    tick: number;
    bytes: number;
    checksum: number;
    data: Buffer;
  };
}

export type Database = Kysely<Tables>;
