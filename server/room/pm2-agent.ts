// Colyseus starts PM2's agent, `@pm2/io`, in every server. The agent prints raw stacks, and reports to the parent of a
// forked process about once a second. If that parent has gone, the agent exits the process on the spot.

/** Keeps Colyseus from starting the agent. Call it after plugins are loaded, since PM2 or a plugin may want the real one. */
export function keepPm2AgentOut(): void {
  const key = Symbol.for("@pm2/io");
  if (!(key in globalThis)) Reflect.set(globalThis, key, { metric: () => undefined });
}

let unfinishedWork = 0;
let hiddenSend: typeof process.send;

/** The agent makes no report from a process that has no `send`. */
function hideSend(): void {
  hiddenSend = process.send;
  delete process.send;
}

/** Keeps the agent from exiting the process until `work` is done. */
export async function delayPm2AgentExit(work: () => Promise<void>): Promise<void> {
  if (unfinishedWork++ === 0) {
    if (process.connected === false) hideSend();
    else process.prependOnceListener("disconnect", hideSend);
  }
  try {
    await work();
  } finally {
    if (--unfinishedWork === 0) {
      process.off("disconnect", hideSend);
      if (hiddenSend) process.send = hiddenSend;
    }
  }
}
