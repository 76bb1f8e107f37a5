import { Room } from "@colyseus/core";
import express from "express";
import { createWorld } from "keelson/sim";
import { expect, test, vi } from "vitest";
import { DEFAULT_SETTINGS } from "../../server/config/settings.ts";
import { COMMANDS_SHARE } from "../../server/host/scheduling/budget.ts";
import { shareOf } from "../../server/room/limits/shares.ts";
import { CLOSE_CODES, JOIN_REFUSALS, WORLD_NAME } from "../../shared/protocol.ts";
import { readPage } from "../support/manual.ts";
import { startServer } from "../support/server.ts";

// The pages on routes and limits are written by hand, so these tests hold them to the code.

const HTTP = readPage("docs/reference/http.md");
const LIMITS = readPage("docs/reference/limits.md");

/** The rows of every table whose first heading is `heading`, each as a list of cells. */
const rowsOf = (page, heading) =>
  page
    .split("\n\n")
    .filter((block) => block.startsWith(`| ${heading} |`))
    .flatMap((table) => table.trim().split("\n").slice(2))
    .map((row) => row.slice(2).split(" | "));

const quotedIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, name]) => name);
const listed = (heading) => rowsOf(HTTP, heading).flatMap(([first]) => quotedIn(first));

const routesOf = (router, prefix = "") =>
  router.listRoutes().flatMap(({ path, methods, router: inner }) => {
    const whole = `${prefix}${path}`.replace(/\/$/, "").replace("*", ":");
    return inner ? routesOf(inner, whole) : methods.map((method) => `${method} ${whole || "/"}`);
  });

test("the routes listed are exactly the server's", async () => {
  const handle = vi.spyOn(express.application, "handle");
  const { url } = await startServer();
  await fetch(`${url}/healthz`);
  const routes = routesOf(handle.mock.contexts[0].router).filter((route) => !route.startsWith("HEAD "));
  expect(listed("Route").sort()).toEqual(routes.sort());
});

