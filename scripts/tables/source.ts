// What only the source knows: comments and types.
import { fileURLToPath } from "node:url";
import ts from "typescript";
import type { Described } from "./markdown.ts";

const pathOf = (file: string): string => fileURLToPath(new URL(`../../${file}`, import.meta.url));

// The examples stay out of the program, since they merge their own names into the interfaces.
const program = ts.createProgram(
  ["server/sim/index.ts", "server/config/settings.ts", "client-sdk/events.ts"].map(pathOf),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: [] },
);
export const checker = program.getTypeChecker();

const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

/** The first paragraph of a comment, as one line of Markdown. */
export const firstParagraph = (comment: ts.SymbolDisplayPart[] | string | undefined): string => {
  const text = typeof comment === "string" ? comment : ts.displayPartsToString(comment);
  return oneLine(text.split(/\n\s*\n/)[0] ?? "").replace(/\{@link (\S+?) ?\}/g, "`$1`");
};

/** The mechanic in whose folder something is declared. */
export const mechanicOf = (node: ts.Node): string | undefined =>
  node.getSourceFile().fileName.match(/\/sim\/mechanics\/([^/]+)\//)?.[1];

function sourceOf(file: string): ts.SourceFile {
  const source = program.getSourceFile(pathOf(file));
  if (!source) throw new Error(`${file} is not among the files that scripts/tables/source.ts reads`);
  return source;
}

/** The exports of a module by name, each resolved to the symbol that declares it. */
export function exportsOf(file: string): Map<string, ts.Symbol> {
  const module = checker.getSymbolAtLocation(sourceOf(file)) as ts.Symbol;
  const resolve = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return new Map(checker.getExportsOfModule(module).map((symbol) => [symbol.name, resolve(symbol)]));
}

export interface Member extends Described {
  /** The last `// Heading` line above it. */
  section: string;
  node: ts.Declaration;
}

const headingAbove = (node: ts.Node): string | undefined =>
  node
    .getFullText()
    .slice(0, node.getLeadingTriviaWidth())
    .match(/^\s*\/\/ ([A-Z].*)/m)?.[1];

/** The members of an interface, a class or an object type, with those merged into it, in the order of their files and lines. */
export function membersOf(file: string, typeName: string): Member[] {
  const declaration = sourceOf(file).statements.find(
    (node) =>
      (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node)) &&
      node.name?.text === typeName,
  );
  if (!declaration) throw new Error(`${file} declares no type ${typeName}`);
  const members = checker
    .getTypeAtLocation(declaration)
    .getProperties()
    .map((symbol) => ({
      name: symbol.name,
      about: firstParagraph(symbol.getDocumentationComment(checker)),
      node: symbol.declarations?.[0] as ts.Declaration,
    }));
  const fileOf = ({ node }: { node: ts.Node }): string => node.getSourceFile().fileName;
  members.sort((a, b) => fileOf(a).localeCompare(fileOf(b), "en") || a.node.pos - b.node.pos);
  let section = "";
  return members.map((member) => {
    section = headingAbove(member.node) ?? section;
    return { ...member, section };
  });
}

/** The sentences of the doc tags `@kind name Sentence.`, by name. They are for names that no interface lists. */
export function taggedAs(kind: string): Map<string, string> {
  const tags = program
    .getSourceFiles()
    .filter((source) => !source.isDeclarationFile)
    .flatMap(({ statements }) => statements.flatMap((statement) => ts.getJSDocTags(statement)));
  return new Map(
    tags
      .filter(({ tagName }) => tagName.text === kind)
      .map(({ comment }) => {
        const [name = "", ...words] = firstParagraph(ts.getTextOfJSDocComment(comment)).split(" ");
        return [name, words.join(" ")];
      }),
  );
}

/** A choice of more words than this is shown by its type's name. */
const MAX_CHOICES = 10;

/** A type as it is written, on one line. A short choice of words is spelled out. */
export function typeText(node: ts.TypeNode | undefined): string {
  if (!node) return "";
  const type = checker.getTypeFromTypeNode(node);
  if (
    type.isUnion() &&
    type.types.length <= MAX_CHOICES &&
    type.types.every((each) => each.isStringLiteral())
  )
    return type.types
      .map((each) => checker.typeToString(each))
      .sort()
      .join(" | ");
  return oneLine(node.getText()).replaceAll("readonly ", "").replaceAll("; }", " }").replaceAll(";", ",");
}

export const memberType = (node: ts.Node | undefined): string =>
  typeText(node && ts.isPropertySignature(node) ? node.type : undefined);

/** A member's type as the keys that it has, whatever types it is put together from. It is empty if there are none. */
export function memberKeys(node: ts.Node): string {
  const keys = checker
    .getTypeAtLocation(node)
    .getProperties()
    .map(
      ({ name, flags, declarations }) =>
        `${name}${flags & ts.SymbolFlags.Optional ? "?" : ""}: ${memberType(declarations?.[0])}`,
    );
  return keys.length > 0 ? `{ ${keys.join(", ")} }` : "";
}
