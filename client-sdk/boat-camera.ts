import { clamp, distance, length, type Point } from "../shared/geometry.ts";
import { TICK_HZ } from "../shared/time.ts";
import type { Clock } from "./clock.ts";
import type { Emitter } from "./emitter.ts";
import type { Entity, Replica } from "./entity.ts";
import type { ClientEvents } from "./events.ts";

const LOOK_AHEAD_U = 5;
const LOOK_FROM_SPEED = 0.4;
const LOOK_SPEED_RANGE = 3;
const HEIGHT_U = 1.5;
const OFFSET_RATE = 0.25;
const FIRST_PAN_GAIN = 1.5;
const LAST_PAN_GAIN = 4;
const PAN_GAIN_RATE = 0.75;

export const ZOOM_STEP = 0.25;
export const ZOOM_STEPS = 20;
const ZOOM_STEP_MS = 200;

const MUSIC_SAMPLE_TICKS = TICK_HZ / 2;
const MUSIC_SQUARED_U = 0.2;

/** Where a camera should look while the player is on a platform. */
export interface CameraAim {
  /** The platform to follow. */
  platform: Entity;
  /** From the platform's centre, up to 5 u ahead along its course. `y` is the height, which is 1.5. */
  offset: Point & { y: number };
  /** How quickly to pan there, per second. */
  panGain: number;
}

/** The camera and music cues of riding. It draws and plays nothing. */
export class BoatCamera {
  enabled = true;
  aim: CameraAim | undefined;
  readonly #events: Emitter<ClientEvents>;
  readonly #clock: Clock;
  #cancelZoom: (() => void) | undefined;
  #lastWanted: Point = { x: 0, z: 0 };
  #zoomSteps = 0;
  #zoomOut = false;
  #music: { platform: Replica; at: Point; playing: boolean } | undefined;

  constructor(events: Emitter<ClientEvents>, clock: Clock) {
    this.#events = events;
    this.#clock = clock;
  }

  /** Call once a frame. */
  frame(platform: Replica | undefined, drawTick: number, seconds: number): void {
    if (!platform || !this.enabled) {
      this.aim = undefined;
      return;
    }
    if (this.aim?.platform !== platform) {
      this.aim = { platform, offset: { x: 0, y: HEIGHT_U, z: 0 }, panGain: FIRST_PAN_GAIN };
      this.#lastWanted = { x: 0, z: 0 };
    }
    const wanted = lookAhead(platform, drawTick);
    const { offset, panGain } = this.aim;
    const share = Math.min(1, OFFSET_RATE * seconds);
    const ease = (axis: "x" | "z"): number =>
      offset[axis] + ((wanted[axis] + this.#lastWanted[axis]) / 2 - offset[axis]) * share;
    this.aim = {
      platform,
      offset: { x: ease("x"), y: HEIGHT_U, z: ease("z") },
      panGain: panGain + (LAST_PAN_GAIN - panGain) * Math.min(1, PAN_GAIN_RATE * seconds),
    };
    this.#lastWanted = wanted;
  }

  /** Call for each of the server's ticks, so that zoom and music need no render loop. */
  tick(platform: Replica | undefined, tick: number): void {
    if (tick % TICK_HZ === 0)
      this.#zoomOut = this.enabled && platform?.hasTag("doplatformcamerazoom") === true;
    if (!this.#cancelZoom) this.#stepZoom();
    if (tick % MUSIC_SAMPLE_TICKS === 0) this.#cueMusic(platform, tick);
  }

  /** Forgets the platform that it followed. The zoom stays, since a game has added up its steps. */
  cut(): void {
    this.aim = this.#music = undefined;
  }

  /** Holds the zoom where it is until the next `tick`. */
  pause(): void {
    this.#cancelZoom?.();
    this.#cancelZoom = undefined;
  }

  /** Paced by the client's clock, since a still view gets too few patches for that. */
  #stepZoom(): void {
    this.#cancelZoom = undefined;
    if (this.#zoomSteps === (this.#zoomOut ? ZOOM_STEPS : 0)) return;
    this.#zoomSteps += this.#zoomOut ? 1 : -1;
    this.#events.queue("zoomcamera", { zoomout: this.#zoomOut, zoom: ZOOM_STEP });
    this.#cancelZoom = this.#clock.after(ZOOM_STEP_MS, () => {
      this.#stepZoom();
      this.#events.deliver();
    });
  }

  #cueMusic(platform: Replica | undefined, tick: number): void {
    const last = this.#music?.platform === platform ? this.#music : undefined;
    const at = platform?.history.at(tick);
    const playing = !!last && !!at && distance(at, last.at) ** 2 >= MUSIC_SQUARED_U;
    if (playing && !last?.playing) this.#events.queue("playboatmusic");
    this.#music = platform && at && { platform, at, playing };
  }
}

function lookAhead({ history }: Replica, drawTick: number): Point {
  if (history.sampleAt(drawTick - 1)?.cuts !== history.sampleAt(drawTick)?.cuts) return { x: 0, z: 0 };
  const [from, to] = [history.at(drawTick - 1), history.at(drawTick)];
  const velocity = { x: (to.x - from.x) * TICK_HZ, z: (to.z - from.z) * TICK_HZ };
  const speed = length(velocity.x, velocity.z);
  const scale =
    speed > 0 ? (LOOK_AHEAD_U * clamp((speed - LOOK_FROM_SPEED) / LOOK_SPEED_RANGE, 0, 1)) / speed : 0;
  return { x: velocity.x * scale, z: velocity.z * scale };
}
