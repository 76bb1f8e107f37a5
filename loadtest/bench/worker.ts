// The entry point of a worker process for the scenes that only the benchmark has.

import { work } from "../workers/work.ts";
import { crewPlainBoat, idle } from "./baselines/scripts.ts";
import { standStill, walkInCrowd } from "./crowd.ts";

work({ empty: idle, plain: crewPlainBoat, crowd: walkInCrowd, still: standStill });
