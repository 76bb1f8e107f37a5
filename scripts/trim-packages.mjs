// For the image: deletes from node_modules what Node never loads. Run it in the folder that holds node_modules.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";

const TYPES_AND_SOURCE_MAPS = /\.(d\.[cm]?ts|[cm]?[jt]s\.map)$/;

// npm installs SQLite's binary for both C libraries.
const otherLibc = process.report.getReport().header.glibcVersionRuntime ? "musl" : "gnu";

const unused = readdirSync("node_modules", { recursive: true }).filter(
  (path) => TYPES_AND_SOURCE_MAPS.test(path) || path === `@libsql/linux-${process.arch}-${otherLibc}`,
);
for (const path of ["@types", ...unused])
  rmSync(join("node_modules", path), { recursive: true, force: true });
