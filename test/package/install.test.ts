import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { SOAK } from "../support/soak.ts";
import { install, keelson, ROOT, run, scratch, serveIn, sharing } from "./project.ts";
import { expectToCompile } from "./typecheck.ts";

const dir = scratch();
afterAll(() => rmSync(dir, { recursive: true, force: true }));

/** A repository of the work tree as it is now, so that what is not yet committed is tested too. */
async function gitUrl() {
  const repository = join(dir, "repository");
  mkdirSync(repository);
  const files = (
    await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
  ).split("\0");
  for (const file of files)
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  await run(repository, "git", "init", "--quiet");
  await run(repository, "git", "add", "--all");
  await run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--quiet",
    "-m",
    "Test",
  );
  return `git+${pathToFileURL(repository)}`;
}

const USES_TYPES = `
import { type RunningServer, serve } from "keelson";
import { connect, type Game } from "keelson/client";
import { createWorld, type Entity, fieldsOf, startLowering } from "keelson/sim";
import carousel from "./carousel.ts";

export async function play(game: Game) {
  await game.act("start_ride", { target: 1 });
  game.on("ride_over", (entity, { riders }) => riders.toFixed() + entity.fields.rides?.toFixed());
  // @ts-expect-error
  await game.act("start_ride", { x: 1 });
  // @ts-expect-error
  game.on("no_such_event", () => {});
  // @ts-expect-error
  createWorld().registry;
}
export function work(winch: Entity) {
  const refusal = startLowering(winch);
  // @ts-expect-error
  refusal?.toFixed();
  // @ts-expect-error
  fieldsOf(winch).get("winchMotion")?.toFixed();
  return refusal === "burnt" && fieldsOf(winch).get("winchLine")?.toFixed();
}
export const start = (): Promise<RunningServer> => serve({ plugins: [carousel], port: 0 });
console.log(typeof serve, typeof connect, createWorld({ plugins: [carousel] }).spawn("carousel", { x: 0, z: 0 }).radius);
`;

const dependencyOf = (game: string) =>
  JSON.parse(readFileSync(join(game, "package.json"), "utf8")).dependencies.keelson.replace(
    /^file:|#\w{40}$/,
    "",
  );

