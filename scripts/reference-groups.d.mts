interface EntryPoint {
  file: string;
  groups: Record<string, string>;
  advanced: string;
}
export const ENTRY_POINTS: { "keelson/sim": EntryPoint };
export function inGroups<Export extends { name: string; mechanic?: string }>(
  entry: EntryPoint,
  exported: readonly Export[],
): [title: string, members: Export[]][];
