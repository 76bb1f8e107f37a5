import { rounded } from "../stats/histogram.ts";
import { measureDiskWrites } from "./disk-trial.ts";
import type { Row } from "./row.ts";

// The rows that count what the real server writes to the disk.

const MOST_MB_AN_HOUR = 10;
const SLOOPS = 2000;
const MOST_WITH_SLOOPS = 1.5;

export const DISK_ROWS: readonly Row[] = [
  {
    name: "disk",
    subject: "Disk writes of a world with one player standing",
    target: `at most ${MOST_MB_AN_HOUR} MB/h`,
    async measure({ settings }) {
      const written = await measureDiskWrites({ sailing: false, sloops: 0 }, settings);
      return { measured: `${rounded(written)} MB/h`, met: written <= MOST_MB_AN_HOUR };
    },
  },
  {
    name: "disk",
    subject: "Disk writes for one boat under way, beside 2,000 sleeping sloops",
    target: `at most ${MOST_WITH_SLOOPS} × without them`,
    async measure({ settings }) {
      const alone = await measureDiskWrites({ sailing: true, sloops: 0 }, settings);
      const beside = await measureDiskWrites(
        { sailing: true, sloops: Math.ceil(SLOOPS * settings.scale) },
        settings,
      );
      return {
        measured: `${rounded(beside / alone, 2)} × (${rounded(beside)} against ${rounded(alone)} MB/h)`,
        met: beside <= MOST_WITH_SLOOPS * alone,
      };
    },
  },
];
