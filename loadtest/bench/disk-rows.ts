import { rounded } from "../stats/histogram.ts";
import { measureDiskWrites } from "./disk-trial.ts";
import type { Row } from "./row.ts";
import { measureSaving } from "./saving-trial.ts";

// The rows that measure what saving costs.

/** Whole saves, pruning and verifying come about once a minute, which a window of the usual length would miss. */
const WINDOW_FACTOR = 3;

const MOST_MB_AN_HOUR = 10;
const SLOOPS = 2000;
const MOST_WITH_SLOOPS = 1.5;
const WORLDS = 250;
const MOST_CORES = 0.03;

export const DISK_ROWS: readonly Row[] = [
  {
    name: "disk",
    subject: "Disk writes of a world with one player standing",
    target: `at most ${MOST_MB_AN_HOUR} MB/h`,
    async measure({ settings }) {
      const written = await measureDiskWrites(
        { sailing: false, sloops: 0 },
        WINDOW_FACTOR * settings.seconds,
        settings,
      );
      return { measured: `${rounded(written)} MB/h`, met: written <= MOST_MB_AN_HOUR };
    },
  },
  {
    name: "disk",
    subject: "Disk writes for one boat under way, beside 2,000 sleeping sloops",
    target: `at most ${MOST_WITH_SLOOPS} × without them`,
    async measure({ settings }) {
      const alone = await measureDiskWrites(
        { sailing: true, sloops: 0 },
        WINDOW_FACTOR * settings.seconds,
        settings,
      );
      const beside = await measureDiskWrites(
        { sailing: true, sloops: Math.ceil(SLOOPS * settings.scale) },
        WINDOW_FACTOR * settings.seconds,
        settings,
      );
      return {
        measured: `${rounded(beside / alone, 2)} × (${rounded(beside)} against ${rounded(alone)} MB/h)`,
        met: beside <= MOST_WITH_SLOOPS * alone,
      };
    },
  },
  {
    name: "saving",
    subject: "CPU of saving 250 worlds of four",
    target: `at most ${MOST_CORES} cores`,
    async measure({ settings }) {
      const cores = await measureSaving(
        Math.ceil(WORLDS * settings.scale),
        WINDOW_FACTOR * settings.seconds,
        settings,
      );
      return { measured: `${rounded(cores, 3)} cores`, met: cores <= MOST_CORES };
    },
  },
];
