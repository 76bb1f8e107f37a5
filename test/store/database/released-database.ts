import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { loadWorld } from "keelson/sim";
import { expect } from "vitest";
import { worldOn } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";
import { open } from "../harness.ts";

/**
 * A file of the databases that release 0.1.0 wrote. In `harbour` a guest stands on a fitted boat, and the newest save
 * is a rollback. In `locked` a boat has a radius of 40, for which that release marked every save damaged.
 */
export const releasedFile = (name: string, schema = 1): Buffer =>
  readFileSync(new URL(`../../fixtures/databases/schema-${schema}/${name}`, import.meta.url));

/** The schemas with a fixture that a killed server left. In 3 every save is whole, and in 4 the newest is a change. */
export const KILLED_SCHEMAS = [3, 4];

/** In its last seconds the server put a guest on a new boat, and removed a chair. */
export async function expectOpensAsKilled(
  site: { dataDir: string; databaseUrl?: string },
  schema: number,
): Promise<void> {
  const store = await open(site);
  const { token, player, entities } = JSON.parse(releasedFile("expected.json", schema).toString())[
    store.engine
  ];
  const before = await store.saves("harbour");
  expect(before[0]?.base).toBe(schema === 4 ? 2 : null);

  const server = await startServer({ ...site, saveIntervalSeconds: 0.05 });
  expect((await server.join({ token })).me.id).toBe(player);
  expect(await worldOn(server).all()).toMatchObject(entities);
  await until(async () => {
    await worldOn(server).spawn("boards", 0, 0);
    return Number((await store.saves("harbour"))[0]?.base) > before[0]!.id;
  });
  expect(server.logs.filter(({ level }) => level >= 40)).toEqual([]);
}

export async function expectOpensWhole(site: { dataDir: string; databaseUrl?: string }): Promise<void> {
  const store = await open(site);
  const marks = async (world: string) => (await store.saves(world)).map(({ kept }) => kept).reverse();
  const { token, player, entities } = JSON.parse(releasedFile("expected.json").toString())[store.engine];
  expect(await marks("locked")).toEqual(["damaged", "damaged"]);

  const server = await startServer({ ...site, saveIntervalSeconds: 3600 });
  const game = await server.join({ token });
  expect(game.me.id).toBe(player);
  expect(await worldOn(server).all()).toMatchObject(entities);
  expect((await marks("harbour")).slice(0, 3)).toEqual([null, "superseded", "verified"]);

  await server.join({ world: "locked" });
  expect(await worldOn(server, "locked").all("boat")).toMatchObject([{ x: 100, z: 0 }]);
  await until(async () => !(await marks("locked")).includes("damaged"));
  expect(server.logs.filter(({ level }) => level >= 50)).toEqual([]);
}

/** Each release, with the format of the newest save in its databases. `fixtures/README.md` says how they were made. */
export const RELEASES = [
  { commit: "c243f95", schema: 1, format: 1 },
  { commit: "9dba031", schema: 4, format: 3 },
];

export const fileOfRelease = (commit: string, name: string): Buffer =>
  gunzipSync(readFileSync(new URL(`../../fixtures/databases/${commit}/${name}.gz`, import.meta.url)));

export async function expectOpensAsReleased(
  site: { dataDir: string; databaseUrl?: string },
  { commit, format }: (typeof RELEASES)[number],
): Promise<void> {
  const store = await open(site);
  const { token, player, boat, save } = JSON.parse(String(fileOfRelease(commit, "expected.json")))[
    store.engine
  ];
  const [newest] = await store.saves("harbour");
  expect(newest?.format).toBe(format);
  expect(await store.read("harbour", newest!.id)).toBe(save);
  expectLoadsWhole(save);

  const server = await startServer(site);
  const game = await server.join({ token });
  expect([game.me.id, game.me.fields.name, game.me.platform?.id]).toEqual([player, "Ada", boat]);
  expect(server.logs.filter(({ level }) => level >= 40)).toEqual([]);
  // The first release had no bans and no backend.
  if (format === 1) return;
  expect(await store.bans.all()).toMatchObject([{ subject: "user:mallory", reason: "cheating" }]);
  const reports = await server.admin("GET", "/harbour/reports");
  expect(reports.body).toMatchObject([{ data: { n: 1 } }, { data: { n: 2 } }]);
}

/** A later release may add to a save, but it must keep every value. */
export function expectLoadsWhole(save: string): void {
  const world = loadWorld(save);
  const { format: _, plugins: __, ...contents } = JSON.parse(save);
  expect(world.warnings).toEqual([]);
  expect(JSON.parse(world.save())).toMatchObject(contents);
}
