import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSettings } from "../../server/config/settings.ts";
import { tempDir } from "../support/server.ts";
import { ROOT, run } from "./project.ts";

/** The image sets these, and the compose file's ports and volumes depend on them. */
const FIXED = ["HOST", "PORT", "DATA_DIR"];

function settingNames() {
  const names = new Set<string>();
  readSettings(new Proxy({}, { get: (_, name) => void names.add(String(name)) }));
  return [...names];
}

/** The environment that Compose gives each service, with these lines in `.env`. */
async function environments(lines: string[]) {
  const dir = tempDir();
  cpSync(join(ROOT, "docker-compose.yml"), join(dir, "docker-compose.yml"));
  writeFileSync(join(dir, ".env"), lines.join("\n"));
  const config = await run(dir, "docker-compose", "--profile", "cluster", "config");
  return (service: string) => {
    const block = new RegExp(`^  ${service}:\\n((?:    .*\\n)+)`, "m").exec(config)![1]!;
    return Object.fromEntries([...block.matchAll(/^ {6}([A-Z_]+): (.*)$/gm)].map((found) => found.slice(1)));
  };
}

test("every setting in .env reaches the servers of the compose file", async () => {
  const names = settingNames().filter((name) => !FIXED.includes(name));
  expect(names).toContain("DATABASE_URL");
  const given = Object.fromEntries(names.map((name) => [name, `my-${name}`]));
  const of = await environments([...names.map((name) => `${name}=${given[name]}`), "HOST=127.0.0.1"]);

  expect(of("keelson")).toMatchObject(given);
  expect(of("keelson")).not.toHaveProperty("HOST");
  for (const service of ["keelson-1", "keelson-2"])
    expect(of(service)).toMatchObject({ ...given, PUBLIC_ADDRESS: `localhost:8080/${service}` });
});

test("with no DATABASE_URL, the cluster uses the compose file's own PostgreSQL and Redis", async () => {
  const of = await environments(["POSTGRES_PASSWORD=secret"]);
  expect(of("keelson-1")).toMatchObject({
    DATABASE_URL: "postgres://keelson@postgres/keelson",
    PGPASSWORD: "secret",
    REDIS_URL: "redis://redis",
  });
  expect(of("postgres").POSTGRES_PASSWORD).toBe("secret");
});
