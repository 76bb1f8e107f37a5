import { resolve } from "node:path";
import { checkFolder, OWN_TRACES } from "./check.ts";

// npm runs a script in the package's folder, and INIT_CWD is where the user typed the command.
const folder = resolve(process.env.INIT_CWD ?? ".", process.env.TRACES_DIR || OWN_TRACES);
try {
  const { ok, lines } = checkFolder(folder);
  console.log(lines.join("\n"));
  process.exitCode = ok ? 0 : 1;
} catch (error) {
  console.error(`Cannot read the traces in ${folder}: ${error.message}`);
  process.exitCode = 1;
}
