import type { Point } from "../../../shared/geometry.ts";

/** Shares of the stick's radius. */
const DEAD_ZONE = 0.15;
const FULL_AT = 0.6;
/** Coarse steps, so that a trembling thumb does not send a new input with every touch event. */
const ANGLE_STEP = Math.PI / 16;

/** The thumb stick of a touch screen. */
export function listenToStick(
  stick: HTMLElement,
  knob: HTMLElement,
  directed: (direction: Point) => void,
): void {
  const push = (event: PointerEvent): void => {
    if (!stick.hasPointerCapture(event.pointerId)) return;
    const { left, top, width } = stick.getBoundingClientRect();
    const [x, z] = [(2 * (event.clientX - left)) / width - 1, (2 * (event.clientY - top)) / width - 1];
    const reach = Math.min(FULL_AT, Math.hypot(x, z));
    const angle = Math.round(Math.atan2(z, x) / ANGLE_STEP) * ANGLE_STEP;
    const pace = reach < DEAD_ZONE ? 0 : Math.ceil((4 * reach) / FULL_AT) / 4;
    knob.style.translate = `${(Math.cos(angle) * reach * width) / 2}px ${(Math.sin(angle) * reach * width) / 2}px`;
    directed({ x: Math.cos(angle) * pace, z: Math.sin(angle) * pace });
  };

  stick.addEventListener("pointerdown", (event) => {
    stick.setPointerCapture(event.pointerId);
    push(event);
  });
  stick.addEventListener("pointermove", push);
  stick.addEventListener("lostpointercapture", () => {
    knob.style.translate = "";
    directed({ x: 0, z: 0 });
  });
}
