import type { Logger } from "pino";
import { tuneGarbageCollector } from "../../../server/room/limits/memory.ts";
import * as sim from "../../../server/sim/index.ts";
import { serve } from "../../../server/startup/serve.ts";
import { BERTH, type FerryOptions } from "./protocol.ts";

const { z } = sim;

const Leave: sim.Timer = sim.defineTimer({
  name: "ferry.leave",
  run: (ship) => void sim.transfer(ship, { to: ship.get(Ferry).to, at: BERTH }),
});

const Ferry: sim.Component<{ to: string }> = sim.defineComponent({
  name: "ferry",
  data: z.object({ to: z.string() }),
  timers: [Leave],
});

/** The ship leaves by a timer, as it would by a gate, because a backend's command would itself bring a save forward. */
const sail = sim.defineCommand({
  name: "sail",
  args: z.object({ to: z.string(), inSeconds: z.number() }),
  run(world, { to, inSeconds }) {
    for (const ship of world.entitiesWith(sim.Boat)) {
      ship.add(Ferry, { to });
      ship.startTimer(Leave, inSeconds);
    }
  },
});

/** The server of `keelson serve` with its default settings, and a command that sends a world's ship to another. */
export async function serveFerry(options: FerryOptions, log: Logger): Promise<string> {
  tuneGarbageCollector();
  const plugins = [sim.definePlugin({ name: "ferry", components: [Ferry], commands: [sail] })];
  return (await serve({ ...options, port: 0, map: "open-sea", plugins, log })).url;
}
