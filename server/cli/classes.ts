import { copyFileSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Argument, Command } from "commander";
import { packageRoot } from "../config/manifest.ts";
import { InputError, printable } from "../config/problems.ts";

const LANGUAGES = ["c", "cpp", "csharp", "gdscript", "haxe", "java", "lua"];

/** `keelson classes`. It copies what scripts/classes.mjs made at build time, which lies in `built`. */
export function classesCommand(built: string = join(packageRoot(), "dist/classes")): Command {
  return new Command("classes")
    .description("write the classes of the wire schema, for a client in another language")
    .addArgument(new Argument("<language>", "the client's language").choices(LANGUAGES))
    .argument("<dir>", "where to write them; files of the same names are replaced")
    .action((language: string, folder: string) => {
      const source = join(built, language);
      if (!existsSync(source)) throw new InputError("the schema classes are not built: run npm run build");
      const names = readdirSync(source);
      try {
        mkdirSync(folder, { recursive: true });
        for (const name of names) copyFileSync(join(source, name), join(folder, name));
      } catch (cause) {
        throw new InputError(`${folder}: cannot write the classes: ${(cause as Error).message}`, { cause });
      }
      for (const name of names) console.log(printable(`Wrote ${join(folder, name)}`));
    });
}
