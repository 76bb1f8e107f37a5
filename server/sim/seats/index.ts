export { lockPlace, unlockPlace } from "../kernel/occupancy.ts";
export { eject, Sittable, sittersOf, startOccupy } from "./seat.ts";
export {
  occupySocketsOf,
  poseOfSocket,
  type Socket,
  setSockets,
  socketInWorld,
  socketsOf,
} from "./sockets.ts";
