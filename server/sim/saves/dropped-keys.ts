const isBag = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;

/** The paths of the keys that saved data has and its parsed form lacks, such as `bag.*.coins`. A list's items share one. */
export function droppedKeys(saved: unknown, parsed: unknown, prefix = ""): string[] {
  if (!isBag(saved) || !isBag(parsed)) return [];
  return Object.keys(saved).flatMap((key) => {
    const path = prefix + (Array.isArray(saved) ? "*" : key);
    return Object.hasOwn(parsed, key) ? droppedKeys(saved[key], parsed[key], `${path}.`) : [path];
  });
}
