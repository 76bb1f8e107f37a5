import "./tuning.ts";

export {
  cagedIn,
  harvest,
  Occupiable,
  Occupier,
  putInCage,
  setOccupantType,
  whyNotCage,
} from "./cage.ts";
