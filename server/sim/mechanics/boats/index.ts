import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { Boat as WholeBoat } from "./boat.ts";

export { boatOf, Drag, Sail } from "./boat.ts";
export { pushBoat, setBrake, setRudderTarget, turnNeeded } from "./controls.ts";
export { Drifter } from "./drifting.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/**
 * Makes a platform float, sail and collide. `buildBoat` adds it along with a hull. A boat at rest sleeps, and costs
 * nothing.
 *
 * `rudder` is the direction in which the sails push, and `rudderTarget` is the heading that it is turning to. Both are
 * in radians, in the world's frame. A round deck does not turn with its rudder, but a deck with a shape does.
 *
 * Drag at speed s, with n anchors biting, is 0.2 + 1.3(s/10)³ + 2.002n(1 − 2⁻ˢ) u/s² with the default tuning.
 *
 * In a collision the boat loses a share of its closing speed: `boat.restitution`, or an obstacle's own `restitution`.
 * It loses only 0.35 of that if it breaks the obstacle. Further contact with the same body within `boat.contactTicks`
 * counts as the same hit. `on_collide` fires after every boat has moved, so a listener may remove, teleport or reshape
 * anything. An obstacle that breaks is removed straight after that event.
 *
 * Free boats that press together share their speed. A halted or anchored boat does not give way to a steady push. A
 * platform that a game moves pushes any boat, even a halted one, and even beyond the speed cap.
 *
 * A hull never overlaps a shore, an obstacle or another hull. A boat that is put, moved, turned or squeezed on to one
 * of them is set down in the nearest open water. In a crowd of boats it goes to the edge of the crowd, and takes a
 * tight gap only if there is no other room.
 *
 * A brake halts a boat. So does an obstacle on deck that crosses the rim, which also closes the sails. A boat whose
 * centre is over land halts and dies, unless the centre is in a hollow of its shape. A stowed boat does not travel or
 * collide, and loses its speed because its sails do not push.
 */
export const Boat: Component<{ rudder: number; rudderTarget: number }> = WholeBoat;
