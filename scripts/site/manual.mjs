// Puts the manual's pages in the site's menu, and links the names in them to the API reference.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { groupOf } from "./reference.mjs";

/** On these pages, a name that both sides export, such as `Entity`, means the client's. */
const CLIENT_PAGES = /\/(client|pixi|three|protocol)\.md$/;

/** The class that the manual means by each of these variables. */
const CLASSES = { entity: "Entity", world: "Simulation", game: "Game" };

/** The export that a code span such as `definePlace`, `stow(entity)` or `entity.moveTo` names, if it names one. */
function exportIn(code, modules) {
  const [, variable, name, call] = /^`(?:(\w+)\.)?(\w+)(\(.*\))?`$/.exec(code) ?? [];
  // A plain lower-case word such as `release` is more often an action, a tag or a key than a function.
  if (!name || (!variable && !call && name === name.toLowerCase())) return undefined;
  const path = variable ? [CLASSES[variable] ?? variable, name] : [name];
  return modules.map((module) => module.getChildByName(path)).find(Boolean);
}

function linkNames(parts, modules) {
  let before = "";
  return parts.map((part) => {
    const isInHeadingOrLink = /(^|\n)#[^\n]*$|\[[^\]]*$/.test(before);
    if (part.kind === "text") before += part.text;
    const target = part.kind === "code" && !isInHeadingOrLink && exportIn(part.text, modules);
    return target ? { kind: "inline-tag", tag: "@linkcode", text: part.text.slice(1, -1), target } : part;
  });
}

/** A page's path as TypeDoc writes it. */
const fullPathOf = (page) => resolve(page).replaceAll("\\", "/");

/** Names each page after its heading, and groups the pages as `contents` does, ahead of the API reference. */
export function arrangeManual(project, contents) {
  const modules = project.children;
  const clientFirst = [project.getChildByName(["keelson/client"]), ...modules];
  const documentOf = (page) => {
    const document = project.documents.find(
      (each) => project.files.getReflectionPath(each) === fullPathOf(page),
    );
    document.name = /^# (.*)/m.exec(readFileSync(page, "utf8"))[1].replaceAll("`", "");
    document.content = linkNames(document.content, CLIENT_PAGES.test(page) ? clientFirst : modules);
    return document;
  };
  project.groups = [
    ...contents.map(({ title, pages }) => groupOf(project, title, pages.map(documentOf))),
    groupOf(project, "API reference", modules),
  ];
}
