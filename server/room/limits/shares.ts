import type { Settings } from "../../config/settings.ts";

/** Where a client's request came from. It may cross between processes, so it is plain JSON. */
export interface Origin {
  /** An IPv4 address or an IPv6 /64. Left out for a direct loopback client, which no share limits. */
  address?: string | undefined;
  /** Whether the address seems to be that of a proxy which TRUSTED_PROXIES does not list. */
  proxy?: boolean | undefined;
}

/** The limits that addresses share. Unset, a share is `part` of its limit, and `most` at the most. */
const SHARES = {
  playersPerAddress: { limit: "maxPlayers", part: 3 / 4, most: 200 },
  worldsPerAddress: { limit: "maxWorlds", part: 1 / 2, most: 40 },
  savedWorldsPerAddress: { limit: "maxSavedWorlds", part: 1 / 2, most: 500 },
} as const;

/** The part of a limit that a shared address may take. The rest lets other addresses in. */
const SHARED_ADDRESS_PART = 0.95;

/** Whether one address is taken to stand for many clients: an unlisted proxy, or a load test. */
export const isSharedAddress = ({ joinsPerMinute }: Settings, { proxy }: Origin): boolean =>
  proxy === true || joinsPerMinute === 0;

/** How much of a limit one address may hold. */
export function shareOf(settings: Settings, share: keyof typeof SHARES, origin: Origin): number {
  const given = settings[share];
  if (origin.address === undefined || given === 0) return Number.POSITIVE_INFINITY;
  if (given !== undefined) return given;
  const { limit, part, most } = SHARES[share];
  const whole = settings[limit];
  const amount = isSharedAddress(settings, origin)
    ? whole * SHARED_ADDRESS_PART
    : Math.min(most, whole * part);
  return Math.max(1, Math.floor(amount));
}
