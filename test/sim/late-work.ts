import * as sim from "keelson/sim";
import { reload } from "../chaos/reload.ts";
import { crewedBoat } from "./scenes.ts";

/** A crewed boat at rest, with `late`, which does some work at the very end of a tick and demands that the world loads. */
export function boatAtRest(options) {
  let pending;
  const plugin = sim.definePlugin({ name: "late", tick: { aftermath: () => pending?.() } });
  const boat = crewedBoat({ plugins: [plugin], ...options });
  boat.world.run({ seconds: 1 });
  const late = (work) => {
    pending = work;
    boat.world.step();
    pending = undefined;
    reload(boat.world);
  };
  return { ...boat, late };
}
