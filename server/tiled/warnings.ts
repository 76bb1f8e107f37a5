import { printable } from "../config/problems.ts";
import { MAX_WARNINGS } from "./limits.ts";

/** What is odd about a map that can still be played. Each message is kept once, as one printable line. */
export class Warnings {
  readonly #messages = new Set<string>();
  #overflowed = false;

  add(message: string): void {
    if (this.#messages.size < MAX_WARNINGS) this.#messages.add(message);
    else if (!this.#messages.has(message)) this.#overflowed = true;
  }

  list(): string[] {
    const list = [...this.#messages].map(printable);
    return this.#overflowed ? [...list, `only the first ${MAX_WARNINGS} warnings are listed`] : list;
  }
}
