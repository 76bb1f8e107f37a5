import { hasCode, reasonOf } from "../errors.ts";
import { joinRound } from "../rounds.ts";
import { withTimeout } from "../timeout.ts";
import type { Lease } from "./lease.ts";

const RENEWALS_PER_LEASE = 6;
/** A lease counts as lost a little early, in case this machine's clock runs slower than the database's. */
const TRUSTED_SHARE_OF_LEASE = 0.95;

export const renewalIntervalMs = (leaseMs: number): number => leaseMs / RENEWALS_PER_LEASE;

/** The renewals of expiring leases that this process has sent, and has had no answer to. */
const unanswered = new Set<Promise<void>>();

/** Resolves once the renewals that are under way have been answered, or after `ms`. */
export const renewalsDone = (ms: number): Promise<unknown> =>
  withTimeout(ms, Promise.all(unanswered)).catch(() => undefined);

interface HeartbeatOptions {
  lease: Lease;
  leaseMs: number;
  /** Whether the lease running out, unrenewed, counts as losing it. */
  expires: boolean;
  /** When the last successful renewal was sent, by `performance.now()`. */
  renewedAt: number;
  onLost(reason: string): void;
}

/** Renews a lease until the returned function is called. `onLost` may be called more than once. */
export function startHeartbeat({ lease, leaseMs, expires, renewedAt, onLost }: HeartbeatOptions): () => void {
  let stopped = false;
  let latest = Number.NEGATIVE_INFINITY;
  let expiry: NodeJS.Timeout | undefined;

  // The time counts from when the renewal was sent, since the database started its own count later than that.
  function trustFrom(sentAt: number): void {
    if (stopped || !expires || sentAt <= latest) return;
    latest = sentAt;
    clearTimeout(expiry);
    expiry = setTimeout(
      () => onLost(`The lease of world "${lease.world}" could not be renewed within ${leaseMs} ms`),
      Math.max(0, sentAt + leaseMs * TRUSTED_SHARE_OF_LEASE - performance.now()),
    ).unref();
  }

  // Renewals may overlap, so that one stuck on a dead connection does not cost the lease.
  const leaveRound = joinRound(renewalIntervalMs(leaseMs), () => {
    const sentAt = performance.now();
    const renewal = lease.renew().then(
      () => trustFrom(sentAt),
      (error: unknown) => {
        // An outage is reported by the saves that fail with it.
        if (!stopped && hasCode(error, "lease_lost")) onLost(reasonOf(error));
      },
    );
    if (expires) unanswered.add(renewal);
    void renewal.then(() => unanswered.delete(renewal));
  });
  trustFrom(renewedAt);

  return () => {
    stopped = true;
    leaveRound();
    clearTimeout(expiry);
  };
}
