import { z } from "zod";
import { DEFAULT_WORLD, MAX_NAME_LENGTH, type WireOptions } from "../../../shared/protocol.ts";
import { isNameOrWildcard, NAME_RULE } from "../../../shared/world-names.ts";
import { type Identity, loginDataJson } from "../../host/session.ts";
import { parseArguments } from "../../sim/kernel/commands/empty-tables.ts";
import { ShutOffError } from "../../sim/kernel/tasks/tasks.ts";
import { MAX_LOGIN_DATA_LENGTH } from "../../sim/mechanics/players/player.ts";
import { Refused } from "../refusal.ts";
import type { Tokens } from "./tokens.ts";

const MAX_TOKEN_LENGTH = 8192;
export const MAX_ID_LENGTH = 256;

/** One attempt to join, as `authenticate` is given it. Its values have passed the limits on their length and form. */
export interface Login {
  /** What the client gave as `token`, or as a bearer token. */
  token: string | undefined;
  /**
   * The name of the world that the client asks for. It is never a wildcard. If a quick match or a travelled character
   * leads to another world, `authenticate` is called again with that world's name.
   */
  world: string;
  /** The name that the client asks for. */
  name: string | undefined;
  /** The headers of the matchmaking request. Empty for a seat that the game's own server code reserved. */
  headers: Headers;
}

/**
 * Returns who is logging in, or undefined to leave it to the built-in tokens. Throwing refuses the login as
 * `unauthorized`, and the client is sent the error's message.
 */
export type Authenticate = (login: Login) => Account | undefined | Promise<Account | undefined>;

/** Who `authenticate` says that a login is. */
export interface Account {
  /** The same id is the same player. An id that is empty or over 256 characters refuses the login as `unauthorized`. */
  id: string;
  /** Takes the place of the name that the client asks for. It is cut to 32 characters, and control characters are removed. */
  name?: string;
  /**
   * An object of facts about the player, such as `{ hat: "red" }`, which plugins read as `accountOf(player).data`. Each
   * login replaces it, and no client is sent it. If it is not JSON, or has over 4,096 characters as JSON, the login is
   * refused as `unauthorized`, and the log says why.
   */
  data?: unknown;
}

/** Control characters and direction overrides would let a name rewrite the text around it. */
const UNSAFE_IN_NAMES = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

const joinOptions = z.object(
  {
    world: z.string("world must be text").refine(isNameOrWildcard, NAME_RULE).nullish(),
    name: z
      .string("name must be text")
      .trim()
      .refine(
        (name) => [...name].length <= MAX_NAME_LENGTH,
        `name has more than ${MAX_NAME_LENGTH} characters`,
      )
      .refine((name) => name.search(UNSAFE_IN_NAMES) < 0, "name has control characters")
      .nullish(),
    token: z.string("token must be text").max(MAX_TOKEN_LENGTH, "token is too long").nullish(),
    steadyMotion: z.boolean("steadyMotion must be true or false").nullish(),
    packedTerrain: z.boolean("packedTerrain must be true or false").nullish(),
    textEdits: z.boolean("textEdits must be true or false").nullish(),
    adaptivePatchRate: z.boolean("adaptivePatchRate must be true or false").nullish(),
    portableSchema: z.boolean("portableSchema must be true or false").nullish(),
  },
  "the join options must be an object",
);

function parseOptions(options: unknown): z.output<typeof joinOptions> {
  const parsed = parseArguments(joinOptions, options ?? {});
  if (parsed.success) return parsed.data;
  throw new Refused("bad_options", parsed.error.issues.map(({ message }) => message).join("; "));
}

export function readWireOptions(options: unknown): WireOptions {
  const { steadyMotion, packedTerrain, textEdits, adaptivePatchRate, portableSchema } = parseOptions(options);
  return {
    steadyMotion: steadyMotion === true,
    packedTerrain: packedTerrain === true,
    textEdits: textEdits === true,
    // `steadyMotion: false` promises every patch.
    adaptivePatchRate: adaptivePatchRate === true && steadyMotion !== false,
    portableSchema: portableSchema === true,
  };
}

/** `implied` is the world of a client that names none. */
export function readLogin(
  options: unknown,
  bearer: string | undefined,
  headers: Headers,
  implied: string = DEFAULT_WORLD,
): Login {
  const { world, name, token } = parseOptions(options);
  return {
    world: world ?? implied,
    name: name || undefined,
    token: token || bearer || undefined,
    headers,
  };
}

interface AuthenticatorOptions {
  tokens: Tokens;
  allowGuests: boolean;
  authenticate: Authenticate | undefined;
}

/** Turns a login into an identity: by the game's own check, by a JWT, or as a new guest. */
export class Authenticator {
  readonly #options: AuthenticatorOptions;

  constructor(options: AuthenticatorOptions) {
    this.#options = options;
  }

  async identify(login: Login): Promise<Identity> {
    const { tokens, allowGuests } = this.#options;
    const account = await this.#askGame(login);
    if (account) return { ...identityOf("user", account.id, account.name, login), ...dataOf(account) };
    const token = login.token ?? (await tokens.newGuest());
    const { kind, id, name } = await tokens.verify(token);
    if (kind === "guest" && !allowGuests) throw new Refused("unauthorized", "this server admits no guests");
    return identityOf(kind, id, name, { ...login, token });
  }

  async #askGame(login: Login): Promise<Account | undefined> {
    try {
      return await this.#options.authenticate?.(login);
    } catch (error) {
      // The login may be good, so the client should try again, perhaps with another process.
      if (error instanceof ShutOffError) throw new Refused("unavailable", error.message);
      throw new Refused(
        "unauthorized",
        error instanceof Error ? error.message : "the game refused the login",
      );
    }
  }
}

/** What is wrong with something that `authenticate` returned, for the log. */
export function whyNoAccount(account: Account | undefined): string | undefined {
  if (!account) return undefined;
  if (!["string", "number"].includes(typeof account.id))
    return "authenticate must return { id, name }, or nothing";
  try {
    loginDataJson(account.data);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** The log names the key that is at fault. A client is not told that, since the data is none of its business. */
function dataOf(account: Account): Pick<Identity, "data"> {
  try {
    const data = loginDataJson(account.data);
    return data === undefined ? {} : { data };
  } catch {
    throw new Refused(
      "unauthorized",
      `the data from authenticate must be JSON of at most ${MAX_LOGIN_DATA_LENGTH} characters`,
    );
  }
}

/** The keys of guests and users have different prefixes, so a game's own id can never match a guest's. */
function identityOf(kind: "guest" | "user", id: unknown, givenName: unknown, login: Login): Identity {
  const text = typeof id === "number" ? String(id) : id;
  if (typeof text !== "string" || text.length === 0 || text.length > MAX_ID_LENGTH) {
    throw new Refused(
      "unauthorized",
      `the login names no player: it needs a "sub" or id of 1 to ${MAX_ID_LENGTH} characters`,
    );
  }
  // The player did not choose this name here, so it is cut to fit and not refused.
  const given = typeof givenName === "string" ? [...givenName.replace(UNSAFE_IN_NAMES, "").trim()] : [];
  const name = given.slice(0, MAX_NAME_LENGTH).join("") || login.name;
  return { key: `${kind}:${text}`, name, token: login.token ?? "" };
}
