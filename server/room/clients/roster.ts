import type { Logger } from "pino";
import type { Settings } from "../../config/settings.ts";
import type { Session } from "../../host/session.ts";
import { type Origin, shareOf } from "../limits/shares.ts";
import { Refused } from "../refusal.ts";

/** A player as an operator sees it. */
export interface PlayerInfo {
  /** `user:` or `guest:`, then the id that its login gave. */
  account: string;
  name: string | null;
  entity: number | null;
  /** Null for a direct loopback client. */
  address: string | null;
  /** False during its grace time. */
  connected: boolean;
}

interface Place {
  session: Session;
  address: string | undefined;
  /** The address that first took the place. If later logins moved the charge, two addresses could fill a world. */
  chargedTo: Origin;
  /** Whether the player has come from another world, and is charged to no address until its client follows. */
  isArrival: boolean;
}

/** Who has a place in one world, and from which address. It logs joins and leaves. */
export class Roster {
  readonly #settings: Settings;
  readonly #log: Logger;
  /** By player key, longest here first. */
  readonly #places = new Map<string, Place>();
  #holder: string | undefined;

  constructor(settings: Settings, log: Logger, opener: Origin | undefined) {
    this.#settings = settings;
    this.#log = log;
    this.#holder = opener?.address;
  }

  /** The address that keeps the world open: that of the player who has been here longest, or was here last. */
  get holder(): string | undefined {
    return this.#holder;
  }

  /** The one address that all the places are charged to, if there is one. */
  get soleOrigin(): Origin | undefined {
    const { places } = this;
    return places.every(({ chargedTo }) => chargedTo.address === this.#holder)
      ? places[0]?.chargedTo
      : undefined;
  }

  get places(): readonly Readonly<Place>[] {
    return [...this.#places.values()];
  }

  /** A refusal if the address has its share of the world, unless this player already has a place in it. */
  whyNoShare(key: string, origin: Origin): Refused | undefined {
    const share = shareOf(this.#settings, "playersPerAddress", origin);
    if (this.#places.size < share || this.#chargeFor(key)) return undefined;
    if (this.places.filter(({ chargedTo }) => chargedTo.address === origin.address).length < share)
      return undefined;
    return new Refused("world_full", `an address may have ${share} players in a world (PLAYERS_PER_ADDRESS)`);
  }

  /** Call it with the host's `connect`, before any wait, so that a burst of joins cannot exceed the share. */
  add(session: Session, origin: Origin, isArrival = false): void {
    const { address } = origin;
    const { key } = session.identity;
    const [longest = key] = this.#places.keys();
    const chargedTo = this.#chargeFor(key) ?? origin;
    if (longest === key) this.#holder = chargedTo.address;
    this.#places.set(key, { session, address, chargedTo, isArrival });
  }

  /** Call it once a tick has brought the player in. */
  entered(session: Session): void {
    const place = this.#placeOf(session);
    if (place) this.#note(place, "Player joined");
  }

  remove(session: Session): void {
    const place = this.#placeOf(session);
    if (!place) return;
    this.#places.delete(session.identity.key);
    const [longest] = this.#places.values();
    if (longest) this.#holder = longest.chargedTo.address;
    if (session.player) this.#note(place, "Player left");
  }

  list(): PlayerInfo[] {
    return this.places.map(describe);
  }

  #chargeFor(key: string): Origin | undefined {
    const place = this.#places.get(key);
    return place?.isArrival ? undefined : place?.chargedTo;
  }

  #placeOf(session: Session): Place | undefined {
    const place = this.#places.get(session.identity.key);
    return place?.session === session ? place : undefined;
  }

  #note(place: Place, what: string): void {
    // pino uses the key `name` for the logger, so the player's goes under `player`.
    const { account, name, entity, address } = describe(place);
    this.#log.info({ account, player: name, entity, address }, what);
  }
}

const describe = ({
  session: { identity, player, graceEnds, expectedUntil },
  address,
}: Place): PlayerInfo => ({
  account: identity.key,
  name: player?.name ?? null,
  entity: player?.id ?? null,
  address: address ?? null,
  connected: (graceEnds ?? expectedUntil) === undefined,
});
