import { relative, resolve } from "node:path";
import { printable } from "../../config/problems.ts";
import type { Answer, GameFiles } from "./messages.ts";
import { Version } from "./version.ts";
import { stampOf, Watcher } from "./watcher.ts";

/** How many spare processes are kept ready. With two, a second edit need not wait for Node to start either. */
const SPARES = 2;

interface ReloaderOptions extends GameFiles {
  port: number;
  /** Starts every world afresh, once. */
  fresh: boolean;
  env: NodeJS.ProcessEnv;
  /** Called if the first server cannot start, for a cause that no edit would mend. */
  onFatal(cause: string): void;
}

export const say = (line: string): void => console.error(`keelson: ${printable(line)}`);

/** Keeps the newest good version of a game serving. */
export class Reloader {
  readonly #options: ReloaderOptions;
  readonly #watcher = new Watcher((file) => this.#changed(file));
  readonly #spares: Version[] = [];
  readonly #folder = process.cwd();
  #serving: Version | undefined;
  #loading: Version | undefined;
  #url: string | undefined;
  /** The reloads, one after another. */
  #work: Promise<void>;
  #queued = false;
  #stopped = false;

  constructor(options: ReloaderOptions) {
    this.#options = options;
    this.#addSpares();
    this.#work = this.#reload();
  }

  /** Saves the worlds and ends every process. False if a world could not be saved. */
  async stop(): Promise<boolean> {
    this.#stopped = true;
    this.#loading?.kill();
    await this.#work;
    for (const spare of this.#spares) spare.kill();
    const serving = this.#serving;
    if (!serving) return true;
    const { mistake } = await serving.ask({ type: "close" });
    serving.kill();
    // A terminal's Ctrl-C reaches that process too, which then saves and exits by itself.
    return (await serving.ended) === 0 || !mistake;
  }

  #changed(file: string): void {
    if (this.#queued || this.#stopped) return;
    say(`${relative("", file)} has changed`);
    this.#queued = true;
    this.#loading?.kill();
    this.#work = this.#work.then(() => this.#reload());
  }

  async #reload(): Promise<void> {
    this.#queued = false;
    if (this.#stopped) return;
    const { config, fresh, env } = this.#options;
    const since = Date.now();
    this.#reenterFolder();
    const next = this.#spares.shift() ?? new Version(this.#options, env);
    this.#loading = next;
    const loaded = await next.ask({ type: "load", fresh: fresh && !this.#url });
    this.#loading = undefined;
    const files = [...loaded.files, ...(config === undefined ? [] : [resolve(config)])];
    if (this.#queued || this.#stopped) return next.kill();

    for (const note of loaded.notes ?? []) say(note);
    this.#watcher.follow(files, { broken: loaded.mistake !== undefined, since });
    const { mistake, cannotServe } = loaded.mistake ? loaded : await this.#switchTo(next);
    if (mistake) {
      next.kill();
      if (cannotServe && !this.#url) return this.#options.onFatal(mistake.join(" "));
      for (const line of mistake) say(line);
      say(this.#serving ? "The last good version keeps running" : "Waiting for a change");
    } else say(`Serving ${this.#url} (${Date.now() - since} ms)`);
    this.#addSpares();
  }

  /** A process stays in its working folder when that is moved away, so it must enter the folder that took its place. */
  #reenterFolder(): void {
    const atPath = stampOf(this.#folder);
    if (atPath === undefined || atPath === stampOf(".")) return;
    process.chdir(this.#folder);
    for (const spare of this.#spares.splice(0)) spare.kill();
  }

  /** The last version's process lives until the next one serves, so that it can take over again. */
  async #switchTo(next: Version): Promise<Answer> {
    const last = this.#serving;
    this.#serving = undefined;
    for (const line of (await last?.ask({ type: "close" }))?.mistake ?? []) say(line);
    const answer = await this.#serve(next);
    if (last && answer.mistake) await this.#serve(last);
    if (last !== this.#serving) last?.kill();
    return answer;
  }

  async #serve(version: Version): Promise<Answer> {
    // Clients come back to the same address, also where the first server took any free port.
    const port = this.#options.port || Number(this.#url ? new URL(this.#url).port : 0);
    const answer = await version.ask({ type: "serve", port, fresh: this.#options.fresh && !this.#url });
    for (const note of answer.notes ?? []) say(note);
    if (answer.mistake) return answer;
    this.#url = answer.url;
    this.#serving = version;
    void version.ended.then((how) => {
      if (this.#serving !== version || this.#stopped) return;
      this.#serving = undefined;
      say(`The server has stopped (${how}). Waiting for a change`);
    });
    return answer;
  }

  #addSpares(): void {
    while (this.#spares.length < SPARES) this.#spares.push(new Version(this.#options, this.#options.env));
  }
}
