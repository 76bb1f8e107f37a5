import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { InputError, quote } from "../config/problems.ts";
import { numberFromText } from "./format.ts";
import { MAX_NESTING, MAX_XML_TAGS } from "./limits.ts";

type Fields = Record<string, unknown>;

const LAYER_TYPES = new Map([
  ["layer", "tilelayer"],
  ["objectgroup", "objectgroup"],
  ["imagelayer", "imagelayer"],
  ["group", "group"],
]);

/** Rewrites a .tmx, .tsx or .tx file in the shape of Tiled's JSON, so that one reader serves both. */
export function fromXml(text: string): Fields {
  const root = parse(text);
  const type = root.name;
  if (type === "tileset") return { ...tileset(root), type };
  if (type === "template")
    return { type, tileset: first(root, "tileset", tileset), object: first(root, "object", object) };
  if (type !== "map") throw new InputError(`this is not a Tiled file: its root element is ${quote(type)}`);
  return { ...root.attributes, type, tilesets: all(root, "tileset", tileset), layers: layers(root, 0) };
}

function parse(text: string): XmlElement {
  let tags = 0;
  for (let at = text.indexOf("<"); at >= 0; at = text.indexOf("<", at + 1)) tags++;
  if (tags > MAX_XML_TAGS) {
    throw new InputError(
      `the XML has more than ${MAX_XML_TAGS} tags; set the tile layer format to CSV or Base64`,
    );
  }
  try {
    // The declaration has served its purpose, and would be an error after a blank line.
    const { root } = parseXml(text.replace(/^(\s*)<\?xml\s[^>\n]*\?>/, "$1"));
    if (root) return root;
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("the XML is nested too deeply");
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.replace(/ \(line \d+, column \d+\)\n.*/s, "").slice(0, 200);
    throw new InputError(`line ${error.line}, column ${error.column}: not valid XML: ${cause}`);
  }
  throw new InputError("the XML has no root element");
}

const elements = (parent: XmlElement): XmlElement[] =>
  parent.children.filter((node) => node instanceof XmlElement);

function all<Result>(parent: XmlElement, name: string, read: (element: XmlElement) => Result): Result[] {
  return elements(parent)
    .filter((element) => element.name === name)
    .map((element) => read(element));
}

function first<Result>(
  parent: XmlElement,
  name: string,
  read: (element: XmlElement) => Result,
): Result | undefined {
  const found = elements(parent).find((element) => element.name === name);
  return found && read(found);
}

function image({ attributes }: XmlElement): Fields {
  const { source, trans, width, height } = attributes;
  return { image: source, transparentcolor: trans, imagewidth: width, imageheight: height };
}

function tileset(element: XmlElement): Fields {
  return {
    ...element.attributes,
    ...first(element, "image", image),
    tileoffset: first(element, "tileoffset", ({ attributes }) => attributes),
    grid: first(element, "grid", ({ attributes }) => attributes),
    tiles: all(element, "tile", (tile) => ({
      ...tile.attributes,
      ...first(tile, "image", image),
      animation: first(tile, "animation", (frames) => all(frames, "frame", ({ attributes }) => attributes)),
      objectgroup: first(tile, "objectgroup", (group) => ({ objects: all(group, "object", object) })),
      properties: properties(tile),
    })),
  };
}

function layers(parent: XmlElement, depth: number): Fields[] {
  // One level too many is kept, for the reader of layers to refuse.
  if (depth > MAX_NESTING + 1) return [];
  return elements(parent)
    .filter(({ name }) => LAYER_TYPES.has(name))
    .map((layer) => ({
      ...layer.attributes,
      ...first(layer, "data", tileData),
      ...first(layer, "image", image),
      type: LAYER_TYPES.get(layer.name),
      properties: properties(layer),
      layers: layers(layer, depth + 1),
      objects: all(layer, "object", object),
    }));
}

function tileData(data: XmlElement): Fields {
  const { encoding, compression } = data.attributes;
  const cells = (holder: XmlElement): unknown =>
    encoding ? holder.text : all(holder, "tile", ({ attributes }) => numberFromText(attributes.gid ?? 0));
  const chunks = all(data, "chunk", (chunk) => ({ ...chunk.attributes, data: cells(chunk) }));
  return chunks.length > 0 ? { encoding, compression, chunks } : { encoding, compression, data: cells(data) };
}

function object(element: XmlElement): Fields {
  const outline = ({ attributes }: XmlElement): Fields[] =>
    (attributes.points?.match(/\S+/g) ?? []).map((pair) => {
      const [x = "", y = ""] = pair.split(",");
      return { x, y };
    });
  return {
    ...element.attributes,
    point: first(element, "point", () => true),
    ellipse: first(element, "ellipse", () => true),
    capsule: first(element, "capsule", () => true),
    polygon: first(element, "polygon", outline),
    polyline: first(element, "polyline", outline),
    properties: properties(element),
  };
}

function properties(owner: XmlElement, depth = 0): { name?: string; value: unknown }[] {
  const read = (property: XmlElement) => ({
    name: property.attributes.name,
    value: propertyValue(property, depth),
  });
  return first(owner, "properties", (list) => all(list, "property", read)) ?? [];
}

function propertyValue(property: XmlElement, depth: number): unknown {
  if (depth > MAX_NESTING) throw new InputError(`properties are nested more than ${MAX_NESTING} deep`);
  const { type } = property.attributes;
  if (type === "list")
    return all(property, "item", (item) => ({
      type: item.attributes.type,
      value: propertyValue(item, depth + 1),
    }));
  if (type === "class")
    return Object.fromEntries(properties(property, depth + 1).map(({ name, value }) => [name, value]));
  // A string of several lines is the element's text.
  const value = property.attributes.value ?? property.text;
  if (type === "bool" && /^(true|false|1|0)$/i.test(value)) return /^(true|1)$/i.test(value);
  return type === "int" || type === "float" || type === "object" ? numberFromText(value) : value;
}
