// A game keeps any name that a release left free. So each built-in name that is newer than a release has a full name,
// such as `keelson:gate`, which no game can declare. Built-in code uses only the full name. The plain name, `gate`, stands
// for the same thing unless the game has declared it. CONTRIBUTING.md says how to add a name.

export const NAME_PREFIX = "keelson:";

export const isFullName = (name: string): boolean => name.startsWith(NAME_PREFIX);

/** A name without its prefix, if it has one. */
export const plainName = (name: string): string => (isFullName(name) ? name.slice(NAME_PREFIX.length) : name);

/** The kinds of name that have a plain form. Tags, components, resources, timers and places have only their full names. */
export type NameKind = "plugin" | "prefab" | "action" | "command" | "event" | "field";

/** The plain names that a game has declared, each after its kind, as in `prefab gate`. */
export type KeptNames = readonly string[];

/** What a built-in thing is called in a game: by its plain name, or by its full name if the game keeps the plain one. */
export function nameInGame(kept: KeptNames, kind: NameKind, name: string): string {
  const plain = plainName(name);
  return plain === name || kept.includes(`${kind} ${plain}`) ? name : plain;
}

/** The members of a table that have full names, under those of their plain names that are not in `Kept`. */
export type PlainNames<Table, Kept = keyof Table> = {
  [Name in keyof Table as Name extends `keelson:${infer Plain}` ? Exclude<Plain, Kept> : never]: Table[Name];
};
