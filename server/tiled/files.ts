import { dirname, isAbsolute, join } from "node:path";
import { parseJson } from "../config/json.ts";
import { InputError, quote, within } from "../config/problems.ts";
import { readTextFile } from "../config/text.ts";
import { fieldOf } from "./format.ts";
import { MAX_MAP_BYTES } from "./limits.ts";
import { fromXml } from "./xml.ts";

type FileKind = "map" | "tileset" | "template";

/** The path that a `source` or `template` written in the file `from` stands for. */
export function beside(from: string, reference: string): string {
  const path = reference.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(dirname(from), path);
}

/** Reads the files of one map, within one limit on their size. */
export class TiledFiles {
  #charactersRead = 0;

  /** Gives a file's content, in the shape of Tiled's JSON, to `use`. Faults that it finds name the file. */
  read<Result>(path: string, kind: FileKind, use: (content: unknown) => Result): Result {
    const text = readTextFile(path, MAX_MAP_BYTES);
    return within(path, () => {
      this.#charactersRead += text.length;
      if (this.#charactersRead > MAX_MAP_BYTES) {
        throw new InputError(
          `the map, its tilesets and its templates pass the limit of ${MAX_MAP_BYTES / 2 ** 20} MiB`,
        );
      }
      return use(parse(text, kind));
    });
  }
}

/** The content decides the format, since Tiled has several extensions for each and people invent more. */
function parse(text: string, kind: FileKind): unknown {
  const start = text.trimStart().charAt(0);
  if (start === "") throw new InputError("the file is empty");
  if (start !== "<" && start !== "{") {
    const [firstLine = ""] = text.trimStart().split("\n", 1);
    throw new InputError(`this is not a Tiled ${kind} in XML or JSON: it starts with ${quote(firstLine)}`);
  }
  const content = start === "<" ? fromXml(text) : parseJson(text);
  const type = fieldOf(content, "type");
  if (type !== "" && type !== kind)
    throw new InputError(`this is not a Tiled ${kind}: its type is ${quote(type)}`);
  // Old versions of Tiled wrote no type, so look for what every such file has.
  const telltale = kind === "map" ? "orientation" : "tilewidth";
  if (type === "" && kind !== "template" && fieldOf(content, telltale) === "") {
    throw new InputError(`this is not a Tiled ${kind}: it has no ${telltale}`);
  }
  return content;
}
