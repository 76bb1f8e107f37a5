import { accountsOf, type LogCommand, seatsOf, type TransferRefusal } from "../host/travel.ts";
import type { Parcel } from "../sim/travel/index.ts";
import { isWildcard, quickMatchForCrew, retryRule, whyNoQuickMatch } from "../worlds/quick-match.ts";
import type { Characters } from "./characters.ts";
import { type TestWorld, type TestWorlds, TOO_MANY_WORLDS } from "./worlds.ts";

/** Carries parcels between the worlds of a test server. A parcel that leaves in one tick lands in the next. */
export class Courier {
  readonly #worlds: TestWorlds;
  readonly #characters: Characters;
  /** Those that have been taken from an outbox, and have not landed yet. */
  readonly #underWay = new Set<Parcel>();

  constructor(worlds: TestWorlds, characters: Characters) {
    this.#worlds = worlds;
    this.#characters = characters;
  }

  /** Whether a character of an account is between worlds. */
  carries(key: string): boolean {
    const waiting = this.#worlds.all.flatMap(({ world }) => world.travel.outbox);
    return [...this.#underWay, ...waiting].some((parcel) => accountsOf(parcel).includes(key));
  }

  /** Call it when every world has run its tick. */
  afterTick(): void {
    // A world's own crews keep their seats before any stranger is let in, so that coming back cannot overfill it.
    const leaving = this.#worlds.all.flatMap((source) =>
      source.world.travel.outbox
        .filter((parcel) => !this.#underWay.has(parcel))
        .map((parcel) => ({ source, parcel, release: source.host.crews.hold(seatsOf(parcel)) })),
    );
    for (const { source, parcel, release } of leaving) this.#send(source, parcel, release);
  }

  #send(source: TestWorld, parcel: Parcel, releaseAtSource: () => void): void {
    this.#underWay.add(parcel);
    append(source, (place) => ({
      ...place,
      type: "left",
      parcels: [parcel.id],
      travellers: [],
      accounts: [],
    }));
    const found = this.#destinationOf(parcel, source.name);
    const destination = "reason" in found ? source : found;
    const failure = "reason" in found ? { to: parcel.to, ...found } : undefined;
    const release = destination.host.crews.hold(seatsOf(parcel));
    // A real parcel crosses as JSON, so the two worlds share no object.
    const arrival = { from: source.name, parcel: JSON.parse(JSON.stringify(parcel)), failure };
    append(
      destination,
      (place) => ({ ...place, type: "arrive", ...arrival }),
      () => {
        release();
        releaseAtSource();
        for (const key of accountsOf(parcel)) this.#characters.moved(key, source.name, destination.name);
        this.#underWay.delete(parcel);
      },
    );
  }

  #destinationOf(parcel: Parcel, source: string): TestWorld | TransferRefusal {
    const { to } = parcel;
    const { types, seats } = this.#worlds;
    if (!isWildcard(to)) return this.#offer(parcel, to);
    const problem = whyNoQuickMatch(types, to);
    if (problem) return { reason: "no_such_world", detail: problem };
    const homes = accountsOf(parcel).flatMap((key) =>
      this.#characters.trailsOf(key).map(({ nowIn }) => nowIn),
    );
    const triesNext = retryRule();
    for (const name of quickMatchForCrew(types, to, seats, {
      source,
      homes,
      seats: seatsOf(parcel).length,
    })) {
      const found = this.#offer(parcel, name);
      if (!("reason" in found) || !triesNext(found.reason)) return found;
    }
    return { reason: "world_full", detail: `no world of the type ${to} has room for the crew` };
  }

  #offer(parcel: Parcel, name: string): TestWorld | TransferRefusal {
    if (!this.#worlds.hasRoomFor(name)) return { reason: "refused", detail: TOO_MANY_WORLDS };
    const destination = this.#worlds.open(name);
    return destination.host.crews.whyNotReceive(parcel) ?? destination;
  }
}

/** Queues the next entry of a world's travel log. `entry` is given its place in the log. */
function append(
  target: TestWorld,
  entry: (place: { after: number; seq: number }) => LogCommand,
  applied?: () => void,
): void {
  const command = entry({ after: target.lastEntry, seq: ++target.lastEntry });
  target.host.applyLog(command, (result) => {
    if (!result.ok)
      throw new Error(`The world ${target.name} refused a transfer's "${command.type}": ${result.reason}`);
    applied?.();
  });
}
