import { TRAVELLING } from "../../shared/protocol.ts";
import { ticksIn } from "../../shared/time.ts";
import type { CommandResult } from "../sim/commands.ts";
import type { Entity } from "../sim/kernel/entities/entity.ts";
import { isPlaying, playerWithKey } from "../sim/mechanics/players/player.ts";
import type { Simulation } from "../sim/simulation.ts";
import { type Parcel, whyNotArrive } from "../sim/travel/index.ts";
import type { Request } from "./scheduling/scheduler.ts";
import type { Session } from "./session.ts";
import { accountsOf, type LogCommand, seatsOf, type TransferRefusal } from "./travel.ts";

/** For this long a player who has come from another world goes on as it was, hauling or walking, while its client follows. */
const FOLLOW_SECONDS = 5;

/** What `Crews` needs of its host. */
interface CrewsOptions {
  maxPlayers: number;
  sessions: ReadonlyMap<string, Session>;
  world(): Simulation;
  /** Makes a session for a player who has no connection to this world yet. */
  seat(key: string, player: Entity): Session;
  leave(session: Session): void;
  /** Runs some work once a session's answers have been sent. */
  afterAnswers(session: Session, work: () => void): void;
  onArrive: ((session: Session) => void) | undefined;
}

/** Keeps a world's sessions and seats in step with the players who travel out of it and into it. */
export class Crews {
  readonly #options: CrewsOptions;
  /** The keys of the players for whom seats are kept, in the groups that `hold` was given. */
  readonly #holds = new Set<Set<string>>();

  constructor(options: CrewsOptions) {
    this.#options = options;
  }

  /** The seats of the players in the world, and those that are held for players on their way. */
  get seatsTaken(): number {
    return this.#seatsWith([]);
  }

  /** Whether these players all have a seat or can get one. */
  hasRoomFor(keys: readonly string[]): boolean {
    return this.#seatsWith(keys) <= Math.max(this.#options.maxPlayers, this.seatsTaken);
  }

  /** Keeps seats for some players until they come, or the returned function is called. It does not check for room. */
  hold(keys: readonly string[]): () => void {
    const hold = new Set(keys);
    this.#holds.add(hold);
    return () => void this.#holds.delete(hold);
  }

  /** A player has a session now, and needs no seat kept any more. */
  seated(key: string): void {
    for (const hold of this.#holds) hold.delete(key);
  }

  /** Why the world cannot take a parcel now. Call it between ticks, and `hold` the crew's seats until it has landed. */
  whyNotReceive(parcel: Parcel): TransferRefusal | undefined {
    const { maxPlayers, world } = this.#options;
    const seats = seatsOf(parcel);
    if (this.hasRoomFor(seats)) return whyNotArrive(world(), parcel);
    const detail = `the world holds ${maxPlayers} players, and has no room for ${seats.length} more`;
    return { reason: "world_full", detail };
  }

  /** The request that applies an entry of the travel log. When `done` is called, those who have arrived have their seats. */
  requestFor(command: LogCommand, done?: (result: CommandResult) => void): Request {
    const answer = (result: CommandResult): void => {
      if (result.ok && command.type === "arrive") this.#welcome(command.parcel);
      if (result.ok && command.type === "left") this.#sendOff(command.accounts);
      done?.(result);
    };
    return { command, answer };
  }

  /** Call it after a tick that has left anything in the outbox. */
  departed(outbox: readonly Parcel[]): void {
    this.#sendOff(outbox.flatMap(accountsOf));
  }

  #seatsWith(newcomers: readonly string[]): number {
    const { sessions } = this.#options;
    const coming = new Set([newcomers, ...this.#holds].flatMap((keys) => [...keys]));
    return sessions.size + [...coming].filter((key) => !sessions.has(key)).length;
  }

  /** Ends the sessions of players whose characters are no longer in the world. Their clients follow by joining again. */
  #sendOff(keys: readonly string[]): void {
    const { sessions, world, leave, afterAnswers } = this.#options;
    for (const key of keys) {
      const session = sessions.get(key);
      if (!session?.player || world().entity(session.player.id)) continue;
      leave(session);
      // The action that has sent the player away is answered first.
      afterAnswers(session, () => session.transport.close("world_stopped", TRAVELLING));
    }
  }

  #welcome({ crew }: Parcel): void {
    const { sessions, world, seat, leave, onArrive } = this.#options;
    for (const { key, playing } of crew) {
      const earlier = sessions.get(key);
      const player = playerWithKey(world(), key);
      // A join that is still queued, or came later in this tick, gets the traveller.
      if (!player || (earlier && (earlier.player ?? player) === player)) continue;
      if (earlier && playing) {
        earlier.transport.close("replaced", "the same player has arrived from another world");
        leave(earlier);
      } else this.#sendOff([key]);
      if (!isPlaying(player)) continue;
      const session = seat(key, player);
      session.expectedUntil = world().tick + ticksIn(FOLLOW_SECONDS);
      onArrive?.(session);
    }
  }
}
