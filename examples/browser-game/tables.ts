/** Reads a table by a name from the server, which may be anything, even `constructor`. */
export const lookUp = <T>(table: Readonly<Record<string, T>>, name: string): T | undefined =>
  Object.hasOwn(table, name) ? table[name] : undefined;

/** Keeps what `make` returns for each set of arguments. */
export function remembered<Args extends (string | number)[], T>(
  make: (...args: Args) => T,
): (...args: Args) => T {
  const made = new Map<string, T>();
  return (...args) => {
    const key = args.join();
    const value = made.get(key) ?? make(...args);
    made.set(key, value);
    return value;
  };
}
