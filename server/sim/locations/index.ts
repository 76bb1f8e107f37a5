export { dynamicLocationOf, forgetLocation, locationOf, rememberLocation } from "./locations.ts";
