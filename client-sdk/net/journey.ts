import { IN_TRANSIT, JOIN_AGAIN, TRAVELLING } from "../../shared/protocol.ts";
import { KeelsonError } from "../errors.ts";

/** Whether a connection was closed because the player's character has left for another world. */
export const isDeparture = ({ code, message }: KeelsonError): boolean =>
  code === "world_stopped" && message.endsWith(TRAVELLING);

/** Whether a join failed only because the character left during it, or was in transit for longer than a join may wait. */
export const isUnderWay = (failure: unknown): boolean =>
  failure instanceof KeelsonError &&
  (isDeparture(failure) ||
    (failure.code === "unavailable" &&
      [IN_TRANSIT, JOIN_AGAIN].some((end) => failure.message.endsWith(end))));
