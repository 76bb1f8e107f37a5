import { sql } from "kysely";
import type { Database } from "./database/tables.ts";

export interface Ban {
  /** An account, which starts with `user:` or `guest:`, or else an address. */
  subject: string;
  /** What the player is told. May be empty. */
  reason: string;
  /** In ms since 1970. */
  bannedAt: number;
}

/** The bans that every process on a database shares. */
export interface BanTable {
  /** Oldest first. */
  all(): Promise<Ban[]>;
  /** Text that changes whenever the bans do, and is cheaper to ask for. */
  revision(): Promise<string>;
  /** Takes the place of any ban of the same subject. */
  put(ban: Ban): Promise<void>;
  /** False if there was no such ban. */
  delete(subject: string): Promise<boolean>;
}

export function banTable(open: () => Database): BanTable {
  const bans = () => open().selectFrom("keelson_bans");
  return {
    async all() {
      return bans().select(["subject", "reason", "banned_at as bannedAt"]).orderBy("banned_at").execute();
    },

    async revision() {
      const { total } = await bans()
        .select(sql<string>`cast(coalesce(sum(banned_at), 0) as text)`.as("total"))
        .executeTakeFirstOrThrow();
      return total;
    },

    async put({ subject, reason, bannedAt }) {
      const fields = { reason, banned_at: bannedAt };
      await open()
        .insertInto("keelson_bans")
        .values({ subject, ...fields })
        .onConflict((conflict) => conflict.column("subject").doUpdateSet(fields))
        .execute();
    },

    async delete(subject) {
      const { numDeletedRows } = await open()
        .deleteFrom("keelson_bans")
        .where("subject", "=", subject)
        .executeTakeFirst();
      return numDeletedRows > 0n;
    },
  };
}
