import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { type FSWatcher, watch } from "chokidar";

/** An editor may save a file in several steps, and chokidar drops a change that comes within 50 ms of the last. */
const QUIET_MS = 60;

const MAYBE_SOURCE = /\.([cm]?[jt]s|json)$/;

/** Tells of changes to a set of files. It watches their folders, since editors replace files and some are yet to be made. */
export class Watcher {
  readonly #onChange: (file: string) => void;
  readonly #folders = new Map<string, FSWatcher>();
  #files = new Set<string>();
  #broken = false;
  #quiet: NodeJS.Timeout | undefined;

  constructor(onChange: (file: string) => void) {
    this.#onChange = onChange;
  }

  /**
   * Watches the files that a version read from the time `since`. A `broken` version may not have read them all, so the
   * earlier files stay watched, and so does any source file beside them.
   */
  async follow(files: string[], { broken, since }: { broken: boolean; since: number }): Promise<void> {
    const known = this.#files;
    const targets = files.filter((file) => existsSync(file)).map((file) => realpathSync(file));
    this.#files = new Set([...(broken ? known : []), ...files, ...targets]);
    this.#broken = broken;
    const wanted = new Set([...this.#files].map(nearestFolder));
    for (const [folder, watcher] of this.#folders) {
      if (wanted.has(folder)) continue;
      this.#folders.delete(folder);
      void watcher.close();
    }
    await Promise.all(
      [...wanted].filter((folder) => !this.#folders.has(folder)).map((folder) => this.#watch(folder)),
    );
    // Nothing was watching a new file between its reading and now.
    const missed = targets.find(
      (file) => !known.has(file) && (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) > since,
    );
    if (missed) this.#changed(missed);
  }

  #watch(folder: string): Promise<void> {
    const watcher = watch(folder, { depth: 0, ignoreInitial: true, atomic: false });
    this.#folders.set(folder, watcher);
    watcher.on("error", (error) => console.error(`keelson: cannot watch ${folder}: ${error}`));
    watcher.on("all", (event, path) => {
      if (event === "unlinkDir" && path === folder && this.#folders.delete(folder)) void watcher.close();
      const mayMend = this.#broken && (event === "addDir" || MAYBE_SOURCE.test(path));
      if (mayMend || this.#files.has(path)) this.#changed(path);
    });
    return new Promise((resolve) => watcher.once("ready", resolve));
  }

  #changed(file: string): void {
    clearTimeout(this.#quiet);
    this.#quiet = setTimeout(() => this.#onChange(file), QUIET_MS);
  }
}

function nearestFolder(path: string): string {
  const folder = dirname(path);
  return existsSync(folder) || folder === path ? folder : nearestFolder(folder);
}
