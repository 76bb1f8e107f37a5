/** A name without its case and separators, so that "Very Deep" and "SeaStack" are understood. */
export const looseName = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

export const isWallClass = (name: string): boolean => looseName(name) === "wall";

/** Tiled 1.9 calls it `class`; the versions before and after it write `type`. */
export const classOf = (thing: { class?: string; type?: string } | undefined): string =>
  (thing?.class || thing?.type || "").trim();
