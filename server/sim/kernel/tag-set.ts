/** Beyond this many, new combinations are no longer shared. Built-in mechanics make a few hundred. */
const MAX_SHARED = 4096;

const shared = new Map<string, ReadonlySet<string>>();

/**
 * The one set, sorted and never changed, that all entities with these tags share. Tags are tested many times a tick,
 * and a thousand entities then read one set that is in the processor's cache, not a thousand that are not.
 */
export function tagSet(tags: Iterable<string>): ReadonlySet<string> {
  const sorted = [...new Set(tags)].sort();
  const key = JSON.stringify(sorted);
  const set = shared.get(key) ?? new Set(sorted);
  if (shared.size < MAX_SHARED) shared.set(key, set);
  return set;
}

export function withTag(tags: ReadonlySet<string>, tag: string, present: boolean): ReadonlySet<string> {
  return tagSet(present ? [...tags, tag] : [...tags].filter((each) => each !== tag));
}
