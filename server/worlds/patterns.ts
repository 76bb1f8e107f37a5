import { WORLD_NAME } from "../../shared/protocol.ts";

/** Whether some text is a world's name in which each `*` stands for any text. */
export const isWorldPattern = (pattern: string): boolean => WORLD_NAME.test(pattern.replaceAll("*", "x"));

/** Whether the setting `WORLDS` lets a client open a world. If it is unset, a client may open any. */
export const isOffered = (worlds: readonly string[] | undefined, name: string): boolean =>
  worlds?.some((pattern) => matches(pattern, name)) ?? true;

/**
 * Whether a name fits a pattern in which `*` stands for any text. If the name is a pattern too, this says whether every
 * name that fits it also fits `pattern`. A regular expression could backtrack for long.
 */
export function matches(pattern: string, name: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let from = first.length;
  for (const part of rest) {
    const at = name.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return name.slice(from).endsWith(last);
}
