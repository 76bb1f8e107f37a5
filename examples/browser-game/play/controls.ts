import type { Entity, Point } from "keelson/client";
import { distance } from "../maths.ts";
import type { Scene } from "../scene/scene.ts";
import { listenToKeys } from "./keyboard.ts";
import { clickAction, type Offer, offersFor } from "./offers.ts";
import type { Sailor } from "./sailor.ts";
import { listenToStick } from "./stick.ts";

/** Two keys are never let go at quite the same moment, and the later one must not become the course. */
const LET_GO_MS = 200;
const SLOT_KEYS = ["1", "2", "3", "4", "5", "6", "7", "8", "9", "0"];

/** Turns keys, the pointer and the stick into the sailor's orders. */
export class Controls {
  /** As of the last `update`. A key does what the prompt showed for it. */
  offers: Offer[] = [];
  readonly #sailor: Sailor;
  readonly #scene: Scene;
  readonly #canvas: HTMLCanvasElement;
  #direction: Point = { x: 0, z: 0 };
  #steerFrom = 0;
  #pointer: { x: number; y: number } | undefined;
  /** The pointer is held down on the water. */
  #urging = false;

  constructor(sailor: Sailor, scene: Scene, canvas: HTMLCanvasElement) {
    this.#sailor = sailor;
    this.#scene = scene;
    this.#canvas = canvas;
    const directed = (direction: Point): void => {
      const narrowed =
        Math.hypot(direction.x, direction.z) < Math.hypot(this.#direction.x, this.#direction.z);
      this.#steerFrom = narrowed ? performance.now() + LET_GO_MS : 0;
      this.#direction = direction;
      this.#drive();
    };
    listenToKeys({ directed, pressed: (key, repeat) => this.#pressed(key, repeat) });
    listenToStick(directed);

    const track = ({ clientX, clientY }: PointerEvent): void => {
      this.#pointer = { x: clientX, y: clientY };
    };
    canvas.addEventListener("pointermove", track);
    canvas.addEventListener("pointerdown", (event) => {
      track(event);
      canvas.setPointerCapture(event.pointerId);
      if (event.button === 0) this.#clicked(scene.camera.toWorld(event.clientX, event.clientY));
    });
    canvas.addEventListener("lostpointercapture", () => {
      this.#urging = false;
    });
    canvas.addEventListener("wheel", ({ deltaY }) => scene.camera.zoomBy(1.1 ** Math.sign(deltaY)), {
      passive: true,
    });
  }

  /** What is under the mouse, or where the screen was last touched. */
  get pointedAt(): Entity | undefined {
    const point = this.#point;
    return point && this.#scene.entityAt(point);
  }

  update(): void {
    const point = this.#point;
    this.offers = offersFor(this.#sailor);
    this.#canvas.style.cursor = point && this.#usableAt(point) ? "pointer" : "";
    this.#drive();
    if (this.#urging && point) this.#sailor.makeFor(point);
  }

  get #point(): Point | undefined {
    return this.#pointer && this.#scene.camera.toWorld(this.#pointer.x, this.#pointer.y);
  }

  /** To the server, walking means letting go. At the wheel a direction steers instead, as anyone would expect. */
  #drive(): void {
    const { x, z } = this.#direction;
    const { game, steering } = this.#sailor;
    game.move(steering ? 0 : x, steering ? 0 : z);
    if (steering && (x || z) && performance.now() >= this.#steerFrom) this.#sailor.steer(Math.atan2(z, x));
  }

  #pressed(key: string, repeat: boolean): boolean {
    const offer = this.offers.find((each) => each.key === key);
    if (offer && (!repeat || offer.repeats)) offer.run();
    const stack = this.#sailor.game.inventory[SLOT_KEYS.indexOf(key)];
    if (!repeat && (stack || key === "Escape")) this.#sailor.choose(stack?.prefab);
    return !!offer || !!stack;
  }

  #usableAt(point: Point): Entity | undefined {
    return this.#scene.entityAt(point, (entity) => clickAction(this.#sailor, entity) !== undefined);
  }

  #clicked(point: Point): void {
    const sailor = this.#sailor;
    const { game } = sailor;
    const boat = game.me.platform?.hasTag("boat") ? game.me.platform : undefined;
    const offDeck = !!boat && distance(game.pose(boat), point) > boat.radius;
    const target = sailor.steering && offDeck ? undefined : this.#usableAt(point);
    const action = target && clickAction(sailor, target);
    if (target && action) sailor.use(action, target, point);
    else if (offDeck) {
      this.#urging = true;
      sailor.makeFor(point);
    } else if (sailor.site) sailor.build(point);
  }
}
