let enabled: Promise<unknown> | undefined;

export const isTypeScript = ({ pathname }: URL): boolean => /\.m?ts$/.test(pathname);

/** From now on, `import` takes TypeScript on any Node, and a stack names the lines of the source. */
export async function enableTypeScript(): Promise<void> {
  // Node's own type stripping reads no tsconfig.json either, and its `paths` could lead to another copy of Keelson.
  enabled ??= import("tsx/esm/api").then(({ register }) => register({ tsconfig: false }));
  await enabled;
}
