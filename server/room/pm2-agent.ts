// Colyseus starts PM2's agent, `@pm2/io`, in every server. The agent prints raw stacks, and reports to the parent of a
// forked process about once a second. If that parent has gone, the agent exits the process on the spot.

const AGENT = Symbol.for("@pm2/io");

/** The private member of the agent through which every report goes. */
interface Transport {
  send(...report: unknown[]): unknown;
}

/**
 * Keeps Colyseus from starting the agent. Returns false if PM2 or a plugin has started it already, so call it after
 * plugins are loaded.
 */
export function keepPm2AgentOut(): boolean {
  return !(AGENT in globalThis) && Reflect.set(globalThis, AGENT, { metric: () => undefined });
}

let unfinishedWork = 0;
let guarded: Transport | undefined;

/** Keeps the agent from exiting the process until `work` is done. */
export async function delayPm2AgentExit(work: () => Promise<void>): Promise<void> {
  const transport: Transport | undefined = Reflect.get(globalThis, AGENT)?.transport;
  if (transport && transport !== guarded) {
    guarded = transport;
    const send = transport.send.bind(transport);
    transport.send = (...report) =>
      unfinishedWork > 0 && process.connected === false ? undefined : send(...report);
  }
  unfinishedWork++;
  await work().finally(() => unfinishedWork--);
}
