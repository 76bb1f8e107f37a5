import type { Party, Plan } from "../plan.ts";
import { doneWithin } from "../waiting.ts";
import { type Child, forkModule } from "./fork.ts";
import type { Reading, WorkerCommand, WorkerMessage } from "./messages.ts";

const LEAVE_WAIT_MS = 10_000;

/** Without Node's own WebSocket the SDK uses `ws`, so bots cost the same on every version, and can drop a connection with no handshake. */
const NODE_FLAGS = ["--no-experimental-websocket"].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

export interface PoolListener {
  reading(worker: number, reading: Reading): void;
  crashed(worker: number, how: string): void;
}

/** The worker processes of a run, as their parent sees them. */
export class WorkerPool {
  readonly #children: Child[];
  #closing = false;

  constructor(file: string, size: number, listener: PoolListener) {
    this.#children = Array.from({ length: size }, (_, worker) => {
      const child = forkModule(file, { nodeFlags: NODE_FLAGS });
      child.process.on("message", (message: WorkerMessage) => {
        if (message.type === "reading") listener.reading(worker, message);
      });
      child.ended.then((how) => this.#closing || listener.crashed(worker, how));
      return child;
    });
  }

  /** Deals out the parties, and resolves once all are in place or have failed. */
  start(plan: Plan, parties: Party[]): Promise<unknown> {
    const size = this.#children.length;
    return Promise.all(
      this.#children.map((child, worker) =>
        obey(child, { type: "start", plan, parties: parties.filter((_, at) => at % size === worker) }),
      ),
    );
  }

  order(type: Exclude<WorkerCommand["type"], "start">): Promise<unknown> {
    return Promise.all(this.#children.map((child) => obey(child, { type })));
  }

  async close(): Promise<void> {
    this.#closing = true;
    await doneWithin(this.order("leave"), LEAVE_WAIT_MS);
    for (const child of this.#children) child.process.kill("SIGKILL");
    await Promise.all(this.#children.map(({ ended }) => ended));
  }
}

/** Resolves when the worker has done as it was told, or has exited. */
function obey({ process: child, ended }: Child, order: WorkerCommand): Promise<unknown> {
  const done = new Promise<void>((resolve) => {
    const hear = (message: WorkerMessage): void => {
      if (message.type !== "done" || message.order !== order.type) return;
      child.off("message", hear);
      resolve();
    };
    child.on("message", hear);
  });
  if (child.connected) child.send(order);
  return Promise.race([done, ended]);
}
