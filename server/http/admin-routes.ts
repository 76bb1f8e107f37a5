import { matchMaker } from "@colyseus/core";
import { type Request, type Response, Router } from "express";
import { z } from "zod";
import type { Reason } from "../../shared/actions.ts";
import { WORLD_NAME } from "../../shared/protocol.ts";
import type { AdminAnswer, AdminRequest } from "../host/admin.ts";
import { commandSender } from "../room/backend/commands.ts";
import type { Runtime } from "../room/runtime.ts";
import type { WorldRoom } from "../room/world-room.ts";
import type { Directory } from "../room/worlds/directory.ts";
import { recentStops } from "../room/worlds/stops.ts";
import { pointArgs } from "../sim/kernel/commands/action.ts";
import { isMapName } from "../sim/maps/built-in.ts";
import { bodyOf, CALL_TIMEOUT_MS, commandKeyOf, jsonBodies, reachCluster } from "./admin-requests.ts";
import { HttpError } from "./errors.ts";

const YEAR_SECONDS = 365 * 86_400;

const spawnBody = pointArgs.extend({
  prefab: z.string(),
  rotation: z.number().min(-1e6).max(1e6).optional(),
  properties: z.record(z.string(), z.unknown()).optional(),
});

const patchBody = pointArgs
  .extend({ health: z.number().min(0) })
  .partial()
  .refine(({ x, z }) => (x === undefined) === (z === undefined), "give both x and z")
  .refine(({ x, health }) => x !== undefined || health !== undefined, "give x and z, or health");

const worldBody = z.strictObject({
  map: z.string().refine(isMapName, "must be archipelago or open-sea").optional(),
});
const skipBody = z.strictObject({ seconds: z.number().min(0).max(YEAR_SECONDS) });

const STATUS: Partial<Record<Reason | "unavailable", number>> = {
  no_such_entity: 404,
  sinking: 409,
  platform_full: 409,
  entity_limit: 409,
  plugin_error: 500,
  queue_full: 503,
  shut_off: 503,
  unavailable: 503,
};

const WORDS: Partial<Record<Reason | "unavailable", string>> = {
  no_such_entity: "there is no entity with that id",
  out_of_bounds: "that point is beyond the edge of the world",
  wrong_target: "that entity has no health",
  platform_full: "the deck at that point has no room",
  sinking: "that entity is dead",
  queue_full: "too many commands are waiting for the next tick",
};

function worldOf(request: Request): string {
  const world = String(request.params.world);
  if (!WORLD_NAME.test(world)) throw new HttpError(400, "malformed", "that is not a world's name");
  return world;
}

function idOf(request: Request): number {
  const id = String(request.params.id);
  if (!/^\d{1,15}$/.test(id)) throw new HttpError(400, "malformed", "an entity's id is a whole number");
  return Number(id);
}

