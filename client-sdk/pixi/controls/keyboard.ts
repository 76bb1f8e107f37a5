import type { Point } from "../../../shared/geometry.ts";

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

/** A key's name in prompts: `E`, `1` or `Space`. */
export const keyName = (code: string): string => code.replace(/^(Key|Digit)/, "");

export const WALKING_KEYS = Object.keys(DIRECTIONS).map(keyName);

export interface KeyListener {
  directed(direction: Point): void;
  /** `key` is a letter, a digit or a name such as `Space`. Returns whether it did something. */
  pressed(key: string, repeat: boolean): boolean;
}

const TYPED_IN = "textarea, select, input:not([type=checkbox], [type=radio], [type=range], [type=button])";

function isForThePage({ target, code, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey || altKey || document.querySelector("dialog[open]")) return true;
  if (!(target instanceof HTMLElement)) return false;
  if (target.isContentEditable || target.matches(TYPED_IN)) return true;
  if (code === "Enter") return target.matches("button, a");
  return target.matches("input, button") && (code === "Space" || code.startsWith("Arrow"));
}

export function listenToKeys(listener: KeyListener, signal: AbortSignal): void {
  const held = new Map<string, Point>();
  const direct = (): void => {
    const sum = (axis: keyof Point): number =>
      Math.sign([...held.values()].reduce((total, way) => total + way[axis], 0));
    listener.directed({ x: sum("x"), z: sum("z") });
  };

  addEventListener(
    "keydown",
    (event) => {
      if (isForThePage(event)) return;
      const direction = DIRECTIONS[event.code];
      if (direction && !held.has(event.code)) {
        held.set(event.code, direction);
        direct();
      }
      if (direction || listener.pressed(keyName(event.code), event.repeat)) event.preventDefault();
    },
    { signal },
  );
  addEventListener("keyup", ({ code }) => held.delete(code) && direct(), { signal });
  // A key that is let go in another window is never heard of.
  addEventListener(
    "blur",
    () => {
      held.clear();
      direct();
    },
    { signal },
  );
}
