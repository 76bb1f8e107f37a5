import { matchMaker } from "@colyseus/core";
import type { Identity } from "../../host/session.ts";
import { StoreError } from "../../store/index.ts";
import type { Trail } from "../../store/travel/characters.ts";
import {
  isOfType,
  isWildcard,
  type OpenWorld,
  quickMatchOrder,
  retryRule,
  whyNoQuickMatch,
} from "../../worlds/quick-match.ts";
import { OPENER_OPTION } from "../limits/capacity.ts";
import type { Origin } from "../limits/shares.ts";
import { IN_TRANSIT, Refused } from "../refusal.ts";
import type { LocalWorld, Runtime } from "../runtime.ts";
import type { Directory } from "../worlds/directory.ts";
import { openWorldsOf } from "../worlds/open-worlds.ts";
import type { Login } from "./identity.ts";

/** How long a join waits for a character that is between worlds. It leaves time to answer before the client gives up. */
const TRANSIT_WAIT_MS = 7000;

/** A character that keeps ahead of the search for this many worlds is left for the client's next try. */
const MAX_STEPS = 8;

/** Finds the world that one login leads to, and opens it. The game's `authenticate` is asked about each world before it is opened. */
export class WorldSearch {
  readonly #runtime: Runtime;
  readonly #directory: Directory;
  readonly #login: Login;
  readonly #origin: Origin;
  /** The world that `authenticate` has been asked about last, and who it said that this is. */
  #allowed: { world: string; identity: Identity } | undefined;
  #opened: string | undefined;

  constructor(runtime: Runtime, directory: Directory, login: Login, origin: Origin) {
    this.#runtime = runtime;
    this.#directory = directory;
    this.#login = login;
    this.#origin = origin;
  }

  /** Says who the player is. Throws a refusal unless that player may join the world. */
  async identify(world: string): Promise<Identity> {
    if (this.#allowed?.world === world) return this.#allowed.identity;
    const { authenticator, bans } = this.#runtime;
    const [found] = await Promise.all([authenticator.identify({ ...this.#login, world }), bans.refresh()]);
    // A login with no token is a new guest each time that it is checked.
    const identity = this.isNewGuest(found) ? (this.#allowed?.identity ?? found) : found;
    const banned = bans.whyNot(identity.key, this.#origin.address);
    if (banned) throw banned;
    this.#allowed = { world, identity };
    return identity;
  }

  /** Opens the world that was asked for, the one to which the player's character has travelled from there, or a quick match. */
  async enter(): Promise<string> {
    this.#opened = undefined;
    const world = await this.#find();
    if (world !== this.#opened) await this.#open(world);
    return world;
  }

  async #find(): Promise<string> {
    const asked = this.#login.world;
    if (isWildcard(asked)) return this.#quickMatch(asked);
    const identity = await this.identify(asked);
    if (this.isNewGuest(identity) || this.#runtime.rooms.get(asked)?.isSureToAdmit(identity.key))
      return asked;
    // With the database out of reach, a live world is still worth trying. Its room makes the exact check.
    const hint = await this.#nowIn(identity.key, asked).catch(() => undefined);
    return (await this.#follow(identity.key, asked, hint ?? asked)) ?? asked;
  }

  /** Returns the id of the world's room. */
  async #open(world: string): Promise<string> {
    await this.identify(world);
    this.#opened = world;
    return this.#directory.open(world, undefined, { [OPENER_OPTION]: this.#origin });
  }

  isNewGuest({ key }: Identity): boolean {
    return this.#login.token === undefined && key.startsWith("guest:");
  }

  async #trails(key: string): Promise<Trail[]> {
    return this.#runtime.store.characters.trails(key).catch((error: unknown) => {
      throw error instanceof StoreError
        ? new Refused("unavailable", "the database cannot be reached")
        : error;
    });
  }

  async #nowIn(key: string, world: string): Promise<string | undefined> {
    return (await this.#trails(key)).find((trail) => trail.world === world)?.nowIn;
  }

  /** The world that now has the character which an account had in `start`, if any does. The search begins at `first`. */
  async #follow(key: string, start: string, first: string): Promise<string | undefined> {
    let [world, misses] = [first, 0];
    for (let step = 0; step < MAX_STEPS; step++) {
      const answer = await matchMaker
        .remoteRoomCall<LocalWorld, "findCharacter">(
          await this.#open(world),
          "findCharacter",
          [key],
          TRANSIT_WAIT_MS,
        )
        .catch(() => {
          throw new Refused("unavailable", IN_TRANSIT);
        });
      if (answer === "here") return world;
      if (answer === "stopped") continue;
      if (answer === "no travel" && world === start) return undefined;
      // The store is asked after the world, since the character may have left it a moment ago.
      const next = await this.#nowIn(key, start);
      if (next === undefined) return undefined;
      misses = next === world ? misses + 1 : 0;
      if (misses > 1) {
        // The world has forgotten the character, or an operator has removed it.
        await this.#runtime.store.characters.forget([key], world);
        return undefined;
      }
      world = next;
    }
    throw new Refused("unavailable", IN_TRANSIT);
  }

  async #quickMatch(wildcard: string): Promise<string> {
    const { worldTypes } = this.#runtime;
    const problem = whyNoQuickMatch(worldTypes, wildcard);
    if (problem) throw new Refused("bad_options", problem);
    const open = await openWorldsOf(this.#runtime, wildcard);
    const [likely] = quickMatchOrder(worldTypes, wildcard, open, 1);
    if (likely === undefined) throw new Refused("too_many_worlds", `no name of the type ${wildcard} is free`);
    // Only `authenticate` can say whose character to look for, and it is never given a wildcard.
    const identity = await this.identify(likely);
    for (const { world, nowIn } of this.isNewGuest(identity) ? [] : await this.#trails(identity.key)) {
      const found = isOfType(worldTypes, wildcard, world) && (await this.#follow(identity.key, world, nowIn));
      if (found) return found;
    }
    return this.#takeSeat(wildcard, open);
  }

  /** Only a world's own room can promise a seat, so each is asked in turn until one does. */
  async #takeSeat(wildcard: string, open: OpenWorld[]): Promise<string> {
    const triesNext = retryRule();
    for (const world of quickMatchOrder(this.#runtime.worldTypes, wildcard, open, 1)) {
      const roomId = await this.#open(world).catch((error: unknown) => {
        if (Refused.in(error)?.refusal !== "world_refused" || !triesNext("refused")) throw error;
      });
      if (!roomId) continue;
      const { key } = await this.identify(world);
      if (await matchMaker.remoteRoomCall<LocalWorld, "holdSeat">(roomId, "holdSeat", [key, this.#origin]))
        return world;
    }
    throw new Refused("too_many_worlds", `no name of the type ${wildcard} is free`);
  }
}
