import type { LivenessProbe } from "../database/engine.ts";
import { WorldHeldError } from "../errors.ts";
import type { Store } from "../store.ts";
import { renewalIntervalMs } from "./heartbeat.ts";
import type { Lease } from "./lease.ts";

/** A holder is overdue once this many intervals have passed since its last renewal. */
const OVERDUE_INTERVALS = 1.5;

/** The end of a holder's name, as in `host pid 7 [postgres=81 presence=aB3]`. */
const PROBES_IN_NAME = / \[(\w+=\S+(?: \w+=\S+)*)\]$/;

interface LeaseRequest {
  store: Store;
  world: string;
  owner: string;
  leaseMs: number;
  livenessProbes?: readonly LivenessProbe[] | undefined;
}

/**
 * Takes a world's lease, without waiting for that of a killed holder to run out. A holder counts as killed when every
 * probe that it named finds it gone and its renewal is overdue: a stall causes only the second, and a restart of
 * Redis only the first. A wrong verdict costs unsaved play but no save, since the epoch fences the holder off.
 *
 * A holder behind a pooler names no PostgreSQL probe, so Redis and the overdue renewal decide. A live holder whose
 * connections to both have been reset also counts as killed. It cannot save, and stops the world when its lease ends.
 */
export async function takeLease(request: LeaseRequest): Promise<Lease> {
  const { store, world, owner, leaseMs, livenessProbes = [] } = request;
  const name = await nameWithProbes(owner, livenessProbes);
  try {
    return await store.lease(world, name, leaseMs);
  } catch (error) {
    if (!(error instanceof WorldHeldError) || !store.timedLeases) throw error;
    const { holder, retryAfterMs = leaseMs } = error;
    const overdueAtMs = leaseMs - OVERDUE_INTERVALS * renewalIntervalMs(leaseMs);
    if (retryAfterMs > overdueAtMs || !(await isHolderDead(holder, livenessProbes))) throw error;
    await store.timedLeases.revoke(world, holder, overdueAtMs);
    return store.lease(world, name, leaseMs);
  }
}

async function nameWithProbes(owner: string, probes: readonly LivenessProbe[]): Promise<string> {
  const ids = await Promise.all(probes.map((probe) => probe.ownId()));
  const named = probes.flatMap(({ kind }, at) => (ids[at] === undefined ? [] : `${kind}=${ids[at]}`));
  return named.length > 0 ? `${owner} [${named.join(" ")}]` : owner;
}

/** False for a holder that named no probe, or one that this process cannot check. */
async function isHolderDead(holder: string, probes: readonly LivenessProbe[]): Promise<boolean> {
  const named = PROBES_IN_NAME.exec(holder)?.[1]?.split(" ") ?? [];
  const verdicts = await Promise.all(
    named.map((entry) => {
      const [kind, id = ""] = entry.split("=");
      return probes.find((probe) => probe.kind === kind)?.isGone(id) ?? false;
    }),
  );
  return verdicts.length > 0 && verdicts.every(Boolean);
}
