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
    /** Set to 1 while something that has left the world may not have arrived anywhere. */
    sending: number | null;
    /** The last entry of the world's travel log that is no longer kept. */
    forgotten_seq: number | null;
  };
  /** A row is an entry in the travel logs of two worlds. It is deleted once both have forgotten it. */
  keelson_transfers: {
    id: string;
    source: string;
    /** Its number in the source's log, or null once the source has forgotten it. */
    left_seq: number | null;
    left_at: number;
    /** Null until a world claims it. A transfer that has failed is claimed by its source. */
    destination: string | null;
    /** Its number in the destination's log, or null once the destination has forgotten it. */
    arrived_seq: number | null;
    arrived_at: number | null;
    /** Why it came back, as JSON. */
    failure: string | null;
    /** The keys of its players, and the identities of its entities, each as a JSON list. */
    accounts: string;
    travellers: string;
    /** All that travels, as gzipped JSON. Null once the destination has forgotten it. */
    parcel: Buffer | null;
  };
  /** Where the character that an account had in a world is now. Only travel and quick-match worlds make rows. */
  keelson_characters: { account: string; world: string; now_in: string; seen_at: number };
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
