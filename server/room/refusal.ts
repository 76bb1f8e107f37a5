import { ServerError } from "@colyseus/core";
import { JOIN_REFUSALS, type JoinRefusal } from "../../shared/protocol.ts";

/** A refused join. The name leads the message, because only the message survives a trip between processes. */
export class Refused extends ServerError {
  readonly refusal: JoinRefusal;

  constructor(refusal: JoinRefusal, detail: string) {
    super(JOIN_REFUSALS[refusal], `${refusal}: ${detail}`);
    this.name = "Refused";
    this.refusal = refusal;
  }
}
