// The entry point `keelson/pixi`, for browsers. It needs PixiJS, which `keelson/client` does not.

export { type Controls, type ControlsOptions, createControls } from "./controls/controls.ts";
export type { ActionContext, ActionRule, ActionRules, Offer } from "./controls/rules.ts";
export type { Camera } from "./scene/camera.ts";
export { defaultLook } from "./scene/default-look.ts";
export type { Animate, Figure, Frame, Look } from "./scene/figure.ts";
export type { ImageLook } from "./scene/image-look.ts";
export type { LayerName } from "./scene/layers.ts";
export { paint } from "./scene/paint.ts";
export { createScene, type Scene, type SceneOptions } from "./scene/scene.ts";
