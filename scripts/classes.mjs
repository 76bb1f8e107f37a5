// Writes the schema classes that `keelson classes` hands out, a folder for each language, into the folder given.
// They are made at build time because Colyseus's generator needs TypeScript, which a game may not have installed.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const GENERATOR = join(dirname(require.resolve("@colyseus/schema")), "codegen/cli.cjs");
const SCHEMA = fileURLToPath(new URL("../shared/schema.ts", import.meta.url));

const output = resolve(process.argv[2]);
const portable = join(output, "portable-schema.ts");

/** The generator's arguments for each language. Those that it cannot write quantized fields for get the portable schema. */
const LANGUAGES = {
  c: [SCHEMA],
  cpp: [portable, "--namespace", "keelson"],
  csharp: [SCHEMA, "--namespace", "Keelson"],
  // In separate files, `WorldState` would refer to the script that holds `EntityState`, and not to the class.
  gdscript: [portable, "--bundle"],
  haxe: [SCHEMA],
  // With a namespace, the generator ends each file with one brace too many. The package is added below.
  java: [portable],
  lua: [SCHEMA],
};

/** The generator has only a command line. Running it in this process loads TypeScript once for all languages. */
function generate(args) {
  process.argv.splice(2, process.argv.length, ...args);
  delete require.cache[GENERATOR];
  require(GENERATOR);
}

mkdirSync(output, { recursive: true });
writeFileSync(
  portable,
  `// Keelson's schema, with each quantized field as the integer that carries it. docs/protocol.md gives their scales.
${readFileSync(SCHEMA, "utf8").replace(/t\.quantized\(\{[^}]*\bbits: (\d+)[^}]*\}\)/g, "t.uint$1()")}`,
);
for (const [language, args] of Object.entries(LANGUAGES))
  generate([...args, `--${language}`, "--output", join(output, language)]);
for (const name of readdirSync(join(output, "java"))) {
  const file = join(output, "java", name);
  writeFileSync(file, `package keelson;\n\n${readFileSync(file, "utf8")}`);
}
