import type { ActionName, ActionResult, Actions } from "../../shared/actions.ts";

export const JOIN_TIMEOUT_MS = 20_000;

/** What a scene needs of a bot that does not read the state. */
export interface Controls {
  move(dx: number, dz: number): void;
  act<Name extends ActionName>(action: Name, args: Actions[Name]): void;
}

/** A connected bot, whether or not it decodes. */
export interface BotClient extends Controls {
  /** Its player's id. */
  readonly id: number;
  /** False once its connection has ended for good. */
  readonly present: boolean;
  act<Name extends ActionName>(action: Name, args: Actions[Name]): Promise<ActionResult>;
}
