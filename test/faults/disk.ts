import { execFileSync, type SpawnOptions, spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const SIZE = "192m";
const FILLER_CHUNK_BYTES = 4 * 1024 * 1024;

/** A folder that is a small file system of its own, if this user may mount one. */
export class Disk {
  readonly path = mkdtempSync(join(tmpdir(), "keelson-faults-"));
  readonly canFill =
    spawnSync("mount", ["-t", "tmpfs", "-o", `size=${SIZE}`, "tmpfs", this.path]).status === 0;

  constructor() {
    // PostgreSQL may run as another user.
    chmodSync(this.path, 0o711);
  }

  /** Uses up all free space, and returns the way to give it back. */
  fill(): () => void {
    if (!this.canFill) throw new Error("Only a disk of the run's own may be filled");
    const filler = join(this.path, "filler");
    const chunk = Buffer.alloc(FILLER_CHUNK_BYTES);
    try {
      for (;;) appendFileSync(filler, chunk);
    } catch (error) {
      if (error.code !== "ENOSPC") throw error;
    }
    return () => rmSync(filler);
  }

  remove(): void {
    if (this.canFill) execFileSync("umount", ["--lazy", this.path]);
    rmSync(this.path, { recursive: true, force: true });
  }
}

/** Makes the system fail a process's writes beyond a file's first `bytes`. `user` is the one that it runs as. */
export function limitFileSize(pid: number, bytes: number | "unlimited", user: SpawnOptions = {}): void {
  // Its status is not checked, since the process may have ended meanwhile.
  const { error } = spawnSync("prlimit", [`--pid=${pid}`, `--fsize=${bytes}:`], user);
  if (error) throw error;
}
