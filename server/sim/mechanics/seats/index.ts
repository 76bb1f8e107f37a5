import "./tuning.ts";

export { eject, Sittable, setSockets, sittersOf, startOccupy } from "./seat.ts";
export {
  occupySocketsOf,
  poseOfSocket,
  type Socket,
  socketInWorld,
  socketsOf,
} from "./sockets.ts";
