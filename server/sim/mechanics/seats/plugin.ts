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

/** @prefab locator A bare point that one character can sit on. It has no sockets and does not burn. */
const locator = definePrefab({
  name: "locator",
  properties: z.strictObject({
    pose: z.enum(OCCUPY_POSES).default("chair").describe("The pose of a sitter who asks for no other"),
  }),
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

/**
 * @prefab chair A seat for one, with the pose `chair`.
 * @prefab stool A seat for one, with the pose `stool`.
 * @prefab bench A seat for three, with the sockets `left`, `middle` and `right`.
 * @prefab bed A bed for two, with the sockets `left` and `right`.
 * @prefab chair_kit An item that the action `place` turns into a `chair`.
 */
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
