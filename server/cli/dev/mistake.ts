import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { printable } from "../../config/problems.ts";
import { reasonOf } from "../../store/errors.ts";
import type { Sources } from "./sources.ts";

const MAX_CAUSES = 8;
const MAX_EXCERPT_CHARACTERS = 160;

interface Place {
  file: string;
  line: number;
}

/** What to show of an error in a game: `file:line: cause`, and then that line of the file. */
export function describeMistake(
  error: unknown,
  { data, modules }: Pick<Sources, "data" | "modules">,
): string[] {
  const message = reasonOf(error);
  const causes = causesOf(error);
  const place =
    placeIn(causes.map(({ stack }) => stack).join("\n"), modules) ??
    (causes[0]?.name === "SyntaxError" ? placeOfBadSyntax(modules) : undefined) ??
    placeByWords(message, data, modules);
  const brief = message.replaceAll(`${pathToFileURL(resolve())}/`, "").replaceAll(resolve() + sep, "");
  if (!place) return [printable(brief)];
  const file = relative("", place.file);
  // The location already names the file and the module.
  const cause = modules.includes(place.file)
    ? brief.replace(/^.*?: (plugin|server) "[^"]+": /, "")
    : brief.replace(new RegExp(`^${literal(file)}: (line \\d+, )?`), "");
  const excerpt = textOf(place.file).split("\n")[place.line - 1] ?? "";
  return [
    `${file}:${place.line}: ${cause}`,
    `  ${place.line} | ${excerpt.trim().replaceAll("\t", " ").slice(0, MAX_EXCERPT_CHARACTERS)}`,
  ].map(printable);
}

/** A map's warning, after its `file:line` if it has one. */
export function describeWarning(warning: string, mapFiles: string[]): string {
  const place = search(mapFiles, cluesIn(warning));
  return place ? `${relative("", place.file)}:${place.line}: ${warning}` : warning;
}

/** The error and those behind it, the deepest first. */
function causesOf(error: unknown): Error[] {
  const causes: Error[] = [];
  for (let next = error; next instanceof Error && causes.length < MAX_CAUSES; next = next.cause)
    causes.unshift(next);
  return causes;
}

/** The first `file:line` of the game's in a stack or in a compiler's message. */
function placeIn(text: string, modules: string[]): Place | undefined {
  const mentions = modules.flatMap((file) => {
    const found = new RegExp(`(?:${literal(file)}|${literal(pathToFileURL(file).href)}):(\\d+)`).exec(text);
    return found ? [{ file, line: Number(found[1]), at: found.index }] : [];
  });
  return mentions.sort((a, b) => a.at - b.at)[0];
}

/** Node tells `import` what is wrong with a JavaScript file, but tells only the terminal where. */
function placeOfBadSyntax(modules: string[]): Place | undefined {
  for (const file of modules.filter((path) => /\.[cm]?js$/.test(path)).reverse()) {
    const { stderr } = spawnSync(process.execPath, ["--check", file], { encoding: "utf8" });
    const place = placeIn(stderr, [file]);
    if (place) return place;
  }
  return undefined;
}

/** With no stack to go by, finds the keys, layers, objects or declarations that the message names. */
function placeByWords(message: string, data: string[], modules: string[]): Place | undefined {
  const [, missing, importer] =
    /Cannot find \w+ '(?:.*[\\/])?([^']+)' imported from (.+)/.exec(message) ?? [];
  if (missing && importer && modules.includes(importer))
    return search([importer], [new RegExp(`${literal(missing)}["']`)]);
  const [, exported] = /export(?: named)? '(\w+)'/.exec(message) ?? [];
  if (exported) return search(modules, [new RegExp(`(?<=(?:im|ex)port[^;]*)\\b${exported}\\b(?=[^;]*from)`)]);
  const [, misspelt] = /unknown export "(\w+)"|the export (\w+) must/.exec(message)?.filter(Boolean) ?? [];
  const declared = misspelt && search(modules, [new RegExp(`\\bexport\\b.*\\b${misspelt}\\b`)]);
  if (declared) return declared;

  // A fault in a data file reads "path: cause", and one in a tileset "map: tileset "name": path: cause".
  const parts = message.split(": ");
  const last = parts.findLastIndex((part) => data.includes(resolve(part)) && textOf(resolve(part)) !== "");
  const unread = parts.find((part) => data.includes(resolve(part)));
  if (last < 0 && unread) return search(data, [new RegExp(literal(basename(unread)))]);
  if (last < 0) return search([...modules, ...data], cluesIn(message));
  const [file, cause] = [resolve(parts[last] as string), parts.slice(last + 1).join(": ")];
  const line = Number(/^line (\d+)/.exec(cause)?.[1]);
  return line ? { file, line } : search([file], cluesIn(cause));
}

function cluesIn(message: string): RegExp[] {
  const [, id] = /^object (\d+)/.exec(message) ?? [];
  if (id) return [new RegExp(`<object\\s[^>]*\\bid="${id}"|(?<="objects"[^\\]]*)"id":\\s*${id}\\b`)];
  // The mechanics that it names are keys of the tuning too.
  if (message.startsWith("without: ")) return [/"without"\s*:/];
  const names =
    /unknown key "([^"]+)"|"([^"]+)"|(?<=: )(\w+)(?= of )|(?<=^|: |\()([\w.[\]]+)(?=:|\)? must | is )/g;
  // A word that is only suggested may be elsewhere in the file, where nothing is wrong.
  const fault = message.replace(/; (did you mean|the nearest is) .*/, "");
  return [...fault.matchAll(names)].flatMap(([, unknownKey, quoted, component, key]) => {
    const name = quoted ?? component;
    if (name !== undefined) return [new RegExp(`["'\`]${literal(name)}["'\`]`)];
    const keys = (unknownKey ?? key ?? "").match(/[^.[\]]+/g) ?? [];
    return keys.map((each) => new RegExp(`\\b${literal(each)}"?\\s*[:=]`));
  });
}

/** Where the last clue is, in the file that has the most clues. Each clue is sought after the previous one, and then anywhere. */
function search(files: string[], clues: RegExp[]): Place | undefined {
  const places = files.map((file) => {
    const text = textOf(file);
    let [at, found] = [0, 0];
    for (const clue of clues) {
      const onward = text.slice(at).search(clue);
      const index = onward >= 0 ? at + onward : text.search(clue);
      if (index >= 0) [at, found] = [index, found + 1];
    }
    return { file, line: text.slice(0, at).split("\n").length, found };
  });
  return places.filter(({ found }) => found > 0).sort((a, b) => b.found - a.found)[0];
}

const literal = (text: string): string => text.replace(/[^\w\s]/g, "\\$&");

function textOf(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}
