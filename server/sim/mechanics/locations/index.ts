import "./tuning.ts";

export {
  dynamicLocationOf,
  forgetLocation,
  forgetLocations,
  locationOf,
  locationsOf,
  rememberLocation,
} from "./locations.ts";
