import { createHmac } from "node:crypto";
import type { Server as HttpServer } from "node:http";
import type { Server } from "colyseus";
import { Router } from "express";
import type { Logger } from "pino";
import { ROOM_NAME } from "../../shared/protocol.ts";
import { InputError } from "../config/problems.ts";
import { readSettings, type SettingOptions } from "../config/settings.ts";
import { warningsAbout } from "../config/warnings.ts";
import { Watchdog } from "../host/faults/watchdog.ts";
import { Budget } from "../host/scheduling/budget.ts";
import { PLUGINS_SHARE } from "../host/scheduling/pace.ts";
import { answerErrors } from "../http/errors.ts";
import { gameRoutes, type Routes } from "../http/game-routes.ts";
import { installInterceptor } from "../http/interceptor.ts";
import { pageRoutes } from "../http/page.ts";
import { routes } from "../http/routes.ts";
import { createLog } from "../logging/log.ts";
import { redactLog } from "../logging/redact.ts";
import { BanList } from "../room/auth/ban-list.ts";
import { type Authenticate, Authenticator, whyNoAccount } from "../room/auth/identity.ts";
import { Tokens } from "../room/auth/tokens.ts";
import { commandSender, type SendCommand } from "../room/backend/commands.ts";
import type { OnReport } from "../room/backend/report-sender.ts";
import { keepDelivering } from "../room/backend/undelivered.ts";
import { FaultLog } from "../room/fault-log.ts";
import { bytesOf } from "../room/limits/capacity.ts";
import { CrashBackoff } from "../room/limits/crash-backoff.ts";
import { MemoryBudget } from "../room/limits/memory.ts";
import { Meter } from "../room/meter.ts";
import { Overload } from "../room/overload.ts";
import type { Runtime } from "../room/runtime.ts";
import { Ticker } from "../room/ticker.ts";
import { watchedOption } from "../room/watched-option.ts";
import { bindWorldRoom, type WorldRoom } from "../room/world-room.ts";
import { Directory } from "../room/worlds/directory.ts";
import { isClustered } from "../room/worlds/live-world.ts";
import type { Placement } from "../room/worlds/placement.ts";
import { keepListed } from "../room/worlds/relisting.ts";
import { isMapName } from "../sim/maps/built-in.ts";
import { createWorld, type Simulation, type WorldOptions } from "../sim/simulation.ts";
import { openStore, renewalsDone } from "../store/index.ts";
import { warningsOfGates } from "../worlds/gate-warnings.ts";
import { blamingType, type WorldTypeOptions, WorldTypes } from "../worlds/types.ts";
import { checkSameColyseus, warnOfUntestedColyseus } from "./colyseus-versions.ts";
import { refuseSharedPort } from "./transport.ts";

/** How soon a ban that another process made puts a player out of this one's worlds. */
const BAN_POLL_MS = 500;

/** Several stalls in a row could outlast a lease, so after each the process waits up to this long for its renewals. */
const RENEWAL_WAIT_MS = 1000;

/** The options that are no settings, which an error about a misspelt option may also suggest. */
const OTHER_OPTIONS =
  "map seed plugins without tuning worldTypes authenticate onReport routes log record".split(" ");

/** The options that only `serve` can act on, with what a game that mounts Keelson does instead. */
const SET_ON_THE_SERVER = {
  port: "it to your server's listen()",
  host: "it to your server's listen()",
  publicAddress: "it to new Server()",
  redisUrl: "new Server() a RedisPresence and a RedisDriver",
};

/**
 * The options of `serve` and `mount`. Each of the `Settings` may be given here, and is otherwise read from the
 * environment, but not from `.env`. An empty string unsets one. An unknown option or a bad value is refused at start-up.
 */
export interface KeelsonOptions extends Omit<WorldOptions, "name">, SettingOptions {
  /**
   * The settings of the worlds whose names match a pattern, in which `*` stands for any text. The first match wins, and any
   * other world gets the top-level settings. There may be 64 types. Give every process of a cluster the same ones.
   *
   * @example
   * worldTypes: {
   *   "dock-*": { map: "dock.tmx", maxPlayers: 4 },
   *   "sea-*": { map: "sea.tmx", tuning: { boat: { speedCap: 8 } }, maxPlayers: 24, quickMatch: true },
   * }
   */
  worldTypes?: Readonly<Record<string, WorldTypeOptions>>;
  /** The game's own check of each login, tried before the built-in tokens. */
  authenticate?: Authenticate;
  /** Takes each report of each world, once it is saved: in order, and at least once. With none, reports wait for the admin API. */
  onReport?: OnReport;
  /** The game's own HTTP routes: a function that adds them, or an Express router. */
  routes?: Routes | Pick<Router, "stack">;
  /**
   * A pino logger to write to. The default writes to standard output at `logLevel`.
   *
   * Keelson masks secrets before it logs anything:
   * - `adminToken`, `jwtSecret`, and the passwords of `databaseUrl` and `redisUrl`
   * - any JWT, any bearer token, and any password in a URL
   * - the arguments of a failed Redis command
   * - fields whose names end in `token`, `secret` or `password`
   *
   * A secret of under six characters, or of up to eight lower-case letters, could be an ordinary word. Such a secret is
   * masked only as a whole value, in quotes, or in one of the places above. `keelson serve` also masks what libraries
   * and plugins print by themselves.
   */
  log?: Logger;
  /** A folder to record each world's commands into, for `keelson replay`. */
  record?: string;
}

