import { once } from "node:events";
import { Protocol } from "@colyseus/core";
import { Client, type Room } from "@colyseus/sdk";
import type { Game } from "keelson/client";
import { expect, onTestFinished } from "vitest";
import WebSocket from "ws";
import { Directory } from "../../server/room/worlds/directory.ts";
import type { WorldState } from "../../shared/schema.ts";
import { startTcpProxy } from "../services/tcp-proxy.ts";
import { holdCalls } from "./hold.ts";
import { handlesOn, until } from "./server.ts";

/** The rest of a frame's first byte is modifiers. */
const PROTOCOL_CODE_MASK = 0x1f;

export type Handles = ReturnType<typeof handlesOn>;

/** An entity as the admin routes describe it. */
export interface Seen {
  id: number;
  prefab: string;
  x: number;
  z: number;
  platform: number | null;
  tags: string[];
  [field: string]: unknown;
}

/** An operator's hands on one world. */
export function worldOn({ admin }: Handles, name = "harbour") {
  const call = async (method: string, path: string, body?: unknown) => {
    const answer = await admin(method, `/${name}/entities${path}`, body);
    expect(answer.status, JSON.stringify(answer.body)).toBeLessThan(300);
    return answer.body;
  };
  const world = {
    spawn: (prefab: string, x: number, z: number): Promise<Seen> => call("POST", "", { prefab, x, z }),
    get: (id: number): Promise<Seen> => call("GET", `/${id}`),
    all: (prefab?: string): Promise<Seen[]> => call("GET", prefab ? `?prefab=${prefab}` : ""),
    patch: (id: number, change: object): Promise<Seen> => call("PATCH", `/${id}`, change),
    has: async (id: number, tag: string) => (await world.get(id)).tags.includes(tag),
    /** A boat on open water with one fitting, and a player within reach of it. */
    async boatWith(prefab: string, player: number, x = 100) {
      const boat = await world.spawn("boat", x, 0);
      const fitting = await world.spawn(prefab, x + 1, 0);
      await world.patch(player, { x, z: 0.5 });
      return { boat, fitting };
    },
  };
  return world;
}

/** Has a player act as soon as it is free to. */
export const actWhenAble = (game: Game, ...action: Parameters<Game["act"]>) =>
  expect.poll(() => game.act(...action)).toEqual({ ok: true });

/** The same server by way of a line that the test can cut or silence. */
export async function overFaultyLine({ url }: Handles, limits = {}) {
  const line = await startTcpProxy({ host: "127.0.0.1", port: Number(new URL(url).port) }, limits);
  onTestFinished(() => line.close());
  return { ...handlesOn(`http://127.0.0.1:${line.port}`), line };
}

/** Makes requests for `count` different worlds, none of which starts to open before all have arrived. */
export async function allAtOnce<T>(count: number, requests: () => Promise<T>) {
  const searches = holdCalls(Directory.prototype, "find");
  const answers = requests();
  await until(() => searches.count() === count);
  searches.release();
  return answers;
}

export async function matchmake(
  url: string,
  options: unknown = {},
  path = "joinOrCreate/world",
  headers = {},
) {
  const response = await fetch(`${url}/matchmake/${path}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: typeof options === "string" ? options : JSON.stringify(options),
  });
  return { status: response.status, headers: response.headers, body: await response.json() };
}

/** A bare WebSocket into a world. Unless told otherwise, it confirms the join and waits for the whole state. */
export async function rawClient(url: string, { confirm = true, options = {}, autoPong = true } = {}) {
  const { processId, roomId, sessionId } = (await matchmake(url, options)).body;
  const address = `${url.replace("http", "ws")}/${processId}/${roomId}?sessionId=${sessionId}`;
  const socket = new WebSocket(address, { autoPong });
  const closed = new Promise<{ code: number; reason: string }>((resolve) =>
    socket.on("error", () => {}).on("close", (code, reason) => resolve({ code, reason: String(reason) })),
  );
  onTestFinished(() => socket.terminate());
  const receive = async (code: number) => {
    const next = await Promise.race([once(socket, "message").then(([data]) => data as Buffer), closed]);
    if (!Buffer.isBuffer(next)) throw new Error(`The join was closed: ${next.code} ${next.reason}`);
    expect(next[0]! & PROTOCOL_CODE_MASK, String(next.subarray(0, 80))).toBe(code);
  };
  await receive(Protocol.JOIN_ROOM);
  if (confirm) {
    socket.send(Uint8Array.of(Protocol.JOIN_ROOM));
    await receive(Protocol.ROOM_STATE);
  }
  return { socket, closed };
}

type StockRoom = Room<unknown, WorldState>;

/** Waits for the first state of a room that the stock SDK is joining, and cuts it when the test ends. */
export async function entered(joining: Promise<Room>) {
  const room = (await joining) as StockRoom;
  room.onMessage("*", () => {});
  onTestFinished(() => {
    room.reconnection.enabled = false;
    room.connection.close();
  });
  await until(() => room.state?.me);
  return room;
}

export const stockJoin = (url: string, options = {}) =>
  entered(new Client(url).joinOrCreate("world", options));

/** The value of one series of `/metrics`. */
export async function metric(url: string, series: string) {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split("\n");
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length) ?? Number.NaN);
}

export async function readiness(url: string) {
  const response = await fetch(`${url}/readyz`);
  return { status: response.status, problems: (await response.json()).problems as string[] };
}

/** Waits until the world has run for so many more ticks, as a client sees it. */
export async function ticksPass(game: Game, ticks: number) {
  const due = game.tick + ticks;
  await until(() => game.tick >= due, 50_000 + ticks * 50);
}

/** Resolves with the code of the error that next costs a client its connection. */
export const nextLoss = (game: Game) =>
  new Promise((resolve) => game.on("connection", (_, error) => error && resolve(error.code)));
