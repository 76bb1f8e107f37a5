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

/** The controls mark the page when it was last used by touch. */
export const isTouch = (): boolean => document.body.classList.contains("keelson-touch");