/** Keelson within a game's own Colyseus server, as `mount` returns it. */
export interface Mounted {
  /** `/healthz`, `/readyz`, `/metrics`, `/tiles`, `/admin`, the option `routes` and any page in `pageDir`, for the game's Express app. */
  routes: Router;
  /** Sends a plugin's command to a world, on whichever process has it. Call it once the game's server is listening. */
  command: SendCommand;
  /**
   * Saves and closes every world, and then the database. Rejects if a world could not be saved. The game's own rooms
   * play on. You may call this before or after Colyseus's shutdown, since both wait for the saves.
   */
  close(): Promise<void>;
}

/** @internal Checks the options, and opens what worlds share. */
export async function createRuntime(options: KeelsonOptions): Promise<Runtime> {
  const { map, seed, plugins, without, tuning, worldTypes: types, ...serverOptions } = options;
  const { authenticate, onReport, routes: _routes, log: givenLog, record, ...given } = serverOptions;
  const settings = readSettings(process.env, given, OTHER_OPTIONS);
  const fault = whyInvalid(options);
  if (fault) throw new InputError(`The option ${fault}`);
  const log = redactLog(givenLog ?? createLog(settings.logLevel), settings);
  for (const warning of warningsAbout(settings)) log.warn(warning);
  warnOfUntestedColyseus(log);
  const worldOptions = { map, seed, plugins, without, tuning };
  // A name clash or a bad map should stop start-up, and not the first join.
  const trial = trialWorld(worldOptions);
  for (const warning of trial.registry.warnings) log.warn(warning);
  const worldTypes = new WorldTypes({ ...worldOptions, worldTypes: types, maxPlayers: settings.maxPlayers });
  for (const warning of worldTypes.warnings) log.warn(warning);
  const newWorldSaveBytes = new Map(
    worldTypes.all.map((type) => {
      const world =
        type === worldTypes.topLevel
          ? trial
          : blamingType(type, () => trialWorld(worldTypes.optionsOf(type)));
      return [type.pattern, world.save().length];
    }),
  );

  for (const warning of warningsOfGates(worldTypes, trial.registry.nameOf("prefab", "keelson:gate")))
    log.warn(warning);

  const store = await openStore({ dataDir: settings.dataDir, databaseUrl: settings.databaseUrl, log });
  const rooms = new Map<string, WorldRoom>();
  const bans = new BanList(store.bans, log, () => {
    for (const room of rooms.values()) room.kickBanned();
  });
  const [generated] = await Promise.all([store.secret(), bans.load()]).catch(async (error: unknown) => {
    await store.close();
    throw error;
  });
  const tokens = new Tokens(settings, generated, log);
  const meter = new Meter();
  const faults = new FaultLog(log, meter);
  const watchdog = new Watchdog(settings.maxTickSeconds, log);
  watchdog.onSlow = (spent) => faults.slow(spent);
  watchdog.isClustered = () => isClustered({ settings });
  watchdog.afterStall = () => renewalsDone(RENEWAL_WAIT_MS);
  trial.registry.clock = watchdog.stopwatch;
  const authenticator = new Authenticator({
    tokens,
    allowGuests: settings.allowGuests,
    authenticate:
      authenticate && watchedOption({ watchdog, faults }, "authenticate", authenticate, whyNoAccount),
  });
  return {
    settings,
    worldTypes,
    registry: trial.registry,
    onReport: onReport && watchedOption({ watchdog, faults }, "onReport", onReport),
    newWorldSaveBytes,
    store,
    authenticator,
    bans,
    hashAddress: (address) =>
      createHmac("sha256", generated).update(`address ${address}`).digest("base64url"),
    memory: new MemoryBudget(() => bytesOf([...rooms.values()].filter(({ live }) => live))),
    log,
    meter,
    recordTo: record,
    rooms,
    closedUnsaved: new Set(),
    crashes: new CrashBackoff(),
    ticker: new Ticker(),
    overload: new Overload(settings, log),
    watchdog,
    commandsBudget: new Budget(() => performance.now()),
    pluginsBudget: new Budget(() => performance.now(), PLUGINS_SHARE),
    closing: false,
    outage: () => undefined,
  };
}

