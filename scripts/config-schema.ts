// Writes config.schema.json. Run it after a change to the tuning: npx tsx scripts/config-schema.ts
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { configJsonSchema } from "../server/config/config-schema.ts";

const file = fileURLToPath(new URL("../config.schema.json", import.meta.url));
writeFileSync(file, JSON.stringify(configJsonSchema(), null, 2));

const biome = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");
execFileSync(process.execPath, [biome, "format", "--write", file], { stdio: "inherit" });
