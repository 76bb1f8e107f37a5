export const ENTRY_POINTS: {
  "keelson/sim": { file: string; groups: Record<string, string>; advanced: string };
};
export function namesIn(list?: string): string[];