/** What is wrong with the options that are not settings. JavaScript has no types to catch it. */
function whyInvalid(options: KeelsonOptions): string | undefined {
  const { map, seed = 0, plugins = [], authenticate, onReport, log, record = "" } = options;
  if (
    map !== undefined &&
    typeof map !== "function" &&
    !(typeof map === "string" ? isMapName(map) : map?.terrain)
  )
    return "map must be archipelago, open-sea, or the map that loadMap returns";
  if (!Number.isSafeInteger(seed)) return "seed must be a whole number";
  if (!Array.isArray(plugins)) return "plugins must be an array";
  if (authenticate !== undefined && typeof authenticate !== "function")
    return "authenticate must be a function";
  if (onReport !== undefined && typeof onReport !== "function") return "onReport must be a function";
  if (options.routes !== undefined && typeof options.routes !== "function")
    return "routes must be a function or an Express router";
  if (log !== undefined && typeof log?.child !== "function") return "log must be a pino logger";
  return typeof record === "string" ? undefined : "record must be a folder's path";
}

/** @internal */
export function attach(server: Server, runtime: Runtime, placement?: Placement): Mounted {
  const directory = new Directory(runtime, placement);
  server
    .define(ROOM_NAME, bindWorldRoom(runtime, directory))
    .filterBy(["world"] as never)
    .on("create", (room) => (room as WorldRoom).onListed());
  // biome-ignore lint/complexity/useLiteralKeys: it is protected, and the only way to wait for a default transport
  void server["_onTransportReady"].then(
    ({ server: http }) => {
      if (http) refuseSharedPort(http as HttpServer);
      if (http) installInterceptor(http, runtime);
      else runtime.log.warn("This transport has no Node HTTP server, so join attempts are not limited");
    },
    // With no transport, the game's own `listen` fails and says why.
    () => undefined,
  );
  const stopListing = keepListed(runtime);
  const stopDelivering = keepDelivering(runtime, directory);
  const banPoll = setInterval(() => runtime.rooms.size > 0 && runtime.bans.refresh(), BAN_POLL_MS).unref();
  runtime.memory.watch();

  // The room stays defined, and refuses joins: Colyseus throws if a client leaves a room whose name it has lost.
  async function close(): Promise<void> {
    runtime.closing = true;
    placement?.close();
    stopListing();
    stopDelivering();
    clearInterval(banPoll);
    runtime.memory.close();
    await Promise.all([...runtime.rooms.values()].map((room) => room.close()));
    await Promise.all([runtime.store.close(), runtime.watchdog.close()]);
    const unsaved = [...runtime.closedUnsaved].join(", ");
    if (unsaved) throw new Error(`These worlds closed without their last save: ${unsaved}`);
  }
  let closed: Promise<void> | undefined;
  return {
    routes: routes(runtime, directory),
    command: commandSender(runtime, directory),
    close() {
      closed ??= close();
      return closed;
    },
  };
}

/**
 * Adds the room `world` to a Colyseus server, beside the game's own rooms. Call it before `listen`. It handles no
 * signals, so call `close` when the server shuts down.
 *
 * - The port, transport, presence, driver and public address belong to your server. `mount` logs a warning if it is
 *   given `port`, `host`, `redisUrl` or `publicAddress`.
 * - If several processes share a presence, give Keelson a `databaseUrl`. Your server then places worlds as it places
 *   its other rooms: by their count, unless it has a `selectProcessIdToCreateRoom`.
 * - Keelson answers the matchmaking calls for its worlds before your routes and middleware see them.
 * - Calls for your own rooms are left alone. The exception is a call by id for a room on another process, which counts
 *   as a join attempt.
 * - The limits on joins and on slow readers, the shares of addresses, and bans of addresses all need Colyseus's default
 *   WebSocket transport.
 *
 * @throws If an option or a setting is bad, a world cannot be made from the map and plugins, the database cannot be
 * opened, or `server` comes from another copy of Colyseus.
 */
export async function mount(server: Server, options: KeelsonOptions = {}): Promise<Mounted> {
  checkSameColyseus(server);
  const runtime = await createRuntime(options);
  for (const [option, place] of Object.entries(SET_ON_THE_SERVER)) {
    const given = options[option as keyof typeof SET_ON_THE_SERVER] ?? "";
    if (given !== "") runtime.log.warn(`mount cannot set ${option} on your server: give ${place}`);
  }
  try {
    // The browser game is left out, since the game's app has its own page at the root.
    const page = runtime.settings.pageDir === undefined ? [] : [pageRoutes(runtime.settings)];
    const own = await gameRoutes(options.routes);
    const mounted = attach(server, runtime);
    own.connect(mounted.command);
    return {
      ...mounted,
      routes: Router().use(mounted.routes, Router().use(own.router, answerErrors(runtime.log)), ...page),
    };
  } catch (error) {
    await runtime.store.close();
    throw error;
  }
}

/** @internal A new world, as a server would make it. Throws if no server could run it. */
export function trialWorld(worlds: WorldOptions): Simulation {
  const trial = createWorld(worlds);
  if (!trial.hasPlugin("players"))
    throw new InputError(
      'without: a server needs the mechanic "players", and so "walking", "platforms" and "vitals"',
    );
  return trial;
}
