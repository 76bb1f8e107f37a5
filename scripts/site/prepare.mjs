// npm runs this after the build. A package includes the site, whether it is packed or installed from git or a folder.
// `npm ci` in a checkout skips the site, which takes longer than the rest of the build.
import { relative } from "node:path";
import { isSiteFresh } from "../build-stamp.mjs";

const { INIT_CWD = ".", npm_command: command } = process.env;
const isForPackage = ["pack", "publish"].includes(command) || relative(INIT_CWD, ".") !== "";

if (isForPackage && !isSiteFresh()) await import("./main.mjs");
