// Compiles the built-in mechanics against the built declarations of all else, as a game's plugin is compiled. Those
// have no `@internal` members, whose use the linter cannot see. Run it after a build.
import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
if (!existsSync("dist/server/sim/kernel/index.d.ts")) {
  console.error("There is no build to compile against. Run npm run build.");
  process.exit(1);
}

const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const { options, fileNames } = ts.parseJsonConfigFileContent(
  { ...config, include: ["server/sim/mechanics/*/**/*"] },
  ts.sys,
  process.cwd(),
  {
    noEmit: true,
    declaration: false,
    rewriteRelativeImportExtensions: false,
    allowImportingTsExtensions: true,
  },
);
const mechanics = new Set(fileNames);

const host = ts.createCompilerHost(options);
host.resolveModuleNameLiterals = (literals, from) =>
  literals.map(({ text }) => {
    const found = ts.resolveModuleName(text, from, options, host, undefined, undefined, ts.ModuleKind.ESNext);
    const file = found.resolvedModule?.resolvedFileName;
    if (!file || mechanics.has(file) || found.resolvedModule.extension !== ts.Extension.Ts) return found;
    const built = resolve("dist", relative(".", file)).replace(/\.ts$/, ts.Extension.Dts);
    return { resolvedModule: { resolvedFileName: built, extension: ts.Extension.Dts } };
  });

const faults = ts.getPreEmitDiagnostics(ts.createProgram(fileNames, options, host));
if (faults.length > 0) {
  console.error(`${ts.formatDiagnostics(faults, host)}A built-in mechanic may use only what a game can.`);
  process.exitCode = 1;
}
