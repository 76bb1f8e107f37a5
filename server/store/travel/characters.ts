import type { Database } from "../database/tables.ts";

/** Keeps one statement's parameters well under either database's limit. */
const MAX_ROWS_AT_ONCE = 2000;

/** A world in which an account has had a character, and the world that holds this character now. */
export interface Trail {
  world: string;
  nowIn: string;
}

/** Where accounts' characters are. A world may since have forgotten a character, so the world has the last word. */
export interface CharacterTable {
  /** The most recently used first. */
  trails(account: string): Promise<Trail[]>;
  /** Notes that an account has just played in a world. */
  played(account: string, world: string): Promise<void>;
  /** The accounts whose trails lead to a world. */
  accountsIn(world: string): Promise<string[]>;
  /** Notes characters that a world has, unless they are noted already. */
  add(accounts: string[], world: string): Promise<void>;
  /** Deletes the trails that lead some accounts to a world. */
  forget(accounts: string[], world: string): Promise<void>;
}

export function characterTable(open: () => Database): CharacterTable {
  const characters = () => open().selectFrom("keelson_characters");
  return {
    async trails(account) {
      return characters()
        .select(["world", "now_in as nowIn"])
        .where("account", "=", account)
        .orderBy("seen_at", "desc")
        .execute();
    },

    async played(account, world) {
      // A late write must not undo a departure, so it leaves `now_in` alone.
      const seen = { seen_at: Date.now() };
      await open()
        .insertInto("keelson_characters")
        .values({ account, world, now_in: world, ...seen })
        .onConflict((conflict) => conflict.columns(["account", "world"]).doUpdateSet(seen))
        .execute();
    },

    async accountsIn(world) {
      const rows = await characters().select("account").distinct().where("now_in", "=", world).execute();
      return rows.map(({ account }) => account);
    },

    async add(accounts, world) {
      for (const some of inBatches(accounts))
        await open()
          .insertInto("keelson_characters")
          .values(some.map((account) => ({ account, world, now_in: world, seen_at: 0 })))
          .onConflict((conflict) => conflict.doNothing())
          .execute();
    },

    async forget(accounts, world) {
      for (const some of inBatches(accounts))
        await open()
          .deleteFrom("keelson_characters")
          .where("now_in", "=", world)
          .where("account", "in", some)
          .execute();
    },
  };
}

/** Has every trail that led some accounts to one world lead to another, so that following a trail takes one step. */
export async function moveCharacters(
  tx: Database,
  accounts: string[],
  from: string,
  to: string,
): Promise<void> {
  const seen_at = Date.now();
  for (const some of inBatches(accounts)) {
    await tx
      .updateTable("keelson_characters")
      .set({ now_in: to })
      .where("account", "in", some)
      .where("now_in", "=", from)
      .execute();
    await tx
      .insertInto("keelson_characters")
      .values(
        some.flatMap((account) =>
          [...new Set([from, to])].map((world) => ({ account, world, now_in: to, seen_at })),
        ),
      )
      .onConflict((conflict) => conflict.columns(["account", "world"]).doUpdateSet({ now_in: to, seen_at }))
      .execute();
  }
}

function* inBatches(accounts: string[]): Generator<string[]> {
  for (let at = 0; at < accounts.length; at += MAX_ROWS_AT_ONCE)
    yield accounts.slice(at, at + MAX_ROWS_AT_ONCE);
}
