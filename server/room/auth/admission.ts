import { matchMaker } from "@colyseus/core";
import type { AuthContext } from "colyseus";
import type { WireOptions } from "../../../shared/protocol.ts";
import type { Identity } from "../../host/session.ts";
import { isWildcard } from "../../worlds/quick-match.ts";
import { OPENER_OPTION } from "../limits/capacity.ts";
import type { Origin } from "../limits/shares.ts";
import { Refused, SHUTTING_DOWN } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { Directory } from "../worlds/directory.ts";
import { type Login, readLogin, readWireOptions } from "./identity.ts";
import { WorldSearch } from "./world-search.ts";

/** What matchmaking hands to `onJoin`. */
export interface Admission {
  identity: Identity;
  origin: Origin;
  world: string;
  wants: WireOptions;
}

/** A matchmaking call, with the origin that `http/matchmaking.ts` found. Colyseus's own `ip` is whatever the client's headers say. */
export type CallContext = AuthContext & {
  origin?: Origin;
  /** Set by `admit` to a new guest's token. */
  guestToken?: string;
};

interface Attempt {
  login: Login;
  search: WorldSearch;
  wants: WireOptions;
}

/** When a room closes under a call, Colyseus asks again with the same options, which by then hold no token. */
const attempts = new WeakMap<object, Attempt>();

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
  const isByName = method !== "create" && !byId;
  const { token, headers, origin = {} } = context;
  const begin = (): Attempt => {
    const login = readLogin(options, token, headers, byId?.metadata?.world);
    return {
      login,
      search: new WorldSearch(runtime, directory, login, origin),
      wants: readWireOptions(options),
    };
  };
  const attempt = attempts.get(context) ?? begin();
  attempts.set(context, attempt);
  const { login, search, wants } = attempt;
  if (!isByName && isWildcard(login.world))
    throw new Refused("bad_options", "a quick match needs joinOrCreate");

  const world = isByName ? await search.enter() : login.world;
  const identity = await search.identify(world);
  if (method === "create" && (await directory.find(world)))
    throw new Refused("already_open", `the world ${world} is open already; use joinOrCreate`);
  runtime.rooms.get(world)?.checkRoomFor(identity, origin);
  if (search.isNewGuest(identity)) context.guestToken = identity.token;
  // Colyseus goes on to match this same object against the rooms, and to create one with it.
  if (typeof options === "object" && options) {
    for (const key of Object.keys(options)) Reflect.deleteProperty(options, key);
    Object.assign(options, { world, [OPENER_OPTION]: origin });
  }
  return { identity, origin, world, wants };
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
    return authenticator.identify({ ...readLogin(options, undefined, new Headers(), world), world });
  if (admission.world !== world) throw new Refused("bad_options", `this room is the world ${world}`);
  return admission.identity;
}
