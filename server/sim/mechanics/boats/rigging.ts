import { defineComponent, type Entity, z } from "../../kernel/index.ts";
import { Boat, wakeIfRestless } from "./boat.ts";

// A boat has no list of its sails and anchors. It reads them off whatever is aboard, so one that is
// removed or carried away cannot go on pushing or dragging.

function wakeBoatOf(rider: Entity): void {
  rider.platform?.wake(Boat);
}

/** Pushes the boat that it stands on along the rudder. */
export const Sail = defineComponent({
  name: "sail",
  data: z.object({
    force: z.number().min(0).max(1e6),
    topSpeed: z.number().min(0).max(1e6),
    openness: z.number().min(0).max(1).default(0),
  }),
  changed: (sail) => wakeIfRestless(sail.platform),
  on: { frame_changed: wakeBoatOf },
});

/** Holds back the boat that it stands on, as one biting anchor does. */
export const Drag = defineComponent({ name: "drag", data: z.object({}), removed: wakeBoatOf });
