// npm runs this after the build. A package includes the site, whether it is packed or installed from git or a folder.
// `npm ci` in a checkout skips the site, which takes longer than the rest of the build.
import { spawnSync } from "node:child_process";
import { relative } from "node:path";
import { isSiteFresh } from "../build-stamp.mjs";

const { INIT_CWD = ".", npm_command: command } = process.env;
const isPacking = ["pack", "publish"].includes(command);
const isDependency = relative(INIT_CWD, ".") !== "";

if ((isPacking || isDependency) && !isSiteFresh()) {
  const { status } = spawnSync(process.execPath, ["scripts/site/main.mjs"], { stdio: "inherit" });
  // A game can run without the site, so a broken link must not stop it from installing.
  if (isPacking && status !== 0) process.exit(1);
}
