import { lstatSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Command } from "commander";
import { packageRoot, readManifest } from "../../config/manifest.ts";
import { InputError, printable } from "../../config/problems.ts";
import { originOf } from "./origin.ts";

/** Where a game gets a copy of a Keelson whose origin is unknown. */
const VENDORED = "vendor/keelson";

const MAX_PACKAGE_NAME_CHARACTERS = 214;
const MAX_LISTED_FILES = 12;

const DETAILS = `
The folder may hold other files. If any is in the way, nothing is written.

The game's dependency on Keelson follows where the running copy came from:
  a registry   that version, and later compatible ones
  git          that commit
  a tarball    its path or address
  a checkout   its path. npm install copies it, so to take a newer one, delete
               node_modules/keelson and install again
  unknown      a copy in ${VENDORED}, as after a global install

The game's Dockerfile takes Keelson from node_modules, so run npm install before
docker build.`;

type Files = Map<string, Buffer | string>;

export function initCommand(): Command {
  return new Command("init")
    .description("write a small, working game into a folder, and overwrite nothing")
    .argument("<dir>", "the folder, which is made if need be")
    .addHelpText("after", DETAILS)
    .action(run);
}

function run(dir: string): void {
  if (dir === "") throw new InputError("Give the name of a folder, or . for this one");
  const origin = originOf(packageRoot());
  const keelson = origin ?? `file:${VENDORED}`;
  const files = new Map([...gameFiles(packageName(dir), keelson), ...(origin ? [] : copyOfKeelson())]);
  const inTheWay = [...new Set([...files.keys()].flatMap((name) => obstacleTo(join(dir, name)) ?? []))];
  if (inTheWay.length > 0) {
    const more = inTheWay.length - MAX_LISTED_FILES;
    const listed = inTheWay.slice(0, MAX_LISTED_FILES).join(", ") + (more > 0 ? ` and ${more} more` : "");
    throw new InputError(`Nothing was written, since it would overwrite ${listed}. Choose another folder`);
  }
  for (const [name, content] of files) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content, { flag: "wx" });
  }
  console.log(printable(`Wrote a game into ${dir}, with Keelson from ${keelson}. In that folder, run:`));
  console.log("\n  npm install\n  npm run dev\n");
}

function gameFiles(name: string, keelson: string): Files {
  // npm leaves some names that start with a dot out of a package, so the template spells them with "_".
  const files: Files = new Map(
    read(join(packageRoot(), "template")).map(([path, content]) => [path.replace(/^_/, "."), content]),
  );
  const manifest = JSON.parse(String(files.get("package.json")));
  return files.set("package.json", asJson({ ...manifest, name, dependencies: { keelson } }));
}

function copyOfKeelson(): Files {
  const manifest = readManifest();
  const files = manifest.files.flatMap((entry) => read(packageRoot(), entry));
  const copy: Files = new Map(files.map(([path, content]) => [join(VENDORED, path), content]));
  return copy.set(join(VENDORED, "package.json"), asJson({ ...manifest, scripts: {}, devDependencies: {} }));
}

/** The files at and under `path`, by their paths from `root`. */
function read(root: string, path = ""): [path: string, content: Buffer][] {
  const whole = join(root, path);
  const stats = statSync(whole, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return readdirSync(whole).flatMap((name) => read(root, join(path, name)));
  return stats ? [[path, readFileSync(whole)]] : [];
}

/** What is already at `file`, or stands where one of its folders should be. */
function obstacleTo(file: string, wanted: "file" | "folder" = "file"): string | undefined {
  const above = dirname(file) === file ? undefined : obstacleTo(dirname(file), "folder");
  if (above !== undefined || !lstatSync(file, { throwIfNoEntry: false })) return above;
  return wanted === "folder" && statSync(file, { throwIfNoEntry: false })?.isDirectory() ? undefined : file;
}

/** A package called keelson would import itself. */
function packageName(dir: string): string {
  const words =
    basename(resolve(dir))
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const name = words.join("-").slice(0, MAX_PACKAGE_NAME_CHARACTERS);
  return name === "" || name === "keelson" ? "my-game" : name;
}

const asJson = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
