import { Client } from "@colyseus/sdk";
import { entered, matchmake } from "./harness.ts";
import { ADMIN_TOKEN } from "./server.ts";

export const ADA = "203.0.113.1";
export const BOB = "203.0.113.2";

/** Lets a test play the proxy, and so say which address each of its clients has. */
export const BEHIND_PROXY = { trustedProxies: ["loopback"] };

/** Clients at one address. */
export function visitor(url: string, address: string) {
  const headers = { "x-forwarded-for": address };
  return {
    ask: (options = {}, path?: string) => matchmake(url, options, path, headers),
    join: (options = {}) => entered(new Client(url, { headers }).joinOrCreate("world", options)),
  };
}

/** Calls a route under /admin. */
export async function operate(url: string, method: string, path: string, body?: unknown) {
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
  const response = await fetch(`${url}/admin${path}`, { method, headers, body: JSON.stringify(body) });
  return { status: response.status, body: await response.json() };
}

export const listPlayers = async (url: string): Promise<{ account: string; connected: boolean }[]> =>
  (await operate(url, "GET", "/players")).body;
