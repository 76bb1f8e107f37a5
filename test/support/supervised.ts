import { Breaker } from "../../server/host/faults/breaker.ts";
import { Supervisor } from "../../server/host/faults/supervisor.ts";
import { Budget } from "../../server/host/scheduling/budget.ts";
import { Scheduler } from "../../server/host/scheduling/scheduler.ts";

/** A world under a supervisor, with no clients and no budget. It keeps each fault, and the record of each tick. */
export function supervised(world) {
  const [faults, records] = [[], []];
  const scheduler = new Scheduler(new Budget(() => 0), Number.POSITIVE_INFINITY);
  const supervisor = new Supervisor(world, {
    scheduler,
    hangs: new Breaker(),
    onFault: (fault) => faults.push(fault),
    onRebuilt() {},
    onTick: (record) => records.push(record),
  });
  const submit = (command, answer?) => scheduler.submit({ command, answer });
  const tick = (ticks = 1) => {
    for (let left = ticks; left > 0; left--) while (!supervisor.step());
  };
  /** Applies commands in one tick, and gives "ok" or the reason for each. */
  const apply = (...commands) => {
    const answers = [];
    for (const [at, command] of commands.entries())
      submit(command, ({ reason = "ok" }) => (answers[at] = reason));
    tick();
    return answers;
  };
  return { supervisor, submit, tick, apply, faults, records };
}

export const call = (name, args = {}, key?) => ({ type: "call", name, json: JSON.stringify(args), key });

export const act = ({ id }, action, args = {}) => ({ type: "act", id, action, args });
