import { lstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { dirname, join } from "node:path";

const POLL_MS = 50;

/** With many files or a slow disk, polls are spaced out so that they take at most this share of the time. */
const MAX_POLLING_SHARE = 0.05;

const MAYBE_SOURCE = /\.([cm]?[jt]s|json)$/;

/**
 * Tells of changes to a set of paths, which need not exist yet. It polls, because the system's file events follow a
 * folder and not its path: they miss a folder or a symbolic link that is replaced anywhere above the file.
 */
export class Watcher {
  readonly #onChange: (file: string) => void;
  #files = new Set<string>();
  #broken = false;
  #stamps = new Map<string, string | undefined>();
  /** A change that is not reported yet. An editor or a build writes in several steps, so it waits for a quiet poll. */
  #pending: string | undefined;

  constructor(onChange: (file: string) => void) {
    this.#onChange = onChange;
    this.#poll();
  }

  /**
   * Watches the files that a version read from the time `since`. A `broken` version may not have read them all, so the
   * earlier files stay watched, and so does any source file or folder beside them.
   */
  follow(files: string[], { broken, since }: { broken: boolean; since: number }): void {
    this.#files = new Set([...(broken ? this.#files : []), ...files]);
    this.#broken = broken;
    const known = this.#stamps;
    this.#stamps = this.#readStamps();
    for (const [path, stamp] of this.#stamps) {
      if (known.has(path)) this.#stamps.set(path, known.get(path));
      // Nothing was watching a new file between its reading and now.
      else if (stamp !== undefined && changedSince(path, since)) this.#pending ??= path;
    }
  }

  #poll(): void {
    const started = performance.now();
    const stamps = this.#readStamps();
    const changed = [...stamps].find(([path, stamp]) => stamp !== this.#stamps.get(path))?.[0];
    this.#stamps = stamps;
    setTimeout(() => this.#poll(), Math.max(POLL_MS, (performance.now() - started) / MAX_POLLING_SHARE));

    if (changed !== undefined) this.#pending ??= changed;
    else if (this.#pending !== undefined) {
      this.#onChange(this.#pending);
      this.#pending = undefined;
    }
  }

  #readStamps(): Map<string, string | undefined> {
    const files = [...this.#files];
    const folders = new Set(this.#broken ? files.map(dirname) : []);
    return new Map([...files, ...[...folders].flatMap(sourcesIn)].map((path) => [path, stampOf(path)]));
  }
}

/** Text that changes when a path leads to another file or folder, or when its file is written. Undefined if it leads nowhere. */
export function stampOf(path: string): string | undefined {
  const stats = statsOf(path, statSync);
  if (!stats) return undefined;
  const { dev, ino, size, mtimeMs, ctimeMs } = stats;
  return stats.isDirectory() ? `${dev} ${ino}` : `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}

/** Whether a file has been written since a time, or a folder or a link on its path has been moved into place. */
function changedSince(path: string, since: number): boolean {
  // A folder's two times rise together when an entry is added to it. Moving the folder raises only its ctime.
  const isNew = (stats: Stats | undefined): boolean =>
    !!stats && stats.ctimeMs > since && (!stats.isDirectory() || stats.ctimeMs > stats.mtimeMs);
  return isNew(statsOf(path, lstatSync)) || (dirname(path) !== path && changedSince(dirname(path), since));
}

function statsOf(path: string, stat: typeof statSync): Stats | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function sourcesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() || MAYBE_SOURCE.test(entry.name))
      .map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}
