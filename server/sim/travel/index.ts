// What a server needs of travel. A game gets `transfer`, from `keelson/sim`.

export { type Parcel, parcelSchema, type TransferFailure } from "../kernel/commands/travel.ts";
export { whyNotArrive } from "./arrival.ts";
export { asCopy } from "./copy.ts";
