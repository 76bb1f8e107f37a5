import { type ChildProcess, fork } from "node:child_process";
import { extname } from "node:path";
import type { Answer, GameFiles, Request } from "./messages.ts";

const ANSWER_WITHIN_SECONDS = 30;

/** One version of the game, in a process of its own. Only a process can drop its modules, or end an endless loop. */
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

  /** Never rejects: if the process ends or hangs, the answer reports that as a mistake. */
  ask(request: Request): Promise<Answer> {
    return new Promise((resolve) => {
      const reply = (answer: Answer): void => {
        clearTimeout(timer);
        this.#process.off("message", receive);
        resolve(answer);
      };
      // A plugin's libraries may write to this channel too.
      const receive = (message: Partial<Answer> | null): void => {
        if (Array.isArray(message?.files)) reply(message as Answer);
      };
      const timer = setTimeout(() => {
        const mistake = `The game did not ${request.type} within ${ANSWER_WITHIN_SECONDS} s. Has a plugin an endless loop?`;
        reply({ mistake: [mistake], files: [] });
        this.kill();
      }, ANSWER_WITHIN_SECONDS * 1000);
      void this.ended.then((how) => reply({ mistake: [`The game's process ended (${how})`], files: [] }));
      // A process that cannot be written to has ended, which `ended` reports.
      this.#process.on("message", receive).send(request, () => undefined);
    });
  }

  /** Ends the process without a save. Use it only for a version that is not serving. */
  kill(): void {
    this.#process.kill("SIGKILL");
  }
}