/** The routes under `/admin/worlds`. The caller puts them behind the token. */
export function adminRoutes(runtime: Runtime, directory: Directory): Router {
  const { store } = runtime;
  const sendCommand = commandSender(runtime, directory);
  const isSaved = async (world: string): Promise<boolean> => (await store.saves(world)).length > 0;

  const reach = <T>(work: () => Promise<T>): Promise<T> => reachCluster(runtime, work);

  /** A world that an operator makes or changes is saved, though nobody may ever enter it. */
  async function keep(roomId: string): Promise<void> {
    const kept = await reach(() =>
      matchMaker
        .remoteRoomCall<WorldRoom, "keepForOperator">(roomId, "keepForOperator", [], CALL_TIMEOUT_MS)
        .catch(() => false),
    );
    if (!kept) throw new HttpError(503, "unavailable", "the world has stopped");
  }

  /** A saved world is opened to answer. Only `create` makes one that does not exist. */
  async function roomFor(request: Request, create = false): Promise<string> {
    const world = worldOf(request);
    const found = await reach(() => directory.find(world));
    if (!found && !create && !(await isSaved(world)))
      throw new HttpError(404, "no_such_world", `there is no world ${world}`);
    return found ?? reach(() => directory.open(world));
  }

  async function askOfReports(
    request: Request,
    method: "listReports" | "acknowledgeReports",
    args: string[],
  ): Promise<unknown> {
    const roomId = await roomFor(request);
    return reach(() =>
      matchMaker.remoteRoomCall<WorldRoom>(roomId, method, args, CALL_TIMEOUT_MS).catch(() => {
        throw new HttpError(503, "unavailable", "the world did not answer");
      }),
    );
  }

  async function ask(request: Request, question: AdminRequest, create = false): Promise<unknown> {
    const roomId = await roomFor(request, create);
    if (request.method !== "GET") await keep(roomId);
    const answer: AdminAnswer = await reach(() =>
      matchMaker
        .remoteRoomCall<WorldRoom>(roomId, "admin", [question], CALL_TIMEOUT_MS)
        .catch(() => ({ ok: false, reason: "unavailable", detail: "the world did not answer" })),
    );
    if (answer.ok) return answer.body;
    throw new HttpError(
      STATUS[answer.reason] ?? 400,
      answer.reason,
      answer.detail ?? WORDS[answer.reason] ?? answer.reason,
    );
  }

  /** A world with the top-level settings is listed without these keys. */
  function typeOf(world: string): { type: string; maxPlayers: number } | undefined {
    const { pattern, maxPlayers } = runtime.worldTypes.of(world);
    return pattern === undefined ? undefined : { type: pattern, maxPlayers };
  }

  async function listWorlds(request: Request, response: Response): Promise<void> {
    const live = (await reach(() => directory.list())).map((world) => ({ ...world, live: true }));
    // With the database down, the live worlds are still worth listing.
    const saved = await store.worlds().catch(() => []);
    const stops = await reach(recentStops);
    const closed = new Set([...saved.map(({ name }) => name), ...stops.keys()]);
    for (const { name } of live) closed.delete(name);
    const worlds = [...live, ...[...closed].map((name) => ({ name, live: false, players: 0 }))].map(
      (world) => ({
        ...world,
        ...typeOf(world.name),
        ...stops.get(world.name),
      }),
    );
    const wanted = request.query.reports === "true" ? new Set(await store.worldsWithReports()) : undefined;
    response.json(
      worlds.filter(({ name }) => wanted?.has(name) ?? true).sort((a, b) => a.name.localeCompare(b.name)),
    );
  }

  return Router()
    .use(jsonBodies)
    .get("/", listWorlds)
    .put("/:world", async (request, response) => {
      const world = worldOf(request);
      const { map } = bodyOf(worldBody, request);
      const existed = (await reach(() => directory.find(world))) !== undefined || (await isSaved(world));
      await keep(await reach(() => directory.open(world, map)));
      response.status(existed ? 200 : 201).json({ name: world, created: !existed });
    })
    .post("/:world/skip", async (request, response) => {
      response.json(await ask(request, { type: "skip_time", ...bodyOf(skipBody, request) }));
    })
    .post("/:world/commands/:name", async (request, response) => {
      const key = commandKeyOf(request);
      response.json({
        result: await sendCommand(worldOf(request), request.params.name, request.body, { key }),
      });
    })
    .get("/:world/reports", async (request, response) => {
      response.json(await askOfReports(request, "listReports", []));
    })
    .delete("/:world/reports/:id", async (request, response) => {
      response.json({ delivered: await askOfReports(request, "acknowledgeReports", [request.params.id]) });
    })
    .get("/:world/entities", async (request, response) => {
      const { prefab, stowed } = request.query;
      const kind = typeof prefab === "string" ? prefab : undefined;
      response.json(await ask(request, { type: "list", prefab: kind, stowed: stowed === "true" }));
    })
    .post("/:world/entities", async (request, response) => {
      response.status(201).json(await ask(request, { type: "spawn", ...bodyOf(spawnBody, request) }, true));
    })
    .get("/:world/entities/:id", async (request, response) => {
      response.json(await ask(request, { type: "get", id: idOf(request) }));
    })
    .get("/:world/entities/:id/state", async (request, response) => {
      response.json(await ask(request, { type: "state", id: idOf(request) }));
    })
    .patch("/:world/entities/:id", async (request, response) => {
      const { x, z, health } = bodyOf(patchBody, request);
      const to = x === undefined || z === undefined ? undefined : { x, z };
      response.json(await ask(request, { type: "update", id: idOf(request), to, health }));
    })
    .delete("/:world/entities/:id", async (request, response) => {
      const id = idOf(request);
      await ask(request, { type: "remove", id });
      response.json({ id, removed: true });
    });
}
