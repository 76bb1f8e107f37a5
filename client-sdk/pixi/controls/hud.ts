import { clamp } from "../../../shared/geometry.ts";
import { plain } from "../helpers.ts";
import { type Cell, isFree } from "./layout.ts";
import type { Slots } from "./slots.ts";
import { STYLES } from "./styles.ts";
import { capitalised } from "./words.ts";

/** A notice stays long enough to be read, and never for less than the least time. */
const NOTICE_MS = { least: 3500, perCharacter: 70, most: 10_000 };
/** A button that repeats starts to once it has been held this long. */
const REPEAT_AFTER_MS = 400;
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

/**
 * A button acts on the way down, since a second finger makes no click while the first is on the stick. In a list that
 * scrolls it acts on the way up, which never comes if the finger scrolls the list.
 */
function button(press: () => void): HTMLButtonElement {
  const made = make("button", "");
  let waiting = false;
  made.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    waiting = event.pointerType !== "mouse" && !!made.parentElement?.hasAttribute("data-scrolls");
    if (event.button === 0 && !waiting) press();
  });
  made.addEventListener("pointerup", () => {
    if (waiting) press();
    waiting = false;
  });
  made.addEventListener("click", (event) => event.detail === 0 && press());
  // A long touch would open the browser's menu, and end the hold.
  made.addEventListener("contextmenu", (event) => event.preventDefault());
  return made;
}

export interface HudListener {
  pressed(cell: Cell): void;
  chose(prefab: string): void;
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
  readonly #listener: HudListener;
  /** What each button was last drawn from. */
  readonly #shown = new WeakMap<HTMLElement, string>();
  #cells: readonly Cell[] = [];
  #slots: Slots = [];
  /** The offer whose button is held down, by which pointer, and from when it repeats. */
  #held: { meaning: string | undefined; pointerId: number; from: number } | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(parent: HTMLElement | undefined, signal: AbortSignal, listener: HudListener) {
    this.#listener = listener;
    const style = make("style", "", STYLES);
    document.head.prepend(style);
    this.#notice.role = "status";
    if (parent) this.#root.style.position = "absolute";
    (parent ?? document.body).append(this.#root);

    const useTouch = (touch: boolean): boolean => document.body.classList.toggle(TOUCH_CLASS, touch);
    useTouch(matchMedia("(pointer: coarse)").matches);
    addEventListener("pointerup", ({ pointerType }) => useTouch(pointerType !== "mouse"), { signal });
    // A clicked button would keep the focus, and Space would press it again and not reach the game. This runs
    // before the button's own listener, or a dialog that the button opens would give the focus back as it closes.
    const blur = ({ detail }: MouseEvent): void => {
      const focused = document.activeElement as HTMLElement | null;
      if (detail > 0 && focused?.matches("button, [type=checkbox], [type=range]")) focused.blur();
    };
    addEventListener("click", blur, { signal, capture: true });
    const letGo = (event: Event): void => {
      if (!(event instanceof PointerEvent) || event.pointerId === this.#held?.pointerId)
        this.#held = undefined;
    };
    for (const name of ["pointerup", "pointercancel", "blur"]) addEventListener(name, letGo, { signal });
    signal.addEventListener("abort", () => {
      clearTimeout(this.#timer);
      style.remove();
      this.#root.remove();
      if (!document.querySelector(".keelson-hud")) useTouch(false);
    });
  }

  say(words: string, tone: "bad" | "good", stays = false): void {
    const notice = this.#notice;
    notice.dataset.tone = tone;
    notice.textContent = words;
    notice.toggleAttribute("data-shown", true);
    clearTimeout(this.#timer);
    const ms = clamp(notice.textContent.length * NOTICE_MS.perCharacter, NOTICE_MS.least, NOTICE_MS.most);
    if (!stays) this.#timer = setTimeout(() => notice.removeAttribute("data-shown"), ms);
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

  /** Also repeats the offer whose button is held down. */
  showOffers(cells: readonly Cell[], now: number): void {
    this.#cells = cells;
    const held = this.#held;
    const repeated = cells.find(({ meaning }) => meaning === held?.meaning)?.offer;
    if (held && repeated?.repeats && now >= held.from) repeated.run();

    const buttons = this.#fit(this.#offers, cells.length, (at) => this.#offerButton(at));
    for (const [at, made] of buttons.entries()) {
      const cell = cells[at] as Cell;
      const { key = "", label } = cell.offer ?? {};
      const free = isFree(cell, now);
      if (!this.#isStale(made, [key, label, free])) continue;
      // A gap keeps the size of its last button, so that the buttons beside it stay where they are.
      const { width, height } = made.getBoundingClientRect();
      made.style.cssText = cell.offer ? "" : `width: ${width}px; height: ${height}px`;
      made.style.visibility = free ? "hidden" : "";
      made.className = cell.offer ? "keelson-offer" : "keelson-gap";
      made.ariaHidden = cell.offer ? null : "true";
      made.dataset.key = key;
      made.replaceChildren(...(key ? [make("kbd", "", key)] : []), make("span", "", label ?? ""));
    }
  }

  showPockets(slots: Slots, chosen: string | undefined, iconOf: (prefab: string) => Node | undefined): void {
    this.#slots = slots;
    const choose = (at: number): void => {
      const stack = this.#slots[at];
      if (stack) this.#listener.chose(stack.prefab);
    };
    for (const [at, made] of this.#fit(this.#pockets, slots.length, (at) =>
      button(() => choose(at)),
    ).entries()) {
      const stack = slots[at];
      const isChosen = !!stack && stack.prefab === chosen;
      if (!this.#isStale(made, [stack, isChosen])) continue;
      made.className = "keelson-slot";
      made.disabled = !stack;
      made.replaceChildren(stack ? (iconOf(stack.prefab) ?? plain(stack.prefab)) : "");
      if (at < 10) made.append(make("kbd", "", String((at + 1) % 10)));
      if (stack && stack.count > 1) made.append(make("b", "", String(stack.count)));
      made.title = made.ariaLabel = stack ? capitalised(plain(stack.prefab)) : "Empty";
      made.ariaPressed = String(isChosen);
    }
  }

  #offerButton(at: number): HTMLButtonElement {
    const made = button(() => {
      const cell = this.#cells[at];
      if (cell) this.#listener.pressed(cell);
    });
    made.addEventListener("pointerdown", ({ button, pointerId }) => {
      const from = performance.now() + REPEAT_AFTER_MS;
      if (button === 0) this.#held = { meaning: this.#cells[at]?.offer?.meaning, pointerId, from };
    });
    return made;
  }

  /** Gives a list so many buttons. They are reused, so that a button is never taken from under a finger that holds it. */
  #fit(list: HTMLElement, count: number, build: (at: number) => HTMLButtonElement): HTMLButtonElement[] {
    while (list.children.length > count) list.lastElementChild?.remove();
    while (list.children.length < count) list.append(build(list.children.length));
    const overflows = list.scrollHeight > list.clientHeight || list.scrollWidth > list.clientWidth;
    list.toggleAttribute("data-scrolls", overflows);
    return [...list.children] as HTMLButtonElement[];
  }

  /** Whether a button was last drawn from something else. It notes `from` for the next time. */
  #isStale(made: HTMLElement, from: unknown): boolean {
    const [before, now] = [this.#shown.get(made), JSON.stringify(from)];
    this.#shown.set(made, now);
    return before !== now;
  }
}
