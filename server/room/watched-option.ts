import { MAX_FAULTS } from "../host/faults/breaker.ts";
import { HangError, type Watchdog } from "../host/faults/watchdog.ts";
import { isBug } from "../sim/kernel/tasks/roles.ts";
import { ShutOffError, type Task } from "../sim/kernel/tasks/tasks.ts";
import type { FaultLog } from "./fault-log.ts";

/**
 * Runs a function from the server's options, such as `authenticate`, under the watchdog up to its first `await`. After a
 * hang, every call is rejected for a while. The function may throw to refuse, so only its bugs are logged, and any result
 * that `whyInvalid` objects to.
 */
export function watchedOption<Args extends unknown[], Result>(
  { watchdog, faults }: { watchdog: Watchdog; faults: FaultLog },
  option: string,
  code: (...args: Args) => Result,
  whyInvalid?: (result: Awaited<Result>) => string | undefined,
): (...args: Args) => Promise<Awaited<Result>> {
  const { hangs, stopwatch } = watchdog;
  const name = `the option ${option}`;
  const task: Task = { name, kind: "guard", entity: undefined, outer: undefined, code, isBuiltIn: false };

  function report(error: unknown): void {
    const skip = error instanceof HangError ? hangs.trip({ name }, MAX_FAULTS) : undefined;
    const shutOff = skip ? [skip] : [];
    faults.fault({ error, task, source: task, remedy: "none", inReplay: false, shutOff, everywhere: true });
  }

  return async (...args): Promise<Awaited<Result>> => {
    try {
      const result = await watchdog.call(() => {
        if (hangs.shutOff().some((skip) => skip.name === name)) throw new ShutOffError(`${option} has hung`);
        stopwatch.start(task);
        const returned = code(...args);
        stopwatch.stop();
        return returned;
      });
      const problem = whyInvalid?.(result);
      if (problem) report(new TypeError(problem));
      return result;
    } catch (error) {
      if (error instanceof HangError || isBug(error)) report(error);
      throw error instanceof HangError ? new ShutOffError(`${option} has hung`) : error;
    }
  };
}
