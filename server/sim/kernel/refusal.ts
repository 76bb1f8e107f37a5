import type { Reason } from "../../../shared/actions.ts";
import { asyncRuleError } from "./registry.ts";

/** The reason that a rule of an action returned. Only text is one: a short `run` may return whatever it made. */
export function reasonIn(returned: unknown, action: string): Reason | undefined {
  if (returned instanceof Promise) {
    // Its own failure would otherwise end the process as an unhandled rejection.
    returned.catch(() => undefined);
    throw asyncRuleError(`The action "${action}"`);
  }
  return typeof returned === "string" && returned !== "" ? (returned as Reason) : undefined;
}
