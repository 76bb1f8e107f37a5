import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Brings dist/ up to date before a suite starts, so that no test rebuilds it under another. */
export default function setup() {
  const script = fileURLToPath(new URL("../../scripts/build.mjs", import.meta.url));
  // Vite would take the test runner's NODE_ENV for the build's.
  const env = { ...process.env, NODE_ENV: "production" };
  execFileSync(process.execPath, [script, "--if-stale"], { env, stdio: "inherit" });
}
