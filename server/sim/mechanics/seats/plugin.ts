import type { OccupyPose, Prefab } from "../../kernel/index.ts";
import { defineAction, definePlugin, definePrefab, OCCUPY_POSES, targetArgs, z } from "../../kernel/index.ts";
import { buildFitting } from "../fittings/index.ts";
import { defineKit } from "../items/index.ts";
import { Seated, Sittable, setSockets, startOccupy, whyNotSitOn } from "./seat.ts";
import { findSocket, Sockets } from "./sockets.ts";
import { tuning } from "./tuning.ts";

/** `sockets` are by name, each with its offset along the seat's z. Sitters face along its x. */
const furniture = (name: string, radius: number, pose: OccupyPose, sockets: Record<string, number>): Prefab =>
  definePrefab({
    name,
    build(seat, tuning) {
      buildFitting(seat, radius, tuning.burnSeconds.seat);
      setSockets(
        seat,
        Object.entries(sockets).map(([socket, z]) => ({ name: socket, z, pose })),
      );
      seat.add(Sittable);
    },
  });

const locator = definePrefab({
  name: "locator",
  properties: z.strictObject({ pose: z.enum(OCCUPY_POSES).default("chair") }),
  build: (entity, _, { pose }) => entity.add(Sittable, { pose }),
});

const sit = defineAction({
  name: "sit",
  args: targetArgs.extend({ socket: z.string().optional(), pose: z.enum(OCCUPY_POSES).optional() }),
  target: {
    whyNot: whyNotSitOn,
    // The seats of a turning platform can be anywhere on it.
    reach: (seat) => seat.world.tuning.reach.default + (seat.hasTag("walkableplatform") ? seat.radius : 0),
  },
  keepsPlace: true,
  // A plugin may put a character on any socket, but a player gets only those meant for it.
  whyNot: ({ args, target }) =>
    args.socket === undefined || findSocket(target, args.socket)?.pose ? undefined : "no_such_socket",
  run: ({ actor, args, target }) => startOccupy(actor, target, args),
});

export const seats = definePlugin({
  name: "seats",
  needs: ["fittings"],
  tuning,
  components: [Sittable, Sockets],
  places: [Seated],
  prefabs: [
    furniture("chair", 0.5, "chair", { seat: 0 }),
    furniture("stool", 0.4, "stool", { seat: 0 }),
    furniture("bench", 1.5, "chair", { left: -1, middle: 0, right: 1 }),
    furniture("bed", 1.2, "bed", { left: -0.5, right: 0.5 }),
    locator,
    defineKit("chair"),
  ],
  actions: [sit],
  tags: ["cansit"],
  events: { becomesittable: "viewers", becomeunsittable: "viewers", sittableonfire: "viewers" },
});
