import { writeFile } from "node:fs/promises";
import { Command } from "commander";
import { readTextFile } from "../config/text.ts";
import { hasCode, reasonOf } from "../store/errors.ts";
import { checkSize, MAX_SAVE_BYTES } from "../store/history/codec.ts";
import {
  type Check,
  deleteWorld,
  importSave,
  rollBack,
  type Superseding,
} from "../store/history/supersede.ts";
import type { SaveInfo, Store } from "../store/index.ts";

const FORCE = "go on even if the save is older than the records of transfers";

interface SavesDeps {
  /** Called once for each command, which closes the store again. */
  openStore(): Promise<Store>;
  check: Check;
}

export function savesCommand({ openStore, check }: SavesDeps): Command {
  async function run(work: (store: Store) => Promise<string>): Promise<void> {
    const store = await openStore();
    const output = await work(store)
      .catch((cause: unknown) => {
        if (!hasCode(cause, "missing_plugin")) throw cause;
        throw new Error(`${reasonOf(cause)}. Give the config that lists it with --config`, { cause });
      })
      .finally(() => store.close());
    // The write is awaited, since exiting would cut short a large export to a pipe.
    await new Promise((resolve) => process.stdout.write(output, resolve));
  }

  const saves = new Command("saves").description("list, roll back, export, import and delete saved worlds");
  saves
    .command("list")
    .description("list the saved worlds, or one world's saves")
    .argument("[world]")
    .option("--json", "print JSON")
    .action((world: string | undefined, { json = false }: { json?: boolean }) =>
      run((store) => (world === undefined ? listWorlds(store, json) : listSaves(store, world, json))),
    );
  saves
    .command("rollback")
    .description("make a copy of an earlier save the newest; the world must not be live")
    .argument("<world>")
    .argument("<save>", "a number from `keelson saves list WORLD`", saveNumber)
    .option("--force", FORCE)
    .action((world: string, id: number, { force }: { force?: boolean }) =>
      run(async (store) =>
        report(`Rolled "${world}" back to save ${id}`, await rollBack(store, world, id, check, force)),
      ),
    );
  saves
    .command("export")
    .description("write a save as JSON, to a new file or to standard output")
    .argument("<world>")
    .argument("[file]")
    .option("--save <number>", "which save (default: the newest)", saveNumber)
    .action((world: string, file: string | undefined, { save }: { save?: number }) =>
      run((store) => exportSave(store, world, file, save)),
    );
  saves
    .command("import")
    .description("add a JSON file as a world's newest save; the world must not be live")
    .argument("<world>")
    .argument("<file>")
    .option("--force", FORCE)
    .action(async (world: string, file: string, { force }: { force?: boolean }) => {
      // As UTF-16, a save within the limit takes twice the room.
      const json = readTextFile(file, 2 * MAX_SAVE_BYTES);
      checkSize(Buffer.byteLength(json));
      await run(async (store) =>
        report(`Imported ${file} into "${world}"`, await importSave(store, world, json, check, force)),
      );
    });
  saves
    .command("delete")
    .description("delete a world and all its saves, for good; the world must not be live")
    .argument("<world>")
    .option("--yes", "confirm it")
    .action((world: string, { yes = false }: { yes?: boolean }) =>
      run(async (store) => {
        const { length } = await savesOf(store, world);
        if (!yes) throw new Error(`This deletes every save of "${world}" for good: add --yes to confirm`);
        await deleteWorld(store, world);
        return `Deleted "${world}" and its ${length === 1 ? "save" : `${length} saves`}.\n`;
      }),
    );
  return saves;
}

function saveNumber(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new Error(`${JSON.stringify(text)} is not a save number: see \`keelson saves list WORLD\``);
}

async function savesOf(store: Store, world: string): Promise<[SaveInfo, ...SaveInfo[]]> {
  const [newest, ...older] = await store.saves(world);
  if (!newest) throw new Error(`World "${world}" has no saves`);
  return [newest, ...older];
}

async function listWorlds(store: Store, json: boolean): Promise<string> {
  const worlds = (await store.worlds()).map(withDate);
  if (json) return `${JSON.stringify(worlds, null, 2)}\n`;
  if (worlds.length === 0) return "No world has been saved yet.\n";
  return table(
    ["WORLD", "SAVES", "LAST SAVED", "STORED"],
    worlds.map((world) => [world.name, world.saves, world.savedAt, kilobytes(world.storedBytes)]),
  );
}

async function listSaves(store: Store, world: string, json: boolean): Promise<string> {
  const saves = (await savesOf(store, world)).map(withDate);
  if (json) return `${JSON.stringify(saves, null, 2)}\n`;
  return table(
    ["SAVE", "SAVED", "TICK", "FORMAT", "STORED", "KIND", "KEPT", "BUILDS ON"],
    saves.map((s) => [
      s.id,
      s.savedAt,
      s.tick,
      s.format,
      kilobytes(s.storedBytes),
      s.kind,
      s.kept ?? "",
      s.base ?? "",
    ]),
  );
}

async function exportSave(store: Store, world: string, file?: string, chosen?: number): Promise<string> {
  const id = chosen ?? (await savesOf(store, world))[0].id;
  const json = await store.read(world, id);
  if (file === undefined) return json;
  await writeFile(file, json, { flag: "wx" }).catch((error: unknown) => {
    const reason = hasCode(error, "EEXIST") ? "it already exists" : reasonOf(error);
    throw new Error(`Cannot export to ${file}: ${reason}`);
  });
  return `Exported save ${id} of "${world}" to ${file}.\n`;
}

function report(done: string, { id, superseded, loss }: Superseding): string {
  const kept = superseded === undefined ? "" : ` Save ${superseded}, which it supersedes, is kept.`;
  return `${done}, as save ${id}.${kept}\n${loss ? `${loss}\n` : ""}`;
}

function withDate<T extends { savedAt: number }>(row: T): Omit<T, "savedAt"> & { savedAt: string } {
  return { ...row, savedAt: new Date(row.savedAt).toISOString() };
}

function kilobytes(bytes: number): string {
  return `${Math.ceil(bytes / 1000)} kB`;
}

function table(headings: string[], rows: (string | number)[][]): string {
  const lines = [headings, ...rows.map((row) => row.map(String))];
  const widths = headings.map((_, column) => Math.max(...lines.map((line) => line[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0);
  return lines.map((line) => `${line.map(pad).join("  ").trimEnd()}\n`).join("");
}
