/** Beyond this many, new combinations are no longer shared. Built-in mechanics make a few hundred. */
const MAX_SHARED = 4096;

function refuse(): never {
  throw new Error("An entity's tags are changed with addTag and removeTag: other entities share this set");
}

const READ_ONLY = { add: { value: refuse }, delete: { value: refuse }, clear: { value: refuse } };

const shared = new Map<string, ReadonlySet<string>>();

/**
 * The one set, sorted and never changed, that all entities with these tags share. Tags are tested many times a tick,
 * and a thousand entities then read one set that is in the processor's cache, not a thousand that are not.
 */
export function tagSet(tags: Iterable<string>): ReadonlySet<string> {
  const sorted = [...new Set(tags)].sort();
  const key = JSON.stringify(sorted);
  const set = shared.get(key) ?? Object.defineProperties(new Set(sorted), READ_ONLY);
  if (shared.size < MAX_SHARED) shared.set(key, set);
  return set;
}

export function withTag(tags: ReadonlySet<string>, tag: string, present: boolean): ReadonlySet<string> {
  return tagSet(present ? [...tags, tag] : [...tags].filter((each) => each !== tag));
}
