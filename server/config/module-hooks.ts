import module from "node:module";

interface Resolved {
  url: string;
  format?: string | null;
}

type Next = (specifier: string) => Resolved;

/** Node 20's type declarations lack `registerHooks`. */
type RegisterHooks = (hooks: {
  resolve(
    specifier: string,
    context: { conditions: Iterable<string>; parentURL?: string },
    next: Next,
  ): Resolved;
}) => void;

/**
 * Runs `resolve` for each `import` from now on, and says whether it could. Before Node 26 it cannot be relied on, so
 * the caller must use `module.register`, which Node 26 deprecates.
 */
export function hookImports(
  resolve: (specifier: string, next: Next, parentURL?: string) => Resolved,
): boolean {
  if (Number.parseInt(process.versions.node, 10) < 26) return false;
  const registerHooks: RegisterHooks = Reflect.get(module, "registerHooks");
  registerHooks({
    resolve: (specifier, { conditions, parentURL }, next) =>
      [...conditions].includes("import") ? resolve(specifier, next, parentURL) : next(specifier),
  });
  return true;
}
