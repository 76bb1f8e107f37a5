export { updateMembership, updateRiders } from "./membership.ts";
export { motionOf, Spin, velocityOf } from "./motion.ts";
export { charactersAboard, playersAboard, setFull, WalkablePlatform } from "./platform.ts";
export { ignoresPlatforms } from "./riders.ts";
export { isWall, Solid } from "./solid.ts";
export { platformUid, platformWithUid } from "./uids.ts";
