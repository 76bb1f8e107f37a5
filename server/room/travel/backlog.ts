import type { Logger } from "pino";
import type { LogCommand } from "../../host/travel.ts";
import { playerKeys } from "../../sim/mechanics/players/player.ts";
import type { Simulation } from "../../sim/simulation.ts";
import type { Sliced } from "../../sim/slices.ts";
import { type Parcel, whyNotArrive } from "../../sim/travel/index.ts";
import { hasCode, StoreError } from "../../store/errors.ts";
import type { LogEntry, TransferTable } from "../../store/travel/transfers.ts";

/** What a world that is opening has to catch up on. */
export interface Backlog {
  /** The entries of its travel log that its save does not reflect. */
  commands: LogCommand[];
  /** The ids of the transfers that have left it and arrived nowhere. */
  unclaimed: string[];
  /** Whether the store has it marked as sending. */
  isSending: boolean;
}

/** Call it with the world's lease held. A crash, a fallback and a rollback all leave a save that is behind its log. */
export async function readBacklog(
  transfers: TransferTable,
  world: Simulation,
  isNew: boolean,
  log: Logger,
): Promise<Backlog> {
  const { head, forgotten, isSending } = await transfers.extent(world.name);
  const { cursor } = world.travel;
  const unclaimed = head > 0 ? await transfers.unclaimed(world.name) : [];
  const commands: LogCommand[] = [];
  if (head <= cursor) return { commands, unclaimed, isSending };
  // A world that has been deleted and made anew owes nothing to the entries that were forgotten with it.
  if (cursor < forgotten && !isNew)
    log.error(
      { forgotten: forgotten - cursor },
      "The save is older than the oldest record of a transfer, so what arrived in between is lost, and what left exists twice",
    );

  // Departures that follow each other make one command, so that the world is searched once for all of them.
  let left: LogEntry[] = [];
  const after = (): number => commands.at(-1)?.seq ?? cursor;
  const flush = (seq: number): void => {
    const [parcels, travellers, accounts] = [
      left.map(({ id }) => id),
      left.flatMap((entry) => entry.travellers),
      left.flatMap((entry) => entry.accounts),
    ];
    if (seq > after()) commands.push({ type: "left", after: after(), seq, parcels, travellers, accounts });
    left = [];
  };
  for (const entry of withoutPassersBy(await transfers.entriesAfter(world.name, cursor), playerKeys(world))) {
    if (entry.kind === "left") {
      left.push(entry);
      continue;
    }
    const stored = await transfers.read(entry.id).catch((err: unknown) => {
      if (!hasCode(err, "damaged")) throw err;
      log.error({ err }, "A transfer cannot be delivered again");
    });
    if (!stored?.parcel) continue;
    flush(left.at(-1)?.seq ?? 0);
    const parcel: Parcel = JSON.parse(stored.parcel);
    const failure = JSON.parse(stored.failure ?? "null") ?? undefined;
    commands.push({ type: "arrive", after: after(), seq: entry.seq, from: stored.source, parcel, failure });
  }
  flush(head);
  return { commands, unclaimed, isSending };
}

/** A world that cannot keep all of an arrival is refused, as it is for such a save, so that mending the plugin loses nothing. */
export function* checkingArrivals(world: Simulation, { commands }: Backlog): Sliced<void> {
  for (const command of commands) {
    if (command.type !== "arrive") continue;
    const obstacle = whyNotArrive(world, command.parcel);
    if (obstacle?.reason === "incompatible")
      throw new StoreError(
        "plugin_refused",
        `What has arrived from ${command.from} since the last save does not suit the plugins: ${obstacle.detail}`,
      );
    yield;
  }
}

/**
 * Leaves out each arrival of which everything has left again, so that a long rollback of a busy sea stays quick. An arrival
 * that takes the place of a character is always kept. `accounts` are those that have one in the world's save.
 */
function withoutPassersBy(entries: LogEntry[], accounts: string[]): LogEntry[] {
  const lastLeft = new Map<string, number>();
  for (const { kind, seq, travellers } of entries)
    if (kind === "left") for (const each of travellers) lastLeft.set(each, seq);
  const present = new Set(accounts);
  return entries.filter(({ kind, seq, travellers, accounts: crew }) => {
    if (kind === "left") {
      for (const key of crew) present.delete(key);
      return true;
    }
    const stays = travellers.some((each) => (lastLeft.get(each) ?? 0) < seq);
    if (!stays && !crew.some((key) => present.has(key))) return false;
    for (const key of crew) present.add(key);
    return true;
  });
}