test("the metrics listed are exactly the server's", async () => {
  const { url } = await startServer();
  const series = (await (await fetch(`${url}/metrics`)).text()).match(/(?<=^# TYPE )\w+/gm);
  expect(listed("Series").sort()).toEqual(series.sort());
});

const UNITS = { "%": 0.01, KiB: 2 ** 10, MiB: 2 ** 20, s: 1000 };

/** The numbers in a cell. Times are in ms, sizes in bytes, and percentages are fractions. */
const numbersIn = (cell) =>
  [...cell.matchAll(/(\d[\d,]*(?:\.\d+)?) ?(%|KiB|MiB|s\b)?/g)].map(
    ([, digits, unit]) => Number(digits.replaceAll(",", "")) * (UNITS[unit] ?? 1),
  );

const inMs = (name, value) => (name.endsWith("_SECONDS") ? value * 1000 : value);

/** Most limits are private to their module, so their values are read from its source. */
function constant(file, name) {
  const [, expression] = new RegExp(`const ${name} = (.+);`).exec(readPage(`${file}.ts`));
  return inMs(name, new Function(`return ${expression}`)());
}

const constantsOf = (file) => (name) => constant(`server/${file}`, name);
const identity = constantsOf("room/auth/identity");
const transport = constantsOf("room/clients/client-transport");
const memory = constantsOf("room/limits/memory");
const budget = constantsOf("host/scheduling/budget");
const watchdog = constantsOf("host/faults/watchdog");
const overload = constantsOf("room/overload");
const windows = (name) => overload(name) * overload("WINDOW_MS");

/** A default share, as a part of a small limit and as the cap on a huge one. */
const share = (name) =>
  [20, 1e6].map((limit) => {
    const settings = { ...DEFAULT_SETTINGS, maxPlayers: limit, maxWorlds: limit, maxSavedWorlds: limit };
    return shareOf(settings, name, { address: "192.0.2.1" }) / (limit === 20 ? limit : 1);
  });

const longestWorldName = Array.from({ length: 999 }, (_, length) => "a".repeat(length)).findLastIndex(
  (name) => WORLD_NAME.test(name),
);
const seatReservationMs = new Room().seatReservationTimeout * 1000;

/** The values of the rows that do not simply give the default of a setting or of a tuning value. */
const FIXED = {
  "Addresses remembered": constant("server/http/join-limiter", "MAX_ADDRESSES"),
  "A join's body": constant("server/http/matchmaking", "MAX_JOIN_BODY_BYTES"),
  "A world's name": longestWorldName,
  "A player's name": constant("shared/protocol", "MAX_NAME_LENGTH"),
  "Time to answer a join": constant("server/http/matchmaking", "ANSWER_MS"),
  "Time to use a Colyseus seat reservation": seatReservationMs,
  "A token": identity("MAX_TOKEN_LENGTH"),
  "An account's id": identity("MAX_ID_LENGTH"),
  "A login's `data`": constant("server/sim/mechanics/players/player", "MAX_LOGIN_DATA_LENGTH"),
  "World types": constant("server/worlds/type-schema", "MAX_WORLD_TYPES"),
  "Clock skew": constant("server/room/auth/tokens", "CLOCK_SKEW_SECONDS"),
  "Fetches from `JWKS_URL`": constant("server/room/auth/provider-keys", "COOLDOWN_MS"),
  "A message": constant("shared/protocol", "MAX_MESSAGE_BYTES"),
  "A burst of messages": transport("BURST_SECONDS"),
  "Time to confirm a join": transport("JOIN_SECONDS"),
  "Lag in reading": [transport("MAX_LAG_SECONDS"), transport("PROBE_SECONDS")],
  "Unsent data": transport("MAX_BACKLOG_BYTES"),
  "One player's waiting actions": constant("server/host/input-queue", "MAX_QUEUED_ACTIONS"),
  "Time to answer a backend's command": constant("server/room/backend/commands", "COMMAND_WAIT_MS"),
  "Events between two patches": constant("server/host/replication/replicator", "MAX_EVENTS_PER_PATCH"),
  "An admin request's body": constant("server/http/admin-requests", "MAX_ADMIN_BODY_BYTES"),
  Bans: constant("server/http/ban-routes", "MAX_BANS"),
  "A ban's reason": constant("server/http/ban-routes", "MAX_REASON_LENGTH"),
  "Time before an empty world may be closed for room": constant(
    "server/room/limits/capacity",
    "EVICT_AFTER_SECONDS",
  ),
  "Time with no player or admin request": constant("server/room/world-room", "IDLE_SECONDS"),
  "Time with no request for a new world that nobody has entered": seatReservationMs,
  "A save": constant("server/store/history/codec", "MAX_SAVE_BYTES"),
  "Entities in one transfer": constant("server/sim/travel/transfer", "MAX_TRANSFER_ENTITIES"),
  "Their component data, names and shapes, as JSON": constant(
    "server/sim/travel/transfer",
    "MAX_TRANSFER_BYTES",
  ),
  "One world's transfers that the store has not taken yet": constant(
    "server/sim/travel/transfer",
    "MAX_OUTBOX",
  ),
  "A boat's distance from where it was sent": constant("server/sim/mechanics/boats/clearance", "SEARCH_U"),
  "A tick in a cluster": watchdog("MOST_IN_CLUSTER_MS"),
  "Code stuck outside a tick, as in a plugin's own timer": watchdog("UNBLAMED_TIME_FACTOR"),
  "An address's players in one world": share("playersPerAddress"),
  "An address's open worlds": share("worldsPerAddress"),
  "Saved worlds that an address made": share("savedWorldsPerAddress"),
  "Default share of an address that stands for many": constant(
    "server/room/limits/shares",
    "SHARED_ADDRESS_PART",
  ),
  "Memory for worlds": memory("HEAP_PART"),
  "The heap limit": memory("MACHINE_PART"),
  "A world's expected size": memory("BYTES_PER_SAVE_BYTE"),
  "A world's actions, commands and joins in one tick": constant("server/host/scheduling/slices", "SLICE_MS"),
  "All senders together": COMMANDS_SHARE,
  "One player": budget("PLAYER_SHARE"),
  "A sender's burst above its share": budget("CREDIT_MS"),
  "Plugins' other work in ticks": constant("server/host/scheduling/pace", "PLUGINS_SHARE"),
  "High load": [overload("SHORT_ABOVE"), windows("WINDOWS_TO_LOWER")],
  "Low load": [overload("SPARE_BELOW"), windows("WINDOWS_TO_RAISE")],
  "Time that a rise must last": windows("WINDOWS_TO_LAST"),
};

const { tuning } = createWorld({ map: "open-sea" });

function defaultOf(name = "") {
  if (name.startsWith("limits.")) return tuning.limits[name.slice("limits.".length)];
  const key = name.toLowerCase().replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  return inMs(name, DEFAULT_SETTINGS[key]);
}

const ROWS = rowsOf(LIMITS, "Limit");

test.each(ROWS)("the limit has the code's value: %s", (limit, cell) => {
  const values = [FIXED[limit] ?? defaultOf(quotedIn(cell)[0])].flat();
  expect(numbersIn(cell)).toEqual(values.map((value) => expect.closeTo(value, 6)));
});

test("no fixed limit has lost its row", () => {
  expect(ROWS.map(([limit]) => limit)).toEqual(expect.arrayContaining(Object.keys(FIXED)));
});

test("the pages give every refusal and close code its number", () => {
  for (const [name, code] of Object.entries({ ...JOIN_REFUSALS, ...CLOSE_CODES })) {
    const numbers = `${LIMITS}${HTTP}`.match(new RegExp(`\\d+(?=\\s\`${name}\`)`, "g"));
    expect(new Set(numbers), name).toEqual(new Set([String(code)]));
  }
});
