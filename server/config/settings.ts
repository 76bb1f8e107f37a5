import { isIP } from "node:net";
import { closest } from "fastest-levenshtein";
import { z } from "zod";
import { TICK_HZ } from "../../shared/time.ts";
import { isWorldPattern } from "../worlds/patterns.ts";
import { InputError } from "./problems.ts";

export type Environment = Record<string, string | undefined>;

export const MAX_WHOLE_SETTING = 1_000_000;
const MAX_PORT = 65_535;
const DAY_SECONDS = 86_400;
const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"] as const;
const PATCH_RATES = Array.from({ length: TICK_HZ }, (_, at) => at + 1).filter((rate) => TICK_HZ % rate === 0);

// No message here may quote a value: a secret can end up under any name by mistake.

const text = z.string().trim();
const word = text.toLowerCase();

function numeric(rule: string, holds: (value: number) => boolean): z.ZodType<number, string> {
  return text
    .refine((value) => /^(\d+|\d*\.\d+)$/.test(value) && holds(Number(value)), `must be ${rule}`)
    .transform(Number);
}

const whole = (min: number, max = MAX_WHOLE_SETTING): z.ZodType<number, string> =>
  numeric(
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && value >= min && value <= max,
  );

const amount = (min: number, max: number): z.ZodType<number, string> =>
  numeric(`a number from ${min} to ${max}`, (value) => value >= min && value <= max);

const url = (...schemes: string[]): z.ZodType<string, string> =>
  text.refine(
    // PostgreSQL's URLs may have a user and no host, for a socket, which the standard parser refuses.
    (value) =>
      schemes.some((scheme) => value.startsWith(scheme)) && URL.canParse(value.replace("@/", "@host/")),
    `must be a URL that starts with ${schemes.join(" or ")}, with any special characters in its password percent-encoded`,
  );

const list = text.transform((entries) =>
  entries
    .split(",")
    .map((entry) => entry.trim())
    .filter(Boolean),
);

const isHost = (host: string): boolean => isIP(host) !== 0 || /^[\w.-]+$/.test(host);

