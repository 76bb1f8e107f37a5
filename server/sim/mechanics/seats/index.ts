export { lockPlace, unlockPlace } from "../../kernel/occupancy.ts";
export { eject, Sittable, setSockets, sittersOf, startOccupy } from "./seat.ts";
export {
  occupySocketsOf,
  poseOfSocket,
  type Socket,
  socketInWorld,
  socketsOf,
} from "./sockets.ts";
