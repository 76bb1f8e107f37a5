export { updateMembership, updateRiders } from "./membership.ts";
export { charactersAboard, playersAboard, Spin, setFull, WalkablePlatform } from "./platform.ts";
export { ignoresPlatforms } from "./riders.ts";
export { isWall, Solid } from "./solid.ts";
export { platformUid, platformWithUid } from "./uids.ts";
