import type { z } from "zod";

type Path = readonly PropertyKey[];
type Bag = Record<PropertyKey, unknown>;

/** Repairs are limited, so that hopeless data cannot hold up loading. */
const MAX_REPAIRS = 200;

export interface RepairOptions {
  /** Values to try for a top-level field, before and after its default. */
  fresh(field: string): unknown[];
  lastResort: readonly unknown[];
  /** Told of each change, in words. */
  report(change: string): void;
}

/**
 * Brings saved data within its schema, in place and changing as little as it can: a number is clamped or rounded, and
 * anything else gives way to a fresh value or its default. Says whether the schema now takes it.
 */
export function repair(schema: z.ZodType, data: unknown, options: RepairOptions): boolean {
  const issues = (): z.core.$ZodIssue[] => schema.safeParse(data).error?.issues ?? [];
  for (let repairs = 0; repairs < MAX_REPAIRS; repairs++) {
    const [issue] = issues();
    if (!issue) return true;
    const isSoundAt = (path: Path): boolean =>
      issues().every((each) => path.some((key, depth) => each.path[depth] !== key));
    let { path } = issue;
    let near = nearest(issue, valueAt(data, path));
    // If a value cannot be repaired, the object that holds it is replaced.
    for (; path.length > 0 && !replace(data, path, near, isSoundAt, options); path = path.slice(0, -1))
      near = [];
    if (path.length === 0) return false;
  }
  return false;
}

const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce<unknown>((value, key) => (value as Bag | undefined)?.[key], root);

function nearest(issue: z.core.$ZodIssue, value: unknown): number[] {
  if (typeof value !== "number") return [];
  if (issue.code === "too_big") return [Number(issue.maximum)];
  if (issue.code === "too_small") return [Number(issue.minimum)];
  return [Math.round(value)];
}

function replace(
  data: unknown,
  path: Path,
  near: unknown[],
  isSoundAt: (path: Path) => boolean,
  { fresh, lastResort, report }: RepairOptions,
): boolean {
  const parent = valueAt(data, path.slice(0, -1)) as Bag;
  const key = path.at(-1) as PropertyKey;
  const was = parent[key];
  const done = (now: string): true => {
    report(`${path.join(".")} was ${String(JSON.stringify(was)).slice(0, 60)}, and ${now}`);
    return true;
  };
  const usual = path.length === 1 ? [...fresh(String(key)), undefined, ...lastResort] : [undefined, null];
  for (const value of Array.isArray(parent) ? near : [...near, ...usual]) {
    if (value === undefined) delete parent[key];
    else parent[key] = value;
    if (isSoundAt(path))
      return done(value === undefined ? "has its default" : `is now ${JSON.stringify(value)}`);
  }
  parent[key] = was;
  if (!Array.isArray(parent)) return false;
  parent.splice(Number(key), 1);
  return done("is left out");
}
