import ts from "typescript";
import * as sim from "../../server/sim/index.ts";
import { ENTRY_POINTS, inGroups } from "../reference-groups.mjs";
import { exportedNames, registry } from "./live.ts";
import { aboutCell, code, type Described, nameCell, sections, table } from "./markdown.ts";
import { checker, exportsOf, firstParagraph, mechanicOf, typeText } from "./source.ts";

const SIM = ENTRY_POINTS["keelson/sim"];

/** An exported value, or one overload of an exported function. */
interface Export extends Described {
  node: ts.Declaration;
  signature: ts.SignatureDeclaration | undefined;
  isDeprecated: boolean;
}

const firstSentence = (text: string): string => text.split(/(?<=\.) (?=[A-Z\d`])/)[0] ?? "";

function describe(name: string, symbol: ts.Symbol): Export[] {
  const node = symbol.valueDeclaration;
  // Another package documents what it declares, such as `z`.
  if (!node || node.getSourceFile().isDeclarationFile) return [];
  const signatures = checker.getTypeOfSymbol(symbol).getCallSignatures();
  return (signatures.length > 0 ? signatures : [undefined]).map((signature) => {
    const commented = signature && signatures.length > 1 ? signature : symbol;
    const deprecation = commented.getJsDocTags().find((tag) => tag.name === "deprecated");
    return {
      name,
      about: deprecation
        ? firstParagraph(deprecation.text)
        : firstSentence(firstParagraph(commented.getDocumentationComment(checker))),
      node,
      signature: signature?.getDeclaration(),
      isDeprecated: deprecation !== undefined,
    };
  });
}

function parameterText({
  name,
  dotDotDotToken,
  questionToken,
  initializer,
}: ts.ParameterDeclaration): string {
  const keys = ts.isObjectBindingPattern(name) && name.elements.map((each) => each.propertyName ?? each.name);
  const text = keys ? `{ ${keys.map((key) => key.getText()).join(", ")} }` : name.getText();
  return `${dotDotDotToken ? "..." : ""}${text}${questionToken || initializer ? "?" : ""}`;
}

/** A function's name with the names of its parameters, such as `stow(entity, holder?)`. */
export const callText = (name: string, { parameters }: ts.SignatureDeclaration): string =>
  `${name}(${parameters.map(parameterText).join(", ")})`;

const callCell = ({ name, signature }: Export): string => code(signature ? callText(name, signature) : name);

/** The keys of a component's data, as its type gives them. */
function dataCell({ node }: Export): string {
  const [data] = checker.getTypeArguments(checker.getTypeAtLocation(node) as ts.TypeReference);
  const keys = data?.getProperties().map(({ name }) => name) ?? [];
  return keys.length > 0 ? code(`{ ${keys.join(", ")} }`) : "";
}

/** The functions in the order of the API reference, each with the title of its group. */
const inSections = (functions: readonly Export[]): (Export & { section: string })[] =>
  inGroups(
    SIM,
    functions.map((each) => ({ ...each, mechanic: mechanicOf(each.node) })),
  ).flatMap(([section, members]) => members.map((each) => ({ ...each, section })));

export function functionsPage(): string[] {
  const all = [...exportsOf(SIM.file)]
    .filter(([name]) => name in sim)
    .sort(([a], [b]) => a.localeCompare(b, "en"))
    .flatMap(([name, symbol]) => describe(name, symbol));
  const current = all.filter(({ isDeprecated }) => !isDeprecated);
  const componentNames = exportedNames([...registry.components.values()]);
  const isComponent = ({ name }: Export): boolean => componentNames.includes(name);
  return [
    `
# Functions and components

A plugin imports all of these from \`keelson/sim\`. Each row has the first sentence of the name's comment. Your editor and
the API reference show the rest, with the full types. [The parts of a plugin](parts.md) has the methods of entities and worlds.

A function that returns a \`Refusal\` gives the [reason](actions.md#reasons) when it refuses, and undefined when it
succeeds. A \`?\` marks an argument that may be left out.`,
    ...sections("##", inSections(current.filter(({ signature }) => signature)), {
      Function: callCell,
      Returns: ({ signature }) => code(typeText(signature?.type).replace(/^void$/, "")),
      "What it does": aboutCell,
    }),
    `
## Components

Give an entity a component with \`entity.add(Solid, data)\`. Read its data with \`entity.get(Solid)\`, and change the data
through \`entity.edit(Solid)\`.`,
    table(current.filter(isComponent), {
      Component: nameCell,
      Data: dataCell,
      Meaning: aboutCell,
      Mechanic: ({ node }) => mechanicOf(node) ?? "",
    }),
    "## Constants, schemas and errors",
    table(
      current.filter((each) => !each.signature && !isComponent(each)),
      { Name: nameCell, Meaning: aboutCell },
    ),
    `
## Deprecated

These still work, and always will. An editor strikes them through, and new code should use the better names.`,
    table(
      all.filter(({ isDeprecated }) => isDeprecated),
      { Deprecated: callCell, "What to use": aboutCell },
    ),
  ];
}
