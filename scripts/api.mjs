// Writes api/: all that a program may rely on, taken from the build. With --check it only compares.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { exports: entryPoints } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.entries(entryPoints)
  .filter(([, target]) => target.types)
  .map(([path, target]) => ({ name: `keelson${path.slice(1)}`, file: resolve(target.types) }));

const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, skipLibCheck: true },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const real = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const isOurs = (node) => resolve(node.getSourceFile().fileName).startsWith(resolve("dist"));
const isTopLevel = (node) => ts.isSourceFile(node.parent) || ts.isVariableDeclaration(node);
/** The schemas of the tuning, which config.schema.json lists with their defaults and ranges. */
const TUNING = ["tuningSchema", "sharedTuning", "tuning"];

/** The members that `declare module` blocks merge into an interface, by name. */
const mergedInto = (symbol) =>
  symbol.declarations
    .filter((node) => isOurs(node) && ts.isInterfaceDeclaration(node) && ts.isModuleBlock(node.parent))
    .flatMap(({ members }) => members)
    .sort((a, b) => (a.getText() < b.getText() ? -1 : 1));

const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());

/** Every declaration that an export's type reaches, named or not. */
function describeTypes() {
  const declarations = new Map();
  const reach = (symbol) => {
    for (const node of (real(symbol).declarations ?? []).filter((each) => isOurs(each) && isTopLevel(each))) {
      if (declarations.has(node)) continue;
      if (TUNING.includes(node.name.text)) {
        declarations.set(node, "tuningSchema: see config.schema.json");
        continue;
      }
      const merged = ts.isInterfaceDeclaration(node) ? mergedInto(real(symbol)) : [];
      const lines = merged.map((member) => `${print(member).replace(/^/gm, "    ")}\n`);
      const text = print(node).replace(/}$/, () => `${lines.join("")}}`);
      declarations.set(
        node,
        text.replace(/^(export )?(declare )?/, "").replace(/import\("\.[^"]*"\)\./g, ""),
      );
      const visit = (child) => {
        const named = ts.isIdentifier(child) && checker.getSymbolAtLocation(child);
        if (named) reach(named);
        ts.forEachChild(child, visit);
      };
      [node, ...merged].forEach(visit);
    }
  };
  const lists = entries.map(({ name, file }) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    symbols.forEach(reach);
    const names = symbols.map((symbol) => symbol.name).sort();
    return `# ${name}\n${names.join("\n")}`;
  });
  const sorted = [...declarations].map(([node, text]) => `${node.name.text}\0${text}`).sort();
  return [...lists, "# Declarations", ...new Set(sorted.map((entry) => entry.split("\0")[1]))].join("\n\n");
}

async function describeWire() {
  const lines = [];
  for (const [name, type] of Object.entries(await import("../dist/shared/schema.js"))) {
    const fields = Object.values(type[Symbol.metadata]).filter((field) => field.name);
    const show = (value) =>
      JSON.stringify(value, (_, part) => (typeof part === "function" ? part.name : part));
    lines.push(
      `schema ${name}`,
      ...fields.map((field) => `  ${field.index} ${field.name} ${show(field.type)}`),
    );
  }
  for (const [name, value] of Object.entries(await import("../dist/shared/protocol.js"))) {
    if (typeof value !== "function")
      lines.push(`${name} ${value instanceof RegExp ? value : JSON.stringify(value)}`);
  }
  const { createWorld } = await import("../dist/server/sim/index.js");
  const { registry } = createWorld({ map: "open-sea" });
  lines.push(...[...registry.prefabs.keys()].sort().map((name) => `prefab ${name}`));
  const events = [...registry.audiences].map(([name, audience]) => [
    registry.nameOf("event", name),
    audience,
  ]);
  lines.push(...events.sort().map(([name, audience]) => `event ${name} to ${audience}`));
  // Saves, recordings and config files hold these names.
  const { plugins, commands, components, resources, timers, places } = registry;
  const mechanics = new Set(plugins.map(({ name }) => name));
  const tables = {
    mechanic: mechanics,
    command: commands,
    component: components,
    resource: resources,
    timer: timers,
    place: places,
  };
  for (const [kind, table] of Object.entries(tables))
    lines.push(...[...table.keys()].sort().map((name) => `${kind} ${name}`));
  return lines.join("\n");
}

function describeCommand(words) {
  const help = execFileSync(process.execPath, ["dist/server/cli/main.js", ...words, "--help"], {
    encoding: "utf8",
  });
  const commands = [...(help.split("Commands:")[1] ?? "").matchAll(/^ {2}([a-z-]+)/gm)].map(
    ([, name]) => name,
  );
  return [
    help,
    ...commands.filter((name) => name !== "help").map((name) => describeCommand([...words, name])),
  ].join("\n");
}

const listings = {
  "types.txt": describeTypes(),
  "wire.txt": await describeWire(),
  "command-line.txt": describeCommand([]),
};
mkdirSync("api", { recursive: true });
for (const [name, listing] of Object.entries(listings)) {
  const [path, text] = [`api/${name}`, `${listing.trimEnd()}\n`];
  if (!process.argv.includes("--check")) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(`${path} is out of date. Run npm run api, and check that the diff only adds.`);
    process.exitCode = 1;
  }
}
