// The entry point of a worker process of `keelson bots`.

import { crewBoat } from "../regatta/crew.ts";
import { startVoyager } from "../voyage/voyager.ts";
import { work } from "./work.ts";

work({ regatta: crewBoat, voyage: startVoyager });
