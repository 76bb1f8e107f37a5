import { dirname } from "node:path";
import { expect, test } from "vitest";
import { loadEnvFile } from "../../server/config/env-file.ts";
import { InputError } from "../../server/config/problems.ts";
import { DEFAULT_SETTINGS, readSettings } from "../../server/config/settings.ts";
import { SAVED_FORMS, scratch } from "./scratch.ts";

test("an empty environment gives the defaults, and so do empty values", () => {
  expect(readSettings({ PORT: "", ADMIN_TOKEN: "", HOST: " ", OTHER: "1" })).toEqual(DEFAULT_SETTINGS);
  expect(DEFAULT_SETTINGS).toMatchObject({
    port: 2567,
    host: "127.0.0.1",
    patchRate: 15,
    adaptivePatchRate: true,
    trustedProxies: [],
    allowGuests: true,
  });
});

test("settings are read from their variables", () => {
  const settings = readSettings({
    PORT: "0",
    HOST: "::",
    DATABASE_URL: "postgres://keelson@/game?host=/run/postgresql",
    REDIS_URL: "redis://cache:6379",
    PUBLIC_ADDRESS: "game.example:443/one",
    JWT_SECRET: "x",
    LOG_LEVEL: "DEBUG",
    PATCH_RATE: "10 ",
    ADAPTIVE_PATCH_RATE: "false",
    SAVE_INTERVAL_SECONDS: "0.5",
    JOINS_PER_MINUTE: "0",
    TRUSTED_PROXIES: "loopback, 10.0.0.0/8, fd00::/8,",
    ALLOW_GUESTS: "False",
  });
  expect(settings).toMatchObject({
    port: 0,
    host: "::",
    publicAddress: "game.example:443/one",
    jwtSecret: "x",
    logLevel: "debug",
    patchRate: 10,
    adaptivePatchRate: false,
    saveIntervalSeconds: 0.5,
    joinsPerMinute: 0,
    trustedProxies: ["loopback", "10.0.0.0/8", "fd00::/8"],
    allowGuests: false,
  });
});

test.each([
  ["PORT", "65536", "a whole number from 0 to 65535"],
  ["PORT", "0x50", "a whole number"],
  ["MAX_PLAYERS", "1.5", "a whole number"],
  ["MAX_WORLDS", "0", "a whole number from 1"],
  ["HOST", "localhost:80", "an IP address or a host name"],
  ["PATCH_RATE", "20", "a divisor of 30"],
  ["LOG_LEVEL", "loud", "one of trace, debug"],
  ["PUBLIC_ADDRESS", "https://game.example", "host[:port][/path]"],
  ["PUBLIC_ADDRESS", "game.example:99999", "host[:port][/path]"],
  ["TRUSTED_PROXIES", "10.0.0.0/33", "IP addresses"],
  ["ADAPTIVE_PATCH_RATE", "7.5", "true or false"],
  ["ALLOW_GUESTS", "maybe", "true or false"],
])("%s=%s is refused", (name, value, rule) => {
  expect(() => readSettings({ [name]: value })).toThrow(`${name} must be ${rule}`);
});

test.each(["DATABASE_URL", "REDIS_URL", "PORT", "HOST", "LOG_LEVEL", "ALLOW_GUESTS"])(
  "a refusal of %s does not repeat its value",
  (name) => {
    const read = () => readSettings({ [name]: "mysql://root:hunter2@db/game" });
    expect(read).toThrow(name);
    expect(read).not.toThrow("hunter2");
  },
);

test("Redis needs a shared database and a public address", () => {
  const env = { REDIS_URL: "redis://cache" };
  expect(() => readSettings(env)).toThrow("REDIS_URL needs DATABASE_URL and PUBLIC_ADDRESS");
  expect(() => readSettings({ ...env, DATABASE_URL: "postgres://db/game" })).toThrow("needs PUBLIC_ADDRESS");
});

test.each(SAVED_FORMS)("a .env file in %s fills what the environment leaves unset", (_, save) => {
  const file = save('PORT=3000\n# note\nHOST=0.0.0.0\nexport ADMIN_TOKEN="é #1"\nJWT_SECRET=\n');
  const env = loadEnvFile(dirname(scratch({ ".env": file })), { PORT: "", HOST: "::1" });
  expect(env).toEqual({ PORT: "3000", HOST: "::1", ADMIN_TOKEN: "é #1" });
});

test.each([
  "DATABASE_URL postgres://db/game",
  "DATABASE_URL:postgres://db/game",
  "set DATABASE_URL=postgres://db/game",
  '$env:DATABASE_URL = "postgres://db/game"',
])("the .env line `%s` is refused by number, without its value", (line) => {
  const path = scratch({ ".env": `PORT=3000\r\n${line}\r\n` });
  expect(() => loadEnvFile(dirname(path), {})).toThrow(
    new InputError(`${path}: line 2 cannot be read; write it as DATABASE_URL=value`),
  );
});

test("lines of a .env file that are for other programs are left alone", () => {
  const file = "not a setting\nHOST\nDATA_DIR # passed through\nPORT.other=1\nPORT = 3000\n";
  expect(loadEnvFile(dirname(scratch({ ".env": file })), {})).toEqual({ "PORT.other": "1", PORT: "3000" });
});

test("a .env file is optional, and a folder of that name is not one", () => {
  expect(loadEnvFile(scratch({}), { PORT: "1" })).toEqual({ PORT: "1" });
  expect(loadEnvFile(dirname(scratch({ readme: "", ".env/pyvenv.cfg": "" })), {})).toEqual({});
});

test("options in code take the place of variables, and pass the same checks", () => {
  const env = { PORT: "nonsense", ADMIN_TOKEN: "secret", MAX_WORLDS: "7" };
  expect(readSettings(env, { port: 0, adminToken: "", maxWorlds: undefined })).toEqual({
    ...DEFAULT_SETTINGS,
    port: 0,
    maxWorlds: 7,
  });
  expect(readSettings({}, DEFAULT_SETTINGS)).toEqual(DEFAULT_SETTINGS);
});

test.each([
  [{ maxPlayers: Number.NaN }, "The option maxPlayers must be a whole number"],
  [{ patchRate: 7 }, "The option patchRate must be a divisor"],
  [{ port: "80" }, "The option port must be a number"],
  [{ trustedProxies: "loopback" }, "The option trustedProxies must be an array"],
  [{ trustedProxies: ["0.0.0.0/0"] }, "The option trustedProxies must be IP addresses"],
  [{ redisUrl: "redis://cache" }, "The option redisUrl needs databaseUrl and publicAddress"],
  [{ maxPlayer: 5 }, "There is no option maxPlayer. Did you mean maxPlayers?"],
])("the options %o are refused", (options, message) => {
  expect(() => readSettings({}, options as never)).toThrow(message);
});
