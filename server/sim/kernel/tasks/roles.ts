import { z } from "zod";
import type { Reason } from "../../../../shared/actions.ts";
import type { Entity } from "../entities/entity.ts";
import type { World } from "../world.ts";

/** What a function is for, which decides what happens when it fails or is shut off. */
export interface Role {
  /**
   * - `work` is left out, and gives undefined.
   * - A `guard` decides whether something is allowed, and refuses.
   * - A `part` is something that its caller cannot do without, so the caller fails with it.
   * - A `schema` is a part that is never shut off, since saving needs it.
   */
  kind: "work" | "guard" | "part" | "schema";
  /** Set if how often it runs depends on what is cached. Its runs then take no number, so a replay numbers the others alike. */
  isUncounted?: boolean;
  /** Checks what the function returned, and gives what its caller gets. It throws for nonsense. */
  accept?(returned: unknown, owner: object, part: string, entity: Entity | undefined): unknown;
}

export const WORK: Role = { kind: "work", accept: undefined };
export const PART: Role = { kind: "part", accept: undefined };
export const SCHEMA: Role = { kind: "schema", accept: undefined, isUncounted: true };

/** Parses what came from outside, and gives zod's result. */
export const PARSER: Role = { kind: "guard", accept: undefined };

/** Returns a reason, or anything falsy to allow. */
export const GUARD: Role = {
  kind: "guard",
  accept(returned, owner, part) {
    const reason = reasonIn(returned, owner, part);
    if (returned && !reason) throw nonsense(part, returned, "it must give a reason, or undefined");
    return reason;
  },
};

/** Does something, and may return a reason. It may return anything else too, as a short arrow function does. */
export const ATTEMPT: Role = { kind: "part", accept: reasonIn };
export const GUARDED_ATTEMPT: Role = { kind: "guard", accept: reasonIn };

/** The role of a hook whose result is undefined or fits a schema. If a reason would fit, it is a guard. */
export function returning(name: string, schema: z.ZodType): Role {
  return {
    kind: z.validate(schema, "plugin_error") ? "guard" : "work",
    accept(returned, owner, part, entity) {
      refusePromise(returned, owner, part);
      const issue = returned === undefined ? undefined : schema.safeParse(returned).error?.issues[0];
      if (issue)
        throw nonsense(`${name} hook of ${entity}`, returned, [...issue.path, issue.message].join(": "));
      return returned;
    },
  };
}

/** Parses a value with one of a plugin's schemas, which may hold functions of its own. A `PARSER` may give a reason. */
export function parseWith<Value>(
  role: Role,
  { tasks }: World,
  owner: object,
  part: string,
  schema: z.ZodType<Value>,
  value: unknown,
): z.ZodSafeParseResult<Value> | Reason {
  return tasks.run(role, owner, part, undefined, schema.safeParse.bind(schema, value, undefined)) as never;
}

function reasonIn(returned: unknown, owner: object, part: string): Reason | undefined {
  refusePromise(returned, owner, part);
  return typeof returned === "string" && returned !== "" ? (returned as Reason) : undefined;
}

export function refusePromise(returned: unknown, owner: object, part: string): undefined {
  if (!(returned instanceof Promise)) return undefined;
  // Its own failure would otherwise end the process as an unhandled rejection.
  returned.catch(() => undefined);
  throw asyncRuleError(
    "name" in owner && typeof owner.name === "string" ? `The ${part} of "${owner.name}"` : part,
  );
}

export function nonsense(subject: string, returned: unknown, problem: string): TypeError {
  const shown = returned instanceof Object ? "an object" : String(returned);
  return new TypeError(`The ${subject} gave ${shown}; ${problem}`);
}

export const asyncRuleError = (subject: string): Error =>
  new Error(
    `${subject} is async. A rule cannot be: a tick does not wait, and must replay the same from its commands alone`,
  );

/** Where throwing is a way to refuse, an error that JavaScript itself raises is still a bug. */
export const isBug = (error: unknown): boolean =>
  [TypeError, ReferenceError, RangeError].some((kind) => error instanceof kind);
