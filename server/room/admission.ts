import { type AuthContext, matchMaker } from "@colyseus/core";
import type { Directory } from "./directory.ts";
import { readLogin } from "./identity.ts";
import { Refused, SHUTTING_DOWN } from "./refusal.ts";
import type { Runtime } from "./runtime.ts";
import type { Identity } from "./session.ts";

/** What matchmaking hands to `onJoin`. */
export interface Admission {
  identity: Identity;
  world: string;
}

/** The first half of a join, on whichever process got the request: who it is, and a room for Colyseus to find. */
export async function admit(
  runtime: Runtime,
  directory: Directory,
  options: unknown,
  context: AuthContext,
): Promise<Admission> {
  if (runtime.closing) throw new Refused("unavailable", SHUTTING_DOWN);
  const [, method, target = ""] = /\/matchmake\/(\w+)\/([\w-]+)/.exec(context.req?.url ?? "") ?? [];
  const byId = method === "joinById" ? await matchMaker.getRoomById(target) : undefined;
  const login = readLogin(options, context.token, context.headers, byId?.metadata?.world);
  const { world } = login;
  const identity = await runtime.doorman.identify(login);

  if (method === "create") {
    if (await directory.find(world))
      throw new Refused("already_open", `the world ${world} is open already; use joinOrCreate`);
  } else if (!byId) {
    await directory.open(world);
  }
  runtime.rooms.get(world)?.checkRoomFor(identity);
  // Colyseus goes on to match this same object against the rooms, and to create one with it.
  if (typeof options === "object" && options) {
    for (const key of Object.keys(options)) Reflect.deleteProperty(options, key);
    Object.assign(options, { world });
  }
  return { identity, world };
}

/** The second half, in the room. */
export async function identityOnJoin(
  { doorman }: Runtime,
  world: string,
  options: unknown,
  admission: Partial<Admission> | undefined,
): Promise<Identity> {
  // A seat that the game's own server code reserved has not been through `admit`.
  if (!admission?.identity) return doorman.identify(readLogin(options, undefined, new Headers(), world));
  if (admission.world !== world) throw new Refused("bad_options", `this room is the world ${world}`);
  return admission.identity;
}
