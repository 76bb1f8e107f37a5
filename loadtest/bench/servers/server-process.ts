import { doneWithin } from "../../waiting.ts";
import { forkModule, moduleFile } from "../../workers/fork.ts";
import { pinServer } from "../cores.ts";
import type { ControlRequests, ControlResponse } from "./protocol.ts";

const ANSWER_WAIT_MS = 60_000;

/** A server under test, in a process of its own. */
export class ServerProcess {
  // No setting of this machine's, such as its DATABASE_URL, may reach it.
  readonly #child = forkModule(moduleFile("./main", import.meta.url), {
    nodeFlags: ["--expose-gc"],
    env: { NODE_ENV: "production", SystemRoot: process.env.SystemRoot },
  });
  #last: Promise<unknown> = Promise.resolve();
  #answered: ((answer: ControlResponse) => void) | undefined;

  constructor() {
    pinServer(this.#child.process.pid);
    // Colyseus also sends its parent messages, which are meant for a process manager.
    this.#child.process.on("message", ({ answer }: { answer?: ControlResponse }) => {
      if (answer) this.#answered?.(answer);
    });
  }

  get pid(): number | undefined {
    return this.#child.process.pid;
  }

  ask<Name extends keyof ControlRequests>(
    name: Name,
    ...[argument]: Parameters<ControlRequests[Name]>
  ): ReturnType<ControlRequests[Name]> {
    const answer = this.#last.then(() => this.#send(name, argument));
    this.#last = answer.catch(() => undefined);
    return answer as ReturnType<ControlRequests[Name]>;
  }

  /** Stops the server without a last save, since its data is thrown away. */
  async stop(): Promise<void> {
    this.#child.process.kill("SIGKILL");
    await this.#child.ended;
  }

  async #send(name: string, argument: unknown): Promise<unknown> {
    const { process: child, ended } = this.#child;
    const answering: Promise<ControlResponse> = Promise.race([
      new Promise<ControlResponse>((resolve) => (this.#answered = resolve)),
      ended.then((how) => ({ error: `it stopped: ${how}` })),
    ]);
    if (child.connected) child.send([name, argument]);
    const answer = (await doneWithin(answering, ANSWER_WAIT_MS))
      ? await answering
      : { error: "it did not answer" };
    if ("error" in answer) throw new Error(`The server failed at ${name}: ${answer.error}`);
    return answer.value;
  }
}
