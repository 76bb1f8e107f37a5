import { type ChildProcess, fork } from "node:child_process";
import { extname } from "node:path";
import type { Answer, GameFiles, Request } from "./messages.ts";

const ANSWER_WITHIN_SECONDS = 30;

/** One version of the game, in a process of its own: only so can its modules be dropped, and an endless loop ended. */
export class Version {
  /** Resolves with the exit code, or the signal. */
  readonly ended: Promise<number | string>;
  readonly #process: ChildProcess;

  constructor({ config, map }: GameFiles, env: NodeJS.ProcessEnv) {
    const worker = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
    this.#process = fork(worker, [JSON.stringify({ config, map })], {
      env,
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    this.ended = new Promise((resolve) => {
      this.#process.on("exit", (code, signal) => resolve(code ?? signal ?? 1));
      this.#process.on("error", ({ message }) => resolve(message));
    });
  }

  /** Never rejects: a process that ends or hangs has made a mistake like any other. */
  ask(request: Request): Promise<Answer> {
    return new Promise((resolve) => {
      const settle = (answer: Answer): void => {
        clearTimeout(timer);
        this.#process.off("message", receive);
        resolve(answer);
      };
      // Libraries write to this channel too, as PM2's agent does when Colyseus loads it.
      const receive = (message: Partial<Answer> | null): void => {
        if (Array.isArray(message?.files)) settle(message as Answer);
      };
      const timer = setTimeout(() => {
        const mistake = `The game did not ${request.type} within ${ANSWER_WITHIN_SECONDS} s. Has a plugin an endless loop?`;
        settle({ mistake: [mistake], files: [] });
        this.kill();
      }, ANSWER_WITHIN_SECONDS * 1000);
      void this.ended.then((how) => settle({ mistake: [`The game's process ended (${how})`], files: [] }));
      // A process that cannot be written to has ended, and that is the answer.
      this.#process.on("message", receive).send(request, () => undefined);
    });
  }

  /** For a version that is not serving, and so has nothing to save. */
  kill(): void {
    this.#process.kill("SIGKILL");
  }
}
