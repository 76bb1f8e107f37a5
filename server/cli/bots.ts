import { Command, Option } from "commander";
import type { BotsFlags } from "../../loadtest/command.ts";
import { outliveOutput } from "../logging/log.ts";
import { number, whole } from "./number-flags.ts";

const WEEK_SECONDS = 7 * 86_400;

export function botsCommand(): Command {
  return new Command("bots")
    .description("load-test a server with bots")
    .option("--url <url>", "the server", "http://localhost:2567")
    .addOption(
      new Option("--scene <name>", "what the bots do; regatta needs ADMIN_TOKEN")
        .choices(["voyage", "regatta"])
        .default("voyage"),
    )
    .option("--bots <n>", "how many bots", whole(1, 100_000), 20)
    .option("--seconds <s>", "how long to measure, once all are in place", number(0.1, WEEK_SECONDS), 30)
    .option("--ramp <s>", "the time over which they arrive (default: by their number)", number(0, 86_400))
    .option("--warm-up <s>", "a wait before measuring (default: 5 in a regatta, else 0)", number(0, 86_400))
    .option("--standing-start", "keep the bots still until all have arrived")
    .option("--world <name>", "the first world's name (default: the scene's)")
    .option("--worlds <n>", "how many worlds to spread them over (default: 1)", whole(1, 10_000))
    .option("--workers <n>", "how many processes run them (default: by bots and cores)", whole(1, 256))
    .option("--sample <n>", "how many regatta bots decode everything (default: 20)", whole(0, 100_000))
    .option("--lag <ms>", "time added to each round trip", number(0, 2000))
    .option("--jitter <ms>", "how far that varies either way", number(0, 2000))
    .option("--seed <n>", "the seed of the bots' choices (default: 1)", whole(0, 2 ** 32 - 1))
    .option("--json", "print the report as one JSON document")
    .option("--html <file>", "also write the report as a page with plots")
    .optionsGroup("Thresholds, beyond which the exit code is 1:")
    .option("--max-join-ms <ms>", "join time, at the 99th percentile", number(0, 1e9))
    .option("--max-action-ms <ms>", "action round trip, at the 99th percentile", number(0, 1e9))
    .option("--max-gap-ms <ms>", "time between patches, at the 99th percentile", number(0, 1e9))
    .option("--max-bytes <n>", "bytes a second to each client", number(0, 1e9))
    .option("--max-failures <n>", "failures of any kind (default: 0)", whole(0, 1e9))
    .action(async (flags: BotsFlags) => {
      // Loaded only here, so that a server never imports the client.
      const { runBots } = await import("../../loadtest/command.ts");
      outliveOutput();
      process.exitCode = await runBots(flags, process.env.ADMIN_TOKEN);
    });
}
