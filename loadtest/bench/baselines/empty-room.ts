import { Room } from "@colyseus/core";
import { schema, t } from "@colyseus/schema";
import { PATCH_RATE } from "../servers/protocol.ts";

const EMPTY_PATCH_BYTES = 200;
/** The message's code, the field's index and the string's header. */
const OVERHEAD_BYTES = 4;

const FILLERS = ["a", "b"].map((letter) => letter.repeat(EMPTY_PATCH_BYTES - OVERHEAD_BYTES));
const EmptyState = schema({ filler: t.string() }, "EmptyState");

/** The floor: it simulates nothing and gets no inputs. One patch is encoded, and the same bytes go to everyone. */
export class EmptyRoom extends Room {
  override state = new EmptyState();
  override patchRate = 1000 / PATCH_RATE;
  #patches = 0;

  override onBeforePatch(): void {
    this.state.filler = FILLERS[this.#patches++ % FILLERS.length] as string;
  }
}
