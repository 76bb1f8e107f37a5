import { Console } from "node:console";
import { PassThrough } from "node:stream";
import { pino } from "pino";
import { expect, test } from "vitest";
import { colyseusLogger } from "../../server/logging/log.ts";
import { redactLog, redactStream } from "../../server/logging/redact.ts";
import { ADMIN_TOKEN, startServer } from "../support/server.ts";

const SETTINGS = {
  databaseUrl: "postgres://game:p%40ss.word(1@db/game",
  redisUrl: "redis://:hunter2@cache",
  adminToken: 'admin"token-1',
  jwtSecret: "a",
};
const JWT = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl";

function capture(settings = SETTINGS) {
  const lines: string[] = [];
  return { lines, log: redactLog(pino({ base: null }, { write: (line) => lines.push(line) }), settings) };
}

test.each([
  ["hunter2", "hunter2"],
  ["p@ss.word(1", "word"],
  [SETTINGS.databaseUrl, "word"],
  [JSON.stringify({ given: SETTINGS.adminToken }), "token-1"],
  [JWT, "c2lnbmF0dXJl"],
  ["amqp://user:unknown-1@queue", "unknown-1"],
  ["Bearer unknown-1", "unknown-1"],
  ["ws://host/room?sessionId=x&_authToken=unknown-1", "unknown-1"],
  ['{"token":"unknown-1"}', "unknown-1"],
  ['timed out, requesting "checkReconnectionToken with args ["unknown-1"]". (2000ms exceeded)', "unknown-1"],
])("%s is masked wherever it is logged", (text, secret) => {
  const { log, lines } = capture();
  const said = `before ${text} after`;
  log.info(said);
  log.info("%s", said);
  log
    .child({ said })
    .child({})
    .warn({ deep: [{ said }] }, "fields");
  log.error(new Error(said));
  log.error({ err: new Error("outer", { cause: new Error(said) }) });
  log.error({ err: new AggregateError([Object.assign(new Error("inner"), { said })]) });
  colyseusLogger(log).error(new Error(said));
  expect(lines).toHaveLength(7);
  for (const line of lines) {
    expect(line).not.toContain(secret);
    expect(line).toMatch(/before .*\[redacted\].* after/);
  }
});

test("a failed command's arguments and fields named for secrets are masked, and the error is left alone", () => {
  const { log, lines } = capture({});
  const err = Object.assign(new TypeError("WRONGPASS"), { command: { name: "auth", args: ["x1"] } });
  log.error({ err, options: { password: "x1", port: 1 }, url: new URL("redis://:x1@cache") }, "failed");
  expect(JSON.parse(lines[0])).toMatchObject({
    err: {
      type: "TypeError",
      message: "WRONGPASS",
      stack: err.stack,
      command: { name: "auth", args: "[redacted]" },
    },
    options: { password: "[redacted]", port: 1 },
    url: "redis://:[redacted]@cache",
  });
  expect(err.command.args).toEqual(["x1"]);
});

test("a secret that is a common word is masked only where it stands alone", () => {
  const { log, lines } = capture({ jwtSecret: "a", databaseUrl: "postgres://keelson:keelson@db/keelson" });
  log.info({ key: "a" }, "a table keelson_worlds, and [ 'keelson' ]");
  expect(JSON.parse(lines[0])).toMatchObject({
    key: "[redacted]",
    msg: "a table keelson_worlds, and [ '[redacted]' ]",
  });
});

test("cycles, throwing getters and levels behave as in any log", () => {
  const { log, lines } = capture();
  const loop = {
    odd: {
      get broken() {
        throw new Error("no");
      },
    },
  };
  log.info(Object.assign(loop, { loop }));
  log.debug("hidden");
  log.level = "debug";
  log.debug("shown");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { loop: "[circular]", odd: "[unreadable]" },
    { msg: "shown" },
  ]);
});

test("what is printed past the log is masked too", () => {
  const stream = new PassThrough();
  redactStream(stream, SETTINGS);
  new Console(stream).error("auth", ["hunter2"]);
  expect(String(stream.read())).toBe("auth [ '[redacted]' ]\n");
});

test("a log that the game gives to the server is masked", async () => {
  const spawned = (entity) => {
    if (entity.prefab === "chair") throw new Error(`the backend refused ${ADMIN_TOKEN}`);
  };
  const server = await startServer({ plugins: [{ name: "leaky", on: { spawned } }] });
  await server.admin("POST", "/harbour/entities", { prefab: "chair", x: 0, z: 0 });
  expect(JSON.stringify(server.logs)).toContain("the backend refused [redacted]");
  expect(JSON.stringify(server.logs)).not.toContain(ADMIN_TOKEN);
});
