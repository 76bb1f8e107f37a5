import { isCommandTask } from "../../sim/commands.ts";
import type { Task, TaskClock } from "../../sim/kernel/tasks/tasks.ts";

/** One function's own time in one job, which leaves out the tasks that it set off. */
export interface Spent {
  /** The last of those runs. */
  task: Task;
  ms: number;
}

/** Times the tasks of the job that is running, so that blame for a slow or endless job goes by each function's own time. */
export class Stopwatch implements TaskClock {
  /** The time that the tasks of this job have taken outside commands, which have a budget of their own. */
  pluginsMs = 0;
  readonly #running: { task: Task; since: number }[] = [];
  readonly #spent = new Map<string, Spent>();
  #lapAt = 0;

  /** The time that all the tasks of this job have taken. */
  get totalMs(): number {
    let total = 0;
    for (const { ms } of this.#spent.values()) total += ms;
    return total;
  }

  /** What each function has taken in this job. */
  get spent(): Spent[] {
    return [...this.#spent.values()];
  }

  reset(): void {
    this.#running.length = this.pluginsMs = 0;
    if (this.#spent.size > 0) this.#spent.clear();
  }

  start(task: Task): void {
    this.#running.push({ task, since: this.#lap() });
  }

  stop(): void {
    this.#lap();
    this.#running.pop();
  }

  /**
   * The innermost task that has been running for `ms`, or else a function whose many runs add up to that. Undefined
   * between tasks, since terminating the server's own code might leave its work half done.
   */
  culprit(ms: number): Task | undefined {
    if (this.#running.length === 0) return undefined;
    const now = this.#lap();
    const longRun = this.#running.findLast(({ since }) => now - since >= ms);
    return longRun?.task ?? this.spent.find((each) => each.ms >= ms)?.task;
  }

  #lap(): number {
    const now = performance.now();
    const task = this.#running.at(-1)?.task;
    if (task) {
      const spent = this.#spent.get(task.name) ?? { task, ms: 0 };
      spent.task = task;
      spent.ms += now - this.#lapAt;
      this.#spent.set(task.name, spent);
      if (!isCommandTask(this.#running[0]?.task ?? task)) this.pluginsMs += now - this.#lapAt;
    }
    this.#lapAt = now;
    return now;
  }
}
