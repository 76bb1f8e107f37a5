import { withoutWrites } from "./read-only.ts";

/** Beyond this many sets of tags, new combinations are no longer shared. Built-in mechanics make a few hundred. */
const MAX_SHARED = 4096;

const ADVICE = "An entity's tags are changed with addTag and removeTag: other entities share this set";

const shared = new Map<string, ReadonlySet<string>>();

/**
 * The one set, sorted and never changed, that all entities with these tags share. Tags are tested many times a tick,
 * and a thousand entities then read one set that is in the processor's cache, not a thousand that are not.
 */
export function tagSet(tags: Iterable<string>): ReadonlySet<string> {
  const sorted = [...new Set(tags)].sort();
  const key = JSON.stringify(sorted);
  const set = shared.get(key) ?? withoutWrites(new Set(sorted), ADVICE);
  if (shared.size < MAX_SHARED) shared.set(key, set);
  return set;
}

/** By set and tag, the set that differs from it by that tag alone. */
const neighbours = new WeakMap<ReadonlySet<string>, Map<string, ReadonlySet<string>>>();
let linked = 0;

/** The set with a tag added, or taken away if it has it. */
export function toggleTag(tags: ReadonlySet<string>, tag: string): ReadonlySet<string> {
  const known = neighbours.get(tags)?.get(tag);
  if (known) return known;
  const next = tagSet(tags.has(tag) ? [...tags].filter((each) => each !== tag) : [...tags, tag]);
  if (linked++ < MAX_SHARED) neighbours.set(tags, (neighbours.get(tags) ?? new Map()).set(tag, next));
  return next;
}
