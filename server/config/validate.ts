import { z } from "zod";
import { InputError, quote, suggestion } from "./problems.ts";

const MAX_REPORTED_ISSUES = 5;

const TYPE_NAMES: Record<string, string> = {
  int: "a whole number",
  boolean: "true or false",
  array: "an array",
  object: "an object",
  record: "an object",
};

/** Parses `value`, or throws one line that gives each fault with its path, which starts at `root`. */
export function validate<Output>(
  schema: z.ZodType<Output>,
  value: unknown,
  root: readonly string[] = [],
): Output {
  const result = schema.safeParse(value, { error: explain });
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) => faultsOf(issue, root));
  const shown = faults.slice(0, MAX_REPORTED_ISSUES);
  if (faults.length > shown.length) shown.push(`and ${faults.length - shown.length} more`);
  throw new InputError(shown.join(" | "));
}

function faultsOf(issue: z.core.$ZodIssue, parent: readonly PropertyKey[]): string[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const suggestions = issue.message.split("\n");
    return issue.keys.map(
      (key, at) => `unknown key ${quote(pathOf([...path, key]))}${suggestions[at] ?? ""}`,
    );
  }
  if (issue.code === "invalid_union") {
    // The alternative of the right type is the one that was meant.
    const meant = issue.errors.find(
      (issues) => !issues.some(({ code, path }) => code === "invalid_type" && path.length === 0),
    );
    if (meant) return meant.flatMap((inner) => faultsOf(inner, path));
  }
  return [`${pathOf(path) || "the content"} ${issue.message}`];
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys": {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      // Each unknown key gets a line here, where the schema is known. `faultsOf` adds the path.
      return issue.keys
        .slice(0, MAX_REPORTED_ISSUES)
        .map((key) => suggestion(key, known))
        .join("\n");
    }
    case "invalid_type":
      if (issue.input === undefined) return "is missing";
      return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}, not ${describe(issue.input)}`;
    case "invalid_value":
      return `must be ${issue.values.map(describe).join(" or ")}, not ${describe(issue.input)}`;
    case "too_small":
      if (typeof issue.input !== "number") return "must not be empty";
      return `must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}, not ${issue.input}`;
    case "too_big":
      if (typeof issue.input !== "number") return `is longer than the limit of ${issue.maximum}`;
      return `must be ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}, not ${issue.input}`;
    default:
      return undefined;
  }
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

function pathOf(path: readonly PropertyKey[]): string {
  return path
    .map((key, at) => (typeof key === "number" ? `[${key}]` : `${at ? "." : ""}${String(key)}`))
    .join("");
}
