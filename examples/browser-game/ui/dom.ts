/** An element of index.html. */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found as T;
}

/** Strings become text nodes. Nothing on this page is ever parsed as HTML, which keeps players' names harmless. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Returns what fills a list, and leaves it alone while `signature` is the same. */
export function listIn(parent: HTMLElement): (signature: unknown, build: () => Node[]) => void {
  let shown: string | undefined;
  return (signature, build) => {
    const next = JSON.stringify(signature);
    if (next !== shown) parent.replaceChildren(...build());
    shown = next;
  };
}

/** Acts on the way down, since a second finger makes no click while the first is on the stick. */
export function onPress(button: HTMLElement, press: () => void): void {
  button.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    if (event.button === 0) press();
  });
  button.addEventListener("click", (event) => event.detail === 0 && press());
}

export const isTouch = (): boolean => document.body.classList.contains("touch");

/** Shows the stick or the keys, by what was last used. */
export function followInputDevice(): void {
  const useTouch = (touch: boolean): boolean => document.body.classList.toggle("touch", touch);
  useTouch(matchMedia("(pointer: coarse)").matches);
  addEventListener("pointerup", ({ pointerType }) => useTouch(pointerType !== "mouse"));
  // A clicked button would keep the focus, and Space would press it again and not row.
  addEventListener("click", ({ detail }) => {
    const focused = document.activeElement;
    if (detail > 0 && focused instanceof HTMLElement && !focused.matches("input[type=text]")) focused.blur();
  });
}
