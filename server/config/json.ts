import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError, quote } from "./problems.ts";

const MAX_DEPTH = 128;
const MAX_CONTAINERS = 1_000_000;

const CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: "unexpected text; keys and strings need straight double quotes",
  InvalidCommentToken: "JSON has no comments",
  PropertyNameExpected: "expected a key; JSON allows no comma after the last one",
  InvalidEscapeCharacter: "a bad escape; write a path with / and a backslash as \\\\",
  InvalidCharacter: "a tab or a control character inside a string",
  EndOfFileExpected: "there is more text after the end",
};

/** Advice for mistakes that the parser calls only an invalid symbol, and that quotes would not mend. */
function causeOfToken(token: string): string | undefined {
  if (token.startsWith("```")) return "a Markdown fence; remove the lines that start with ```";
  if (/^(NaN|Infinity)$/.test(token)) return `JSON has no ${token}; write a number`;
  return /^(True|False|None)$/.test(token) ? "write true, false or null, in lower case" : undefined;
}

/** `JSON.parse`, except that an error names its line and a key may not appear twice in one object. */
export function parseJson(text: string): unknown {
  if (text.trim() === "") throw new InputError("the file is empty");
  const open: (Map<string, number> | undefined)[] = [];
  let containers = 0;
  const enter = (keys?: Map<string, number>): void => {
    if (open.push(keys) > MAX_DEPTH) throw new InputError(`the JSON is nested more than ${MAX_DEPTH} deep`);
    if (++containers > MAX_CONTAINERS) {
      throw new InputError(`the JSON has more than ${MAX_CONTAINERS} objects and arrays`);
    }
  };
  visit(
    text,
    {
      onObjectBegin: () => enter(new Map()),
      onArrayBegin: () => enter(),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty(key, _offset, _length, line) {
        const first = open.at(-1)?.get(key);
        if (first !== undefined) {
          throw new InputError(
            `line ${line + 1}: duplicate key ${quote(key)}, first given on line ${first + 1}`,
          );
        }
        open.at(-1)?.set(key, line);
      },
      onError(code, offset, length, line, column) {
        const name = printParseErrorCode(code);
        const token = text.slice(offset, offset + length);
        const cause = causeOfToken(token) ?? CAUSES[name] ?? name.replace(/\B[A-Z]/g, " $&").toLowerCase();
        throw new InputError(`line ${line + 1}, column ${column + 1}: not valid JSON: ${cause}`);
      },
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}
