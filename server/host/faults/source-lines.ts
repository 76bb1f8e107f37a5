import { type Runtime, Session } from "node:inspector";
import { findSourceMap } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";

/** A place in the code that runs, as the inspector gives it. Lines and columns count from 0. */
export interface CodeLocation {
  url: string;
  lineNumber: number;
  columnNumber: number;
}

/** `file:line:column` in the source, which for TypeScript is not the code that runs. */
export function sourceLine({ url, lineNumber, columnNumber }: CodeLocation): string {
  const map =
    findSourceMap(url) ?? (url.startsWith("/") ? findSourceMap(pathToFileURL(url).href) : undefined);
  const entry = map?.findEntry(lineNumber, columnNumber);
  const [file, line, column] =
    entry && "originalSource" in entry
      ? [entry.originalSource, entry.originalLine, entry.originalColumn]
      : [url, lineNumber, columnNumber];
  return `${file.startsWith("file:") ? fileURLToPath(file) : file}:${line + 1}:${column + 1}`;
}

const SUBJECT = "keelson.definedAt";

/** By script id. Listing the scripts takes about 100 ms, so it is done only when one is missing. */
const urls = new Map<string, string>();

/** Where a function is written. A fault such as a bad result has no stack, so this asks V8's inspector. */
export function definedAt(code: unknown): string | undefined {
  if (typeof code !== "function") return code instanceof Object ? definedAt(functionIn(code)) : undefined;
  if ("wraps" in code && code.wraps) return definedAt(code.wraps);
  const session = new Session();
  session.connect();
  // A session on the thread that it inspects answers at once.
  const ask = <Answer>(method: string, params?: object): Answer | undefined => {
    let answer: unknown;
    session.post(method, params, (_, result) => {
      answer = result;
    });
    return answer as Answer | undefined;
  };
  Reflect.set(globalThis, Symbol.for(SUBJECT), code);
  try {
    const expression = `globalThis[Symbol.for("${SUBJECT}")]`;
    let subject = ask<Runtime.EvaluateReturnType>("Runtime.evaluate", { expression })?.result;
    while (subject) {
      const params = { objectId: subject.objectId, ownProperties: true };
      const inner = ask<Runtime.GetPropertiesReturnType>("Runtime.getProperties", params)?.internalProperties;
      const at = inner?.find(({ name }) => name === "[[FunctionLocation]]")?.value?.value;
      if (at && !urls.has(at.scriptId)) {
        session.on("Debugger.scriptParsed", ({ params }) => urls.set(params.scriptId, params.url));
        ask("Debugger.enable");
      }
      const url = at && urls.get(at.scriptId);
      // Zod hides some of the functions that it is given, such as that of `superRefine`, inside its own.
      if (url) return /node_modules.zod\b/.test(url) ? undefined : sourceLine({ ...at, url });
      // A bound function has no place of its own.
      subject = inner?.find(({ name }) => name === "[[TargetFunction]]")?.value;
    }
    return undefined;
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for(SUBJECT));
    session.disconnect();
  }
}

/** The first function that a zod schema was given, by `refine`, `transform` or the like. */
function functionIn(part: object, seen = new Set<object>()): unknown {
  if (seen.has(part)) return undefined;
  seen.add(part);
  const def = (part as { _zod?: { def: Record<string, unknown> } })._zod?.def;
  const own = def?.fn ?? def?.transform;
  if (own) return own;
  for (const inner of Object.values(def ?? part)) {
    const found = typeof inner === "object" && inner !== null && functionIn(inner, seen);
    if (found) return found;
  }
  return undefined;
}
