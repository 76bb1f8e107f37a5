import { fileURLToPath } from "node:url";
import ts from "typescript";

const ENTRY = fileURLToPath(new URL("../../../server/sim/index.ts", import.meta.url));

/** A table with a key for each event, action, field or phase, such as `on`, counts as one callback. */
const TABLES = ["on", "tick", "veto", "after", "fields"];

/** These hold other declarations, or schemas that run only as a server starts or on another callback's result. */
const NOT_CALLBACKS = ["requires", "tuning", "hookResults"];

/**
 * The path of every function and schema that the `define…` functions of `keelson/sim` take, and of every hook of its
 * components, as the compiler sees them. Each comes with whether its result is used.
 */
export function declaredCallbacks(): Map<string, { returns: boolean }> {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] };
  const program = ts.createProgram([ENTRY], options);
  const checker = program.getTypeChecker();
  const found = new Map();

  function walk(path, given) {
    const type = given.getNonNullableType();
    const [signature] = (type.isUnion() ? type.types : [type]).flatMap((each) => each.getCallSignatures());
    const entry = type.getStringIndexType();
    if (signature) found.set(path, { returns: !(signature.getReturnType().flags & ts.TypeFlags.Void) });
    else if (type.getProperty("safeParse")) found.set(path, { returns: false });
    else if (entry && path.endsWith(".tags")) walk(`${path}.*`, entry);
    else if (type.flags & ts.TypeFlags.Object && !checker.isArrayType(type) && !type.getProperty("slot"))
      for (const member of type.getProperties()) {
        const key = TABLES.includes(path.split(".").at(-1)) ? "*" : member.name;
        if (!NOT_CALLBACKS.includes(key)) walk(`${path}.${key}`, checker.getTypeOfSymbol(member));
      }
  }

  const parametersOf = (symbol) =>
    checker.getTypeOfSymbol(symbol).getCallSignatures()[0].getParameters().map(checker.getTypeOfSymbol);
  for (const exported of checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(ENTRY)),
  )) {
    const hooks = checker.getTypeOfSymbol(exported).getProperty("hooks");
    if (exported.name.startsWith("define"))
      for (const type of parametersOf(exported)) walk(exported.name, type);
    else if (hooks) walk(exported.name, parametersOf(hooks)[0]);
  }
  return found;
}
