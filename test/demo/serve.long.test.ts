import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { spawnServer, startServer, tempDir } from "../support/server.ts";

type Server = Pick<Awaited<ReturnType<typeof spawnServer>>, "admin" | "join">;

async function prefabsIn(server: Server, world: string): Promise<string[]> {
  await (await server.join({ world })).leave();
  const { body } = await server.admin("GET", `/${world}/entities`);
  return body.map(({ prefab }) => prefab).filter((prefab) => prefab !== "player");
}

function emptyConfig(): string[] {
  const file = join(tempDir(), "keelson.json");
  writeFileSync(file, "{}");
  return ["--config", file];
}

test("a config, a map or serve from code gives the archipelago with no gate, under any name", async () => {
  const servers = [
    await spawnServer({}, emptyConfig()),
    await spawnServer({}, ["--map", "archipelago"]),
    await startServer({ map: undefined }),
  ];
  for (const server of servers) {
    for (const world of ["harbour", "harbour.frost"]) {
      const prefabs = await prefabsIn(server, world);
      expect([prefabs.includes("galleon"), prefabs.includes("gate")]).toEqual([true, false]);
    }
  }
});

test("a harbour has no gate if its crews could not follow, or if an operator chose its map", async () => {
  const long = "h".repeat(59);
  const server = await spawnServer({ WORLDS: `harbour,party*,${long}*,chosen*` }, []);
  await server.admin("PUT", "/chosen", { map: "archipelago" });
  expect(await prefabsIn(server, "party")).toContain("gate");
  for (const world of ["harbour", long, "chosen"])
    expect(await prefabsIn(server, world)).not.toContain("gate");
});

test("a world from before the demo opens as it was, and the demo's worlds open under a config", async () => {
  const env = { DATA_DIR: tempDir() };
  async function run(flags: string[], worlds: string[]) {
    const server = await spawnServer(env, flags);
    const found = await Promise.all(worlds.map((world) => prefabsIn(server, world)));
    server.child.kill("SIGTERM");
    await server.exited;
    expect(server.lines.filter((line) => line.includes("repaired"))).toEqual([]);
    return found;
  }
  const worlds = ["old", "new", "new.frost"];
  const [old] = await run(["--map", "archipelago"], ["old"]);
  const underDemo = await run([], worlds);
  expect(underDemo[0]).toEqual(old);
  expect(underDemo.map((prefabs) => prefabs.includes("gate"))).toEqual([false, true, true]);
  expect(await run(emptyConfig(), worlds)).toEqual(underDemo);
});
