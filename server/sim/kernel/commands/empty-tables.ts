import type { z } from "zod";

type Path = readonly PropertyKey[];

/**
 * Parses arguments from the outside world. Lua has one kind of table, and its SDK sends an empty one as `[]`, so that
 * counts as `{}` wherever the schema wants an object, at any depth.
 */
export function parseArguments<T>(schema: z.ZodType<T>, given: unknown): z.ZodSafeParseResult<T> {
  let value = given;
  // Each round leaves fewer empty lists, so it ends.
  for (;;) {
    const parsed = schema.safeParse(value);
    const paths = parsed.error && emptyTables(parsed.error.issues, value, []);
    if (!paths?.length) return parsed;
    value = paths.reduce(withEmptyObject, value);
  }
}

/** Where an empty list stands for an object. Undefined if there is any other fault, which no rewriting would mend. */
function emptyTables(issues: readonly z.core.$ZodIssue[], root: unknown, base: Path): Path[] | undefined {
  const paths: Path[] = [];
  for (const issue of issues) {
    const path = [...base, ...issue.path];
    const found =
      issue.code === "invalid_union"
        ? issue.errors.map((branch) => emptyTables(branch, root, path)).find(Boolean)
        : isEmptyTable(issue, path.reduce(memberOf, root)) && [path];
    if (found) paths.push(...found);
    // A refinement may fail only because it was shown the list.
    else if (issue.code !== "custom") return undefined;
  }
  return paths.length > 0 ? paths : undefined;
}

const isEmptyTable = (issue: z.core.$ZodIssue, value: unknown): boolean =>
  issue.code === "invalid_type" &&
  (issue.expected === "object" || issue.expected === "record") &&
  Array.isArray(value) &&
  value.length === 0;

const memberOf = (value: unknown, key: PropertyKey): unknown =>
  typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined;

/** A copy, since a recording and an undo hold on to the command as it came. */
function withEmptyObject(value: unknown, [key, ...rest]: Path): unknown {
  if (key === undefined) return {};
  const member = withEmptyObject(memberOf(value, key), rest);
  return Array.isArray(value) ? value.with(Number(key), member) : { ...(value as object), [key]: member };
}
