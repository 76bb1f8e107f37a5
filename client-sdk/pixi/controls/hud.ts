import type { Stack } from "../../prompts.ts";
import { plain } from "../helpers.ts";
import type { Offer } from "./rules.ts";
import { STYLES } from "./styles.ts";
import { capitalised } from "./words.ts";

const NOTICE_MS = 3500;
const MAX_ANSWER_CHARACTERS = 200;
const TOUCH_CLASS = "keelson-touch";

/** Strings become text nodes. Nothing is ever parsed as HTML, which keeps players' and plugins' words harmless. */
function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  name: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (name) made.className = `keelson-${name}`;
  made.append(...children);
  return made;
}

/** It acts on the way down, since a second finger makes no click while the first is on the stick. */
function button(name: string, press: () => void, ...children: (Node | string)[]): HTMLButtonElement {
  const made = make("button", name, ...children);
  made.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    if (event.button === 0) press();
  });
  made.addEventListener("click", (event) => event.detail === 0 && press());
  return made;
}

/** What the controls put on the page: the prompts, the inventory, a notice and the stick. */
export class Hud {
  readonly knob = make("div", "knob");
  readonly stick = make("div", "stick", this.knob);
  readonly #notice = make("p", "notice");
  readonly #offers = make("div", "offers");
  readonly #pockets = make("div", "pockets");
  readonly #root = make(
    "div",
    "hud",
    make("div", "bar", this.#notice, this.#offers, this.#pockets),
    this.stick,
  );
  /** What each list was last filled from. */
  readonly #shown = new Map<HTMLElement, string>();
  #current: readonly Offer[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(parent: HTMLElement | undefined, signal: AbortSignal) {
    const style = make("style", "", STYLES);
    document.head.prepend(style);
    this.#notice.role = "status";
    if (parent) this.#root.style.position = "absolute";
    (parent ?? document.body).append(this.#root);

    const useTouch = (touch: boolean): boolean => document.body.classList.toggle(TOUCH_CLASS, touch);
    useTouch(matchMedia("(pointer: coarse)").matches);
    addEventListener("pointerup", ({ pointerType }) => useTouch(pointerType !== "mouse"), { signal });
    // A clicked button would keep the focus, and Space would press it again and not reach the game.
    const blur = ({ detail }: MouseEvent): void => {
      const focused = document.activeElement as HTMLElement | null;
      if (detail > 0 && focused?.matches("button, [type=checkbox], [type=range]")) focused.blur();
    };
    addEventListener("click", blur, { signal });
    signal.addEventListener("abort", () => {
      clearTimeout(this.#timer);
      useTouch(false);
      style.remove();
      this.#root.remove();
    });
  }

  say(words: string, tone: "bad" | "good", stays = false): void {
    const notice = this.#notice;
    notice.dataset.tone = tone;
    notice.textContent = words;
    notice.toggleAttribute("data-shown", true);
    clearTimeout(this.#timer);
    if (!stays) this.#timer = setTimeout(() => notice.removeAttribute("data-shown"), NOTICE_MS);
  }

  ask(question: string): Promise<string | undefined> {
    const input = Object.assign(make("input", ""), { maxLength: MAX_ANSWER_CHARACTERS });
    const ok = Object.assign(make("button", "", "OK"), { value: "ok" });
    const form = Object.assign(make("form", "", make("label", "", question, input), ok), {
      method: "dialog",
    });
    const dialog = this.#root.appendChild(make("dialog", "ask", form));
    dialog.style.pointerEvents = "auto";
    dialog.showModal();
    return new Promise((resolve) =>
      dialog.addEventListener("close", () => {
        dialog.remove();
        resolve((dialog.returnValue === "ok" && input.value) || undefined);
      }),
    );
  }

  showOffers(offers: readonly Offer[]): void {
    this.#current = offers;
    const signature = offers.map(({ key, label }) => [key, label]);
    this.#fill(this.#offers, signature, () =>
      offers.map(({ key, label }, at) => {
        const made = button("offer", () => this.#current[at]?.run(), make("span", "", label));
        if (key) made.prepend(make("kbd", "", key));
        made.dataset.key = key ?? "";
        return made;
      }),
    );
  }

  showPockets(
    inventory: Stack[],
    chosen: string | undefined,
    iconOf: (prefab: string) => Node | undefined,
    choose: (prefab: string) => void,
  ): void {
    this.#fill(this.#pockets, [inventory, chosen], () =>
      inventory.map(({ prefab, count }, slot) => {
        const made = button("slot", () => choose(prefab), iconOf(prefab) ?? plain(prefab));
        if (slot < 10) made.append(make("kbd", "", String((slot + 1) % 10)));
        if (count > 1) made.append(make("b", "", String(count)));
        made.title = made.ariaLabel = capitalised(plain(prefab));
        made.ariaPressed = String(prefab === chosen);
        return made;
      }),
    );
  }

  #fill(list: HTMLElement, from: unknown, build: () => Node[]): void {
    const signature = JSON.stringify(from);
    if (signature === this.#shown.get(list)) return;
    this.#shown.set(list, signature);
    list.replaceChildren(...build());
  }
}
