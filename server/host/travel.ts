import type { Command } from "../sim/commands.ts";
import type { Parcel, TransferFailure } from "../sim/travel/index.ts";

/** An entry of a world's travel log, as the world applies it. */
export type LogCommand = Extract<Command, { type: "arrive" | "left" }>;

/** Why a world does not take a parcel. It may cross between processes, so it is plain JSON. */
export interface TransferRefusal {
  reason: TransferFailure;
  detail: string;
}

/** The keys of all the players in a parcel. */
export const accountsOf = ({ crew }: Parcel): string[] => crew.map(({ key }) => key);

/** The keys of the players in a parcel who need a seat. Absent players take none. */
export const seatsOf = ({ crew }: Parcel): string[] =>
  crew.flatMap(({ key, playing }) => (playing ? key : []));
