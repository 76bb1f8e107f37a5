import { matchMaker } from "@colyseus/core";
import type { AuthContext } from "colyseus";
import type { WireOptions } from "../../../shared/protocol.ts";
import type { Identity } from "../../host/session.ts";
import { OPENER_OPTION } from "../limits/capacity.ts";
import type { Origin } from "../limits/shares.ts";
import { Refused, SHUTTING_DOWN } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { Directory } from "../worlds/directory.ts";
import { readLogin, readWireOptions } from "./identity.ts";

/** What matchmaking hands to `onJoin`. */
export interface Admission {
  identity: Identity;
  origin: Origin;
  world: string;
  wants: WireOptions;
}

/** A matchmaking call, with the origin that `http/matchmaking.ts` found. Colyseus's own `ip` is whatever the client's headers say. */
export type CallContext = AuthContext & { origin?: Origin };

/** When a room closes under a call, Colyseus asks again with the same options, which by then hold no token. */
const admitted = new WeakMap<object, Admission>();

/** The first half of a join, on whichever process got the request: identifies the player, and opens the room. */
export async function admit(
  runtime: Runtime,
  directory: Directory,
  options: unknown,
  context: CallContext,
): Promise<Admission> {
  if (runtime.closing) throw new Refused("unavailable", SHUTTING_DOWN);
  const [, method, target = ""] = /\/matchmake\/(\w+)\/([\w-]+)/.exec(context.req?.url ?? "") ?? [];
  const byId = method === "joinById" ? await matchMaker.getRoomById(target) : undefined;
  const admission =
    admitted.get(context) ?? (await identify(runtime, options, context, byId?.metadata?.world));
  admitted.set(context, admission);
  const { identity, origin, world } = admission;
  const opener = { [OPENER_OPTION]: origin };

  if (method === "create") {
    if (await directory.find(world))
      throw new Refused("already_open", `the world ${world} is open already; use joinOrCreate`);
  } else if (!byId) {
    await directory.open(world, undefined, opener);
  }
  runtime.rooms.get(world)?.checkRoomFor(identity, origin);
  // Colyseus goes on to match this same object against the rooms, and to create one with it.
  if (typeof options === "object" && options) {
    for (const key of Object.keys(options)) Reflect.deleteProperty(options, key);
    Object.assign(options, { world, ...opener });
  }
  return admission;
}

async function identify(
  { authenticator, bans }: Runtime,
  options: unknown,
  { token, headers, origin = {} }: CallContext,
  impliedWorld: string | undefined,
): Promise<Admission> {
  const login = readLogin(options, token, headers, impliedWorld);
  const [identity] = await Promise.all([authenticator.identify(login), bans.refresh()]);
  const banned = bans.whyNot(identity.key, origin.address);
  if (banned) throw banned;
  return { identity, origin, world: login.world, wants: readWireOptions(options) };
}

/** The second half of a join, in the room. */
export async function identityOnJoin(
  { authenticator }: Runtime,
  world: string,
  options: unknown,
  admission: Partial<Admission> | undefined,
): Promise<Identity> {
  // A seat that the game's own server code reserved has not been through `admit`.
  if (!admission?.identity)
    return authenticator.identify(readLogin(options, undefined, new Headers(), world));
  if (admission.world !== world) throw new Refused("bad_options", `this room is the world ${world}`);
  return admission.identity;
}
