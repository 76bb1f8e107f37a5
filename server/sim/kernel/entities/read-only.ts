// TypeScript's `readonly` does not stop a plugin in JavaScript. These make the write itself throw, so that the error
// has the plugin's own line in its stack.

/** Gives a member a value that no assignment can change. Reading it costs no more than before. */
export function setReadOnly<Owner, Key extends keyof Owner>(owner: Owner, key: Key, value: Owner[Key]): void {
  Object.defineProperty(owner, key, { value, writable: false, enumerable: true, configurable: true });
}

/** A member that changes too often for `setReadOnly`. It is the object's own, so that `{ ...entity }` copies it. */
export function readOnlyGetter<Owner>(
  name: string,
  advice: string,
  get: (this: Owner) => unknown,
): PropertyDescriptor {
  function set(): never {
    throw new TypeError(`Cannot set ${name}, which is read-only: ${advice}`);
  }
  return { get, set, enumerable: true };
}

/** Makes the methods that would change a set or a map throw. The kernel calls those of its prototype. */
export function withoutWrites<Collection extends object>(collection: Collection, advice: string): Collection {
  const refuse = {
    value(): never {
      throw new TypeError(advice);
    },
  };
  const insert = collection instanceof Map ? "set" : "add";
  return Object.defineProperties(collection, { [insert]: refuse, delete: refuse, clear: refuse });
}

const frozenCopies = new WeakMap<readonly unknown[], readonly unknown[]>();

/** A copy of one of the kernel's lists, for a game's function. The kernel's own stay unfrozen, which is a tenth faster. */
export function frozenCopy<Item>(list: readonly Item[]): readonly Item[] {
  if (!frozenCopies.has(list)) frozenCopies.set(list, Object.freeze([...list]));
  return frozenCopies.get(list) as readonly Item[];
}
