// Judges the database by what the writer reported. It shares no code with the store, and reads on its own connection.
import { crc32, gunzipSync } from "node:zlib";
import type { Report } from "./writer.ts";

type Saved = Extract<Report, { is: "saved" }>;

interface Row {
  world: string;
  id: number;
  checksum: number;
  kept: string | null;
  /** Null for a save that has been pruned. */
  hex: string | null;
}

/** The database as another program sees it. */
export interface Outside {
  readonly engine: "sqlite" | "postgres";
  read(text: string): Promise<unknown[]>;
  execute(text: string): Promise<void>;
}

/** As the manual promises. */
const NEWEST_KEPT = 5;
const CHANGE_FORMAT = 3;
const NOTE_PRUNED = "insert into pruned values (old.world, old.id, old.checksum);";
const AUDIT = {
  sqlite: `create trigger audit after delete on keelson_saves begin ${NOTE_PRUNED} end`,
  postgres: `create function audit() returns trigger language plpgsql as 'begin ${NOTE_PRUNED} return old; end';
    create trigger audit after delete on keelson_saves for each row execute function audit()`,
};
const HEX = { sqlite: "hex(data)", postgres: "encode(data, 'hex')" };

const read = (hex: string) => JSON.parse(gunzipSync(Buffer.from(hex, "hex")).toString());

export class Checker {
  readonly #outside: Outside;
  readonly #saved: Saved[] = [];
  /** The tick below which a world must not open. */
  readonly #floors = new Map<string, number>();
  readonly #spoiled = new Set<string>();
  readonly #everVerified = new Set<string>();
  readonly #problems: string[] = [];

  private constructor(outside: Outside) {
    this.#outside = outside;
  }

  /** Has the database note each deletion, so that a save that was pruned can be told from one never committed. */
  static async attach(outside: Outside): Promise<Checker> {
    await outside.execute(
      `create table pruned (world text, id bigint, checksum bigint); ${AUDIT[outside.engine]}`,
    );
    return new Checker(outside);
  }

  get saves(): number {
    return this.#saved.length;
  }

  /** From now until it is next opened, this world's saves do not load, so it may fall back to any that does. */
  expectFallback(world: string): void {
    this.#spoiled.add(world);
  }

  hear(report: Report): void {
    if (report.is === "health" || report.is === "logged") return;
    const { world } = report;
    if (report.is === "refused") return void this.#problems.push(`${world} was refused: ${report.reason}`);
    if (report.is === "saved") this.#saved.push(report);
    const floor = this.#floors.get(world) ?? 0;
    if (report.is !== "opened") return void this.#floors.set(world, Math.max(floor, report.tick));
    if (report.tick < (this.#spoiled.delete(world) ? 1 : floor)) {
      this.#problems.push(`${world} opened at tick ${report.tick}, but tick ${floor} was reported saved`);
    }
    this.#floors.set(world, report.tick);
  }

  /** Throws if any report so far has shown a fault by itself. */
  checkReports(): void {
    const [first, ...others] = this.#problems;
    if (first) throw new Error(others.length > 0 ? `${first} (and ${others.length} more)` : first);
  }

  /** Throws unless all that has been reported saved is in the database, or was rightly pruned from it. */
  async checkDatabase(): Promise<void> {
    // Taken before the read, since the writer goes on.
    const reported = [...this.#saved];
    const rows = (await this.#outside.read(`
      select world, id, checksum, kept, ${HEX[this.#outside.engine]} as hex from keelson_saves
      union all select world, id, checksum, null, null from pruned
    `)) as Row[];
    const committed = new Set(rows.map(({ world, id, checksum }) => `${world} ${id} ${checksum}`));
    for (const { world, id, tick, checksum } of reported) {
      if (committed.has(`${world} ${id} ${checksum}`)) continue;
      this.#problems.push(`Save ${id} of ${world}, at tick ${tick}, was reported saved but never committed`);
    }
    for (const world of this.#floors.keys()) {
      this.#checkHistory(
        world,
        rows.filter((row) => row.world === world).sort((a, b) => b.id - a.id),
      );
    }
    this.checkReports();
  }

  #checkHistory(world: string, newestFirst: Row[]): void {
    const problem = (text: string) => this.#problems.push(`${world}: ${text}`);
    let verified = 0;
    let loadable = 0;
    for (const [index, { id, checksum, kept, hex }] of newestFirst.entries()) {
      if (hex === null) {
        if (index < NEWEST_KEPT) problem(`save ${id} was pruned while among the newest`);
        continue;
      }
      const data = Buffer.from(hex, "hex");
      if (crc32(data) !== Number(checksum)) problem(`save ${id} is torn`);
      const { format, tick, resources } = read(hex);
      const { spoiled } = resources;
      const before = newestFirst[index + 1];
      if (format === CHANGE_FORMAT && !(before?.hex && read(before.hex).tick === tick - 1))
        problem(`save ${id} is a change to a save that is not there`);
      if (kept === (spoiled ? "verified" : "damaged")) problem(`save ${id} is wrongly marked ${kept}`);
      if (kept === "verified") verified++;
      if (!spoiled) loadable++;
    }
    if (loadable === 0) problem("no save that loads is left");
    if (verified > 0) this.#everVerified.add(world);
    else if (this.#everVerified.has(world)) problem("its last verified save is gone");
  }
}