const isPublicAddress = (address: string): boolean =>
  /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?(\/[^\s?#]*)?$/i.test(address) && URL.canParse(`http://${address}`);

function isProxy(entry: string): boolean {
  if (entry === "loopback" || entry === "private") return true;
  const [, address = "", bits = "1"] = /^([^/]+)(?:\/(\d+))?$/.exec(entry) ?? [];
  const version = isIP(address);
  // A range of /0 would trust every client to name its own address.
  return version !== 0 && Number(bits) > 0 && Number(bits) <= (version === 4 ? 32 : 128);
}

const flag = text.pipe(z.stringbool("must be true or false"));

/** To add a setting, add a line with a comment, and run `npm run docs:tables`. `maxPlayers` is read from MAX_PLAYERS. */
const settingsSchema = z.object({
  /** The port that `serve` listens on. With 0, it takes any free port. */
  port: whole(0, MAX_PORT).default(2567),
  /** The address that `serve` listens on. The Docker image sets `0.0.0.0`. */
  host: text
    .refine(isHost, "must be an IP address or a host name, with no scheme or port")
    .default("127.0.0.1"),
  /** The folder in which SQLite keeps the worlds. */
  dataDir: text.default("./data"),
  /**
   * A folder with your own index.html, which `serve` publishes in place of the browser game. The folder must not
   * contain `dataDir`.
   */
  pageDir: text.optional(),
  /** The URL of a PostgreSQL database, which then keeps the worlds in place of SQLite. */
  databaseUrl: url("postgres://", "postgresql://").optional(),
  /**
   * The URL of a Redis server, through which this process joins a cluster. It needs `databaseUrl` and `publicAddress`
   * too.
   */
  redisUrl: url("redis://", "rediss://").optional(),
  /** The `host[:port][/path]` at which clients reach this particular process. */
  publicAddress: text.refine(isPublicAddress, "must be host[:port][/path], with no scheme").optional(),
  /**
   * The token that opens the admin routes and the monitor, which otherwise answer 403. Use at least 16 random
   * characters. A short or placeholder token gets a warning.
   */
  adminToken: z.string().optional(),
  /**
   * The secret with which the game's backend signs its HS256 login tokens. Use at least 32 random characters. A short
   * or placeholder secret gets a warning.
   */
  jwtSecret: z.string().optional(),
  /** The URL of an identity provider's public keys. The server then accepts that provider's login tokens. */
  jwksUrl: url("https://", "http://").optional(),
  /** What a login token's `iss` must be. */
  jwtIssuer: text.optional(),
  /** What a login token's `aud` must be. */
  jwtAudience: text.optional(),
  /** The most players in one world, unless its type has a limit of its own. More are refused as `world_full`. */
  maxPlayers: whole(1).default(2000),
  /** The most worlds that are open at once in one process. More are refused as `too_many_worlds`. */
  maxWorlds: whole(1).default(100),
  /** The most worlds in the database. More are refused as `too_many_worlds`. */
  maxSavedWorlds: whole(1).default(10_000),
  /**
   * The worlds that a client may open, such as `harbour,party-*`, where `*` stands for any text. Others are refused as
   * `unauthorized`. If unset, a client may open any world.
   */
  worlds: list
    .refine(
      (patterns) => patterns.every(isWorldPattern),
      "must be worlds' names, separated by commas, in which * stands for any text",
    )
    .optional(),
  /**
   * The most players that one IP address may have in one world. 0 means no limit. If unset, the limit is three quarters
   * of the world's `maxPlayers`, and 200 at most.
   */
  playersPerAddress: whole(0).optional(),
  /**
   * The most worlds that one IP address may keep open in one process. 0 means no limit. If unset, the limit is half of
   * `maxWorlds`, and 40 at most.
   */
  worldsPerAddress: whole(0).optional(),
  /**
   * The most saved worlds that one IP address may have made. 0 means no limit. If unset, the limit is half of
   * `maxSavedWorlds`, and 500 at most.
   */
  savedWorldsPerAddress: whole(0).optional(),
  /**
   * The least severe level that the default logger writes: `trace`, `debug`, `info`, `warn`, `error`, `fatal` or
   * `silent`.
   */
  logLevel: word.pipe(z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(", ")}`)).default("info"),
  /** How far a player sees, in u. */
  viewRadius: amount(1, 100_000).default(64),
  /** How many patches a client is sent each second. The number must divide 30, the tick rate. */
  patchRate: numeric(`a divisor of ${TICK_HZ}: ${PATCH_RATES.join(", ")}`, (rate) =>
    PATCH_RATES.includes(rate),
  ).default(15),
  /** Whether a process that is short of CPU lowers the patch rate of the clients that allow it, before it slows the game. */
  adaptivePatchRate: flag.default(true),
  /** How long a player whose connection has dropped keeps its place, and can reconnect. */
  graceSeconds: amount(0, DAY_SECONDS).default(30),
  /** The time between saves of a live world. */
  saveIntervalSeconds: amount(0.01, DAY_SECONDS).default(1),
  /** How long a transfer's destination may be unreachable before the transfer fails, and what was sent comes back. */
  transferTimeoutSeconds: amount(0.1, 3600).default(10),
  /**
   * How long the record of a transfer is kept. Within this time, a rollback removes what has since left a world, and
   * delivers again what has since arrived.
   */
  transferRetentionDays: amount(0, 36_500).default(30),
  /**
   * A tick that runs longer than this is stopped and undone, and the plugin function that took the time is shut off. 0
   * turns the timeout off.
   *
   * Code for which no one function is to blame gets four times the timeout. In a cluster, both timeouts are 3 s at
   * most, so that no lease runs out.
   */
  maxTickSeconds: amount(0, DAY_SECONDS).default(2),
  /**
   * The rate limit on join attempts from one IP address to one process. More are refused as `too_many_joins`. 0 means
   * no limit.
   */
  joinsPerMinute: whole(0).default(60),
  /** The rate limit on messages from one client. A client that sends more is closed as `too_fast`. */
  messagesPerSecond: whole(1).default(120),
  /**
   * The proxies whose `X-Forwarded-For` header is believed, with commas between: IP addresses, CIDR ranges, `loopback`
   * or `private`.
   */
  trustedProxies: word
    .pipe(list)
    .refine(
      (entries) => entries.every(isProxy),
      'must be IP addresses, CIDR ranges, "loopback" or "private", separated by commas',
    )
    .default([]),
  /** Whether players may join without logging in. If not, guests are refused as `unauthorized`. */
  allowGuests: flag.default(true),
});

/**
 * The settings of a server, with defaults filled in. Each is also an environment variable: `maxPlayers` is MAX_PLAYERS.
 * A bad value is refused at start-up, with an error that names the setting.
 */
export type Settings = z.output<typeof settingsSchema>;

/** Settings as code gives them. `worlds` may also be text with commas, as in the environment. */
export type SettingOptions = Partial<Omit<Settings, "worlds">> & {
  /** The worlds that a client may open, as an array or as text with commas. `*` stands for any text. */
  worlds?: string | readonly string[] | undefined;
};

export const DEFAULT_SETTINGS: Readonly<Settings> = settingsSchema.parse({});

const variableOf = (key: string): string => key.replace(/[A-Z]/g, "_$&").toUpperCase();

/** The environment variable of each setting. */
export const VARIABLES = Object.keys(settingsSchema.shape).map(variableOf);

export const isSet = (value: string | undefined): value is string =>
  value !== undefined && value.trim() !== "";

/** A value of each kind of setting that is not text, and has no default to tell its kind by. */
const SAMPLES: Partial<Settings> = {
  worlds: [],
  playersPerAddress: 0,
  worldsPerAddress: 0,
  savedWorldsPerAddress: 0,
};

/** An option in code as the environment would spell it, so that both pass the same checks. */
function asEnvValue(key: string, value: unknown): string {
  const usual: unknown = { ...SAMPLES, ...DEFAULT_SETTINGS }[key as keyof Settings] ?? "";
  if (key === "worlds" && typeof value === "string") return value;
  if (!Array.isArray(usual) && typeof value === typeof usual) return String(value);
  // The last comma keeps an empty array from counting as unset.
  if (Array.isArray(usual) && Array.isArray(value)) return `${value.join(",")},`;
  throw new InputError(
    `The option ${key} must be ${Array.isArray(usual) ? "an array" : `a ${typeof usual}`}`,
  );
}

/** The settings that an environment gives, with any options from code in their place. An empty value counts as unset. */
export function readSettings(
  env: Readonly<Environment>,
  options: SettingOptions = {},
  otherOptions: readonly string[] = [],
): Settings {
  const keys = Object.keys(settingsSchema.shape);
  const values = new Map(keys.map((key) => [key, env[variableOf(key)]]));
  const inCode = new Set<string>();
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!values.has(key))
      throw new InputError(
        `There is no option ${key}. Did you mean ${closest(key, [...keys, ...otherOptions])}?`,
      );
    values.set(key, asEnvValue(key, value));
    inCode.add(key);
  }
  const nameOf = (key: string): string => (inCode.has(key) ? `The option ${key}` : variableOf(key));

  const result = settingsSchema.safeParse(
    Object.fromEntries([...values].filter(([, value]) => isSet(value))),
  );
  if (!result.success) {
    const faults = result.error.issues.map(({ path, message }) => `${nameOf(String(path[0]))} ${message}`);
    throw new InputError(faults.join(" | "));
  }
  const missing = ["databaseUrl", "publicAddress"].filter((key) => !isSet(values.get(key)));
  if (result.data.redisUrl !== undefined && missing.length > 0) {
    const needs = missing.map((key) => (inCode.has("redisUrl") ? key : variableOf(key))).join(" and ");
    throw new InputError(
      `${nameOf("redisUrl")} needs ${needs}: several servers must share one database, and each needs an address of its own`,
    );
  }
  return result.data;
}
