import type { LifeSign, TimedLeases } from "./backend.ts";
import { WorldHeldError } from "./errors.ts";
import { renewalIntervalMs } from "./heartbeat.ts";
import type { Lease } from "./lease.ts";

/** A holder is overdue once this many intervals have passed since its last renewal. */
const OVERDUE_INTERVALS = 1.5;

/** The end of a holder's name, as in `host pid 7 [postgres=81 presence=aB3]`. */
const SIGNS_IN_NAME = / \[(\w+=\S+(?: \w+=\S+)*)\]$/;

export interface LeaseRequest {
  store: {
    lease(world: string, owner: string, leaseMs: number): Promise<Lease>;
    readonly timedLeases?: TimedLeases | undefined;
  };
  world: string;
  owner: string;
  leaseMs: number;
  lifeSigns: readonly LifeSign[];
}

/**
 * Takes a world's lease, without waiting for that of a killed holder to run out. A holder counts as killed when every
 * sign of life that it named is gone and its renewal is overdue: a stall causes only the second, and a restart of
 * Redis only the first. A wrong verdict costs unsaved play but no save, since the epoch fences the holder off.
 */
export async function takeLease({ store, world, owner, leaseMs, lifeSigns }: LeaseRequest): Promise<Lease> {
  const name = await nameWithSigns(owner, lifeSigns);
  try {
    return await store.lease(world, name, leaseMs);
  } catch (error) {
    if (!(error instanceof WorldHeldError) || !store.timedLeases) throw error;
    const { holder, retryAfterMs = leaseMs } = error;
    const overdueAtMs = leaseMs - OVERDUE_INTERVALS * renewalIntervalMs(leaseMs);
    if (retryAfterMs > overdueAtMs || !(await areSignsGone(holder, lifeSigns))) throw error;
    await store.timedLeases.revoke(world, holder, overdueAtMs);
    return store.lease(world, name, leaseMs);
  }
}

async function nameWithSigns(owner: string, signs: readonly LifeSign[]): Promise<string> {
  const ids = await Promise.all(signs.map((sign) => sign.ownId()));
  const named = signs.flatMap(({ kind }, at) => (ids[at] === undefined ? [] : `${kind}=${ids[at]}`));
  return named.length > 0 ? `${owner} [${named.join(" ")}]` : owner;
}

/** False for a holder that named no sign, or one that this process cannot check. */
async function areSignsGone(holder: string, signs: readonly LifeSign[]): Promise<boolean> {
  const named = SIGNS_IN_NAME.exec(holder)?.[1]?.split(" ") ?? [];
  const verdicts = await Promise.all(
    named.map((entry) => {
      const [kind, id = ""] = entry.split("=");
      return signs.find((sign) => sign.kind === kind)?.isGone(id) ?? false;
    }),
  );
  return verdicts.length > 0 && verdicts.every(Boolean);
}
