import { join } from "node:path";
import ts from "typescript";
import { expect } from "vitest";
import { ROOT } from "./project.ts";

const { options } = ts.parseCommandLine([
  ...["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2023"],
  ...["--allowImportingTsExtensions", "--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node"],
]);

/** Parsing the packages' declarations is most of a check, so all checks share that work. */
const declarations = new Map<string, ts.SourceFile | undefined>();

/** Type-checks files of the project strictly, as a program of their own, with this repository's compiler. */
export function expectToCompile(project: string, ...files: string[]) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getCurrentDirectory = () => project;
  host.getSourceFile = (name, ...rest) => {
    if (!name.includes("/node_modules/")) return getSourceFile(name, ...rest);
    if (!declarations.has(name)) declarations.set(name, getSourceFile(name, ...rest));
    return declarations.get(name);
  };
  const program = ts.createProgram(
    files.map((file) => join(project, file)),
    options,
    host,
  );
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
}
