// Puts the API reference in the order of reference-groups.mjs, and finds the exports that have no comment.
import { Comment, ReflectionGroup, ReflectionKind } from "typedoc";
import { ENTRY_POINTS, inGroups, namesIn } from "../reference-groups.mjs";

function find(module, name) {
  const found = module.getChildByName(name);
  if (!found)
    throw new Error(`scripts/reference-groups.mjs lists ${name}, which ${module.name} does not export`);
  return found;
}

/** A titled list of pages in the site's menu. */
export const groupOf = (owner, title, children) =>
  Object.assign(new ReflectionGroup(title, owner), { children });
const mechanicOf = (item) => item.sources?.[0].fileName.match(/^server\/sim\/mechanics\/(\w+)\//)?.[1];

/** Moves the low-level members of a class to the end of its page. */
function arrangeClass(owner, advanced) {
  for (const group of owner.groups)
    group.children = group.children.filter((each) => !advanced.includes(each));
  owner.groups.push(groupOf(owner, "Advanced", advanced));
}

function arrangeModule(module, entry) {
  const listed = [entry.advanced, ...Object.values(entry.groups)]
    .flatMap(namesIn)
    .map((name) => find(module, name));
  for (const owner of module.children) {
    const members = listed.filter(({ parent }) => parent === owner);
    if (members.length > 0) arrangeClass(owner, members);
  }
  const lastOf = (item) => {
    if (item.isDeprecated()) return "Deprecated";
    return item.isReference() && module.name === "keelson" && !listed.includes(item) && "From keelson/sim";
  };
  const exported = module.children.map((item) => {
    const mechanic = item.isReference() ? undefined : mechanicOf(item);
    return { item, name: item.name, mechanic, last: lastOf(item) };
  });
  module.groups = inGroups(entry, exported).map(([title, members]) =>
    groupOf(
      module,
      title,
      members.map(({ item }) => item),
    ),
  );
}

/** Names each entry point as a game imports it, and orders its page. */
export function arrangeReference(project) {
  for (const [name, entry] of Object.entries(ENTRY_POINTS)) {
    const module = project.children.find(({ sources }) => sources[0].fileName === entry.file);
    module.name = name;
    module.comment = new Comment([{ kind: "text", text: entry.about }]);
    if (entry.groups) arrangeModule(module, entry);
  }
  // The compiler needs a deprecated overload first, and a reader needs it last.
  for (const { signatures } of project.getReflectionsByKind(ReflectionKind.Function))
    signatures.sort((a, b) => a.isDeprecated() - b.isDeprecated());
}

const isDocumented = (item) =>
  item.isDeprecated() ||
  [item, ...item.getAllSignatures(), ...(item.type?.declaration?.signatures ?? [])].some(
    ({ comment }) => comment?.summary.length > 0,
  );

/**
 * A line for each export, and each member of an exported class or interface, that has no comment. TypeDoc's own check
 * would also demand a comment on each key of every anonymous type, such as a zod schema's.
 */
export function missingComments(project) {
  const exported = project.children.flatMap(({ children }) => children).filter((each) => !each.isReference());
  const members = exported
    .filter((each) => each.kindOf(ReflectionKind.ClassOrInterface))
    .flatMap(({ children = [] }) => children.filter((member) => !member.inheritedFrom && member.sources));
  return [...exported, ...members]
    .filter((each) => !isDocumented(each))
    .map((item) => {
      const [{ fileName, line }] = item.sources;
      return `${fileName}:${line}: ${item.getFriendlyFullName()} has no comment`;
    });
}