async function expectToWork(game: string) {
  await run(game, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund");
  expect(await run(game, "npm", "test")).toMatch(/pass 1\b/);
}

// It installs the package twice more.
test.runIf(SOAK)(
  "keelson init from a checkout makes a game that works, and so does a copy that has no known origin",
  async () => {
    const init = (from: string, game: string) =>
      run(dir, "node", join(from, "dist/server/cli/main.js"), "init", game);
    const [game, vendored] = [join(dir, "folder/game"), join(dir, "vendored/game")];
    await init(ROOT, game);
    expect(resolve(dependencyOf(game))).toBe(resolve(ROOT));
    await expectToWork(game);
    rmSync(join(game, "node_modules/.package-lock.json"), { force: true });
    await init(join(game, "node_modules/keelson"), vendored);
    expect(existsSync(join(vendored, "vendor/keelson/package.json"))).toBe(true);
    await expectToWork(vendored);
  },
);

const SOURCES = {
  tarball: async () => [inject("tarball"), sharing(inject("installed"), join(dir, "tarball"))],
  async git() {
    const url = await gitUrl();
    return [url, await install(join(dir, "git"), url)];
  },
};

// To install from git, npm installs, builds and packs a clone, which is how .ci/run makes the tarball.
describe.each(SOAK ? ["tarball", "git"] : ["tarball"])("installed from a %s", (kind) => {
  let project: string;
  let origin: string;
  beforeAll(async () => {
    [origin, project] = await SOURCES[kind]();
  }, 900_000);

  test("the package has the site of the manual", () => {
    expect(readFileSync(join(project, "node_modules/keelson/site/index.html"), "utf8")).toContain("Concepts");
  });

  test("keelson serve gives the world and the game, and keelson bots plays in it", async () => {
    const server = await serveIn(project, keelson(project));
    onTestFinished(async () => void (await server.stop()));
    const page = await (await fetch(server.url)).text();
    const script = await fetch(new URL(/<script[^>]*src="([^"]+)"/.exec(page)![1]!, server.url));
    expect([script.status, script.headers.get("content-type")]).toEqual([
      200,
      expect.stringContaining("javascript"),
    ]);

    const report = await run(
      project,
      keelson(project),
      "bots",
      "--url",
      server.url,
      "--bots",
      "4",
      "--seconds",
      SOAK ? "5" : "1",
      "--json",
    );
    expect(JSON.parse(report)).toBeTypeOf("object");
    expect(await server.stop()).toBe(0);
    const logs = server.lines.map((line) => JSON.parse(line));
    expect(logs.map(({ msg }) => msg)).toEqual(
      expect.arrayContaining(["World created", "World saved and closed"]),
    );
    expect(logs.filter(({ level }) => level >= 40)).toEqual([]);
  });

  test("the three entry points import with their types, and a plugin's types reach the client", async () => {
    cpSync(join(project, "node_modules/keelson/examples/carousel.ts"), join(project, "carousel.ts"));
    writeFileSync(join(project, "game.ts"), USES_TYPES);
    expectToCompile(project, "game.ts");
    expect(await run(project, join(ROOT, "node_modules/.bin/tsx"), "game.ts")).toBe("function function 4\n");
  });

  test("a program written against 0.1.0 passes the type checker, and prints what it did there", async () => {
    cpSync(join(ROOT, "test/fixtures/programs/program-0.1.0.ts"), join(project, "released.ts"));
    expectToCompile(project, "released.ts");
    expect(await run(project, join(ROOT, "node_modules/.bin/tsx"), "released.ts")).toBe(
      "anchorLine 0 0\nlowering\nraising\nup 6 true\ndamaged\n",
    );
  });

  test("a program written against 9dba031 passes the type checker, and prints what it did there", async () => {
    const fixture = join(ROOT, "test/fixtures/programs/program-9dba031");
    cpSync(`${fixture}.ts`, join(project, "belfry.ts"));
    expectToCompile(project, "belfry.ts");
    const printed = await run(project, join(ROOT, "node_modules/.bin/tsx"), "belfry.ts");
    expect(printed).toBe(readFileSync(`${fixture}.txt`, "utf8"));
  });

  test("keelson init makes a game that depends on the same source", async () => {
    await run(project, keelson(project), "init", `../${kind}-games/game`);
    const game = join(dir, `${kind}-games/game`);
    expect(dependencyOf(game)).toBe(origin);
    // Outside a soak the package is not installed again, and the game borrows this repository's packages.
    if (SOAK) return expectToWork(game);
    symlinkSync(join(ROOT, "node_modules"), join(game, "../node_modules"));
    cpSync(join(project, "node_modules/keelson"), join(game, "node_modules/keelson"), { recursive: true });
    expect(await run(game, "npm", "test")).toMatch(/pass 1\b/);
  });

  test("a browser bundle of the client holds no server code", async () => {
    writeFileSync(join(project, "browser.js"), 'export * from "keelson/client";');
    const lib = { entry: join(project, "browser.js"), formats: ["es" as const] };
    const [bundle] = (await build({
      root: project,
      configFile: false,
      logLevel: "error",
      build: { write: false, lib },
    })) as never[];
    const modules: string[] = bundle!.output.flatMap((chunk) => chunk.moduleIds ?? []);
    expect(modules.some((id) => id.endsWith("client-sdk/game.js"))).toBe(true);
    expect(
      modules.filter((id) =>
        /dist\/(server|loadtest)\/|@colyseus\/core|\/(express|pino|zod)\/|node:/.test(id),
      ),
    ).toEqual([]);
  });
});

test("api/ lists the public API, the wire schema and the command line as they are", async () => {
  await expect(run(ROOT, "node", "scripts/api.mjs", "--check")).resolves.toBe("");
});

test("one command generates the C# schema classes", async () => {
  await run(ROOT, "npm", "run", "codegen");
  const folder = join(ROOT, "generated/csharp");
  expect(readdirSync(folder).sort()).toEqual(["EntityState.cs", "MoveInput.cs", "WorldState.cs"]);
  expect(readFileSync(join(folder, "EntityState.cs"), "utf8")).toMatch(/QuantizeMin = -32.*\n.*deckX/);
});
