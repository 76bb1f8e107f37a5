import { Command } from "commander";
import { printable } from "../config/problems.ts";
import { replay } from "../recording/replay.ts";
import { readConfig } from "../startup/world-options.ts";

export function replayCommand(): Command {
  return new Command("replay")
    .description("run a recording again, and check its state at every tick")
    .argument("<file>", "a file that serve --record wrote")
    .option("--config <file>", "the config that lists the recording's plugins")
    .action(async (file: string, flags: { config?: string }) => {
      const result = await replay(file, (await readConfig(flags.config)).plugins ?? []);
      const world = printable(result.world);
      if (result.same) {
        if (result.cutShort) console.log("The last line is cut short, and was left out.");
        console.log(`${world}: all ${result.ticks} ticks match. State hash ${result.hash}`);
      } else {
        console.log(
          `${world}: tick ${result.tick} differs. Recorded ${printable(result.recorded)}, replayed ${result.replayed}`,
        );
        process.exitCode = 1;
      }
    });
}
