import type { Point } from "keelson/client";

/** By the keys' places, so that it is the same four on any layout. */
const DIRECTIONS: Record<string, Point> = {
  KeyW: { x: 0, z: -1 },
  KeyA: { x: -1, z: 0 },
  KeyS: { x: 0, z: 1 },
  KeyD: { x: 1, z: 0 },
  ArrowUp: { x: 0, z: -1 },
  ArrowLeft: { x: -1, z: 0 },
  ArrowDown: { x: 0, z: 1 },
  ArrowRight: { x: 1, z: 0 },
};

export interface KeyListener {
  directed(direction: Point): void;
  /** `key` is a letter, a digit or a name such as `Space`. Returns whether it did something. */
  pressed(key: string, repeat: boolean): boolean;
}

function isForThePage({ target, code, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey || altKey || document.querySelector("dialog[open]")) return true;
  if (!(target instanceof HTMLElement)) return false;
  if (target.matches("input[type=text]")) return true;
  return target.matches("input, button") && (code === "Space" || code.startsWith("Arrow"));
}

export function listenToKeys(listener: KeyListener): void {
  const held = new Map<string, Point>();
  const direct = (): void => {
    const sum = (axis: keyof Point): number =>
      Math.sign([...held.values()].reduce((total, way) => total + way[axis], 0));
    listener.directed({ x: sum("x"), z: sum("z") });
  };

  addEventListener("keydown", (event) => {
    if (isForThePage(event)) return;
    const direction = DIRECTIONS[event.code];
    if (direction && !held.has(event.code)) {
      held.set(event.code, direction);
      direct();
    }
    if (direction || listener.pressed(event.code.replace(/^(Key|Digit)/, ""), event.repeat))
      event.preventDefault();
  });
  addEventListener("keyup", ({ code }) => held.delete(code) && direct());
  // A key that is let go in another window is never heard of.
  addEventListener("blur", () => {
    held.clear();
    direct();
  });
}
