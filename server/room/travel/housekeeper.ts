import type { Logger } from "pino";
import type { Host } from "../../host/host.ts";
import { playerKeys } from "../../sim/mechanics/players/player.ts";
import type { Lease } from "../../store/leases/lease.ts";
import type { Runtime } from "../runtime.ts";
import type { TravelLog } from "./travel-log.ts";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

interface HousekeeperOptions {
  host: Host;
  lease: Lease;
  runtime: Runtime;
  log: Logger;
  travelLog: TravelLog;
  isTravelling(key: string): boolean;
}

/** Keeps one world's records of travel within their limits, after its first save and then hourly. */
export class Housekeeper {
  readonly #options: HousekeeperOptions;
  readonly #isQuickMatch: boolean;
  #dueAt = 0;

  constructor(options: HousekeeperOptions) {
    this.#options = options;
    this.#isQuickMatch = options.runtime.worldTypes.of(options.lease.world).quickMatch;
  }

  /** Call it when a save that reflects the log up to `cursor` is in the database. No later entry is forgotten. */
  committed(cursor: number): void {
    const { runtime, travelLog, log } = this.#options;
    if ((travelLog.isEmpty && !this.#isQuickMatch) || performance.now() < this.#dueAt) return;
    const retentionMs = runtime.settings.transferRetentionDays * DAY_MS;
    this.#dueAt = performance.now() + Math.min(HOUR_MS, retentionMs);
    travelLog
      .inTurn(() => this.#tidy(cursor, Date.now() - retentionMs))
      .catch((err: unknown) => log.debug({ err }, "Could not tidy the records of travel"));
  }

  async #tidy(cursor: number, before: number): Promise<void> {
    const { host, lease, runtime, isTravelling } = this.#options;
    const { transfers, characters } = runtime.store;
    await transfers.forget(lease, cursor, Math.ceil(before));
    const listed = new Set(await characters.accountsIn(lease.world));
    if (!host.isBetweenTicks) return;
    const here = new Set(playerKeys(host.world));
    await characters.forget(
      [...listed].filter((key) => !here.has(key) && !isTravelling(key)),
      lease.world,
    );
    // A world may have had its characters before its type allowed quick match.
    if (this.#isQuickMatch)
      await characters.add(
        [...here].filter((key) => !listed.has(key)),
        lease.world,
      );
  }
}
