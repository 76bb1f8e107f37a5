import { defineComponent, definePlugin, z } from "../../server/sim/index.ts";

// The checker of "exactly one copy". It goes by a stamp of its own, and knows nothing of the simulation's identities.

const Stamp = defineComponent({ name: "stamp", data: z.object({ serial: z.string() }) });

export const stamping = definePlugin({
  name: "stamping",
  components: [Stamp],
  on: { spawned: (entity) => entity.add(Stamp, { serial: `${entity.world.name} ${entity}` }) },
});

const serialsIn = (parcel) => parcel.entities.map(({ components }) => components.stamp.serial);

export class Census {
  /** All that has been in a parcel which the store took, but for what play has destroyed since. */
  #owed = new Set();
  #destroyed = new Set();

  watch(world) {
    world.observe((entity, event) => {
      if (event === "onremove") this.#destroyed.add(entity.find(Stamp)?.serial);
    });
  }

  noteStored(parcel) {
    for (const serial of serialsIn(parcel)) this.#owed.add(serial);
  }

  get travellers() {
    return this.#owed.size;
  }

  /** What is there twice, or has travelled and is nowhere. `parcels` are those between worlds. */
  check(worlds, parcels) {
    const found = new Map();
    const sightings = [
      ...worlds.flatMap((world) =>
        world.entitiesWith(Stamp).map((each) => [each.get(Stamp).serial, world.name]),
      ),
      ...[...parcels, ...worlds.flatMap(({ travel }) => travel.outbox)].flatMap((parcel) =>
        serialsIn(parcel).map((serial) => [serial, `the parcel ${parcel.id}`]),
      ),
    ];
    for (const [serial, where] of sightings) {
      if (found.has(serial)) return `${serial} is in ${found.get(serial)} and in ${where}`;
      found.set(serial, where);
    }
    for (const serial of this.#owed)
      if (!found.has(serial) && !this.#destroyed.has(serial)) return `${serial} is nowhere`;
  }
}
