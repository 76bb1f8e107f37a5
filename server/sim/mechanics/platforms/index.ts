export { updateRiders } from "./membership.ts";
export { playersAboard, Spin, setFull, WalkablePlatform } from "./platform.ts";
export { Solid } from "./solid.ts";
export { platformUid, platformWithUid } from "./uids.ts";
