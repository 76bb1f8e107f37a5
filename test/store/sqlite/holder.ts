// A process that holds a world and saves it until it is killed. It prints a line once it has saved.
import { pino } from "pino";
import { openStore, Persister } from "../../../server/store/index.ts";

const [dataDir = "", world = ""] = process.argv.slice(2);
const log = pino({ enabled: false });
const store = await openStore({ dataDir, log });
const { persister } = await Persister.open({
  store,
  world,
  owner: "child",
  log,
  load: JSON.parse,
  saveIntervalMs: 1,
});
let tick = 0;
persister.start({
  snapshot() {
    if (++tick === 3) console.log("saved");
    return { whole: () => [JSON.stringify({ format: 1, tick })] };
  },
  onLost: () => process.exit(1),
});
// Lives as long as its parent's pipe.
process.stdin.resume();
