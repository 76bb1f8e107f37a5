import { LocalPresence, matchMaker } from "@colyseus/core";
import type { Presence } from "colyseus";
import type { LivenessProbe } from "../../store/database/engine.ts";
import type { Store } from "../../store/index.ts";
import { withTimeout } from "../refusal.ts";

const ANSWER_MS = 1000;

/** A presence that knows when other processes may still be reconnecting to it. */
export interface ClusterPresence extends Presence {
  othersMayBeReconnecting?(): boolean;
}

/** Colyseus subscribes each process to a channel of its own, and Redis drops that with the connection. */
export const presenceProbe: LivenessProbe = {
  kind: "presence",
  ownId: async () => matchMaker.processId,
  async isGone(processId) {
    const presence: ClusterPresence = matchMaker.presence;
    const channels = await withTimeout(ANSWER_MS, presence.channels("p:*")).catch((): string[] => []);
    // A list that lacks this process too says nothing about the other.
    const complete = channels.includes(`p:${matchMaker.processId}`) && !presence.othersMayBeReconnecting?.();
    return complete && !channels.includes(`p:${processId}`);
  },
};

/** How other processes can tell that this one has been killed. */
export function livenessProbes({ timedLeases }: Store): LivenessProbe[] {
  if (!timedLeases) return [];
  return [timedLeases.connections, ...(matchMaker.presence instanceof LocalPresence ? [] : [presenceProbe])];
}
