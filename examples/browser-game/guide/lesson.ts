// What the guide says. It touches neither the page nor the clock, so tests can follow it on a server in memory.
import type { Entity, Game, TargetedAction } from "keelson/client";
import type { Offer } from "keelson/pixi";
import { distance } from "../maths.ts";
import { plain } from "../ui/words.ts";
import { bestTurn, type Way } from "./sea-room.ts";

export const STEPS = 7;

export interface Advice {
  /** From 1 to `STEPS`, or one more once the boat has stopped. */
  step: number;
  words: string;
  /** What the arrow points at. */
  goal?: Entity;
}

/** What the player sees. */
export interface View {
  game: Game;
  offers: readonly Pick<Offer, "action" | "key" | "label" | "target">[];
  touch: boolean;
}

/** All that the lesson has to remember, because a boat at rest does not show whether it has been sailed. */
export interface Progress {
  /** The turn that the player is being asked for. */
  way?: Way | undefined;
  /** The id of the boat that the player has begun to turn under sail. */
  turning?: number;
  /** The id of the boat that has finished that turn. */
  sailed?: number;
}

/** A boat with the gear aboard that has not burnt. Each list is nearest first. */
interface Rig {
  boat: Entity;
  masts: Entity[];
  wheels: Entity[];
  anchors: Entity[];
}

type Hint = Omit<Advice, "step">;

const gapFrom = ({ me }: Game, entity: Entity): number => distance(entity.position, me.position);

/** The boats in view that can be sailed, nearest first. */
function sailingBoats(game: Game): Rig[] {
  const inView = [...game.entities.values()].sort((a, b) => gapFrom(game, a) - gapFrom(game, b));
  return inView
    .filter((boat) => boat.hasTag("boat") && !boat.hasTag("dead") && !boat.hasTag("halted"))
    .map((boat) => {
      const gear = inView.filter((each) => each.platform === boat && !each.hasTag("burnt"));
      return {
        boat,
        masts: gear.filter(({ fields }) => fields.openness !== undefined),
        wheels: gear.filter((each) => each.hasTag("steeringwheel")),
        anchors: gear.filter(({ fields }) => fields.anchorLine !== undefined),
      };
    })
    .filter(({ masts, wheels }) => masts.length > 0 && wheels.length > 0);
}

const walkingKeys = ({ touch }: View): string => (touch ? "the stick" : "W A S D");

/** Names the key or the button of an action, if the page offers it. */
function press({ offers, touch }: View, action: string, deed: string, target?: Entity): string | undefined {
  const offer = offers.find((each) => each.action === action && (!target || each.target === target));
  if (offer?.key && !touch) return `Press ${offer.key} to ${deed}`;
  return offer && `${touch ? "Tap" : "Click"} “${offer.label}”`;
}

function letGo(view: View, place: string, purpose = ""): Hint {
  const deed = `let go of the ${place}`;
  return { words: `${press(view, "release", deed) ?? `Wait until you can ${deed}`}${purpose}.` };
}

/** Leads the player to use a fitting. At the wheel the walking keys steer, so the player must let go first. */
function use(view: View, goal: Entity, noun: string, action: TargetedAction, deed: string): Hint {
  const words = press(view, action, deed, goal);
  if (words) return { goal, words: `${words}.` };
  if (view.game.me.hasTag("steeringboat"))
    return { goal, ...letGo(view, "wheel", `, so that you can ${deed}`) };
  return { goal, words: `Walk right up to the ${noun}, to ${deed}.` };
}

const isHeld = ({ game }: View, fitting: Entity): boolean => game.me.fields.host === fitting.id;

/** A sail is hauled one way and falls the other. While it moves, the mast offers only the way that it is hauled. */
function setSail(view: View, mast: Entity, verb: "open" | "close"): Hint {
  const action = `${verb}_sail` as const;
  if (!mast.actions.has(action))
    return isHeld(view, mast) ? letGo(view, "rope") : { words: `Wait for the sail to ${verb}.` };
  if (!isHeld(view, mast)) return use(view, mast, "mast", action, `${verb} the sail`);
  const heave = press(view, "heave", "heave") ?? "Heave";
  return { words: `Wait here while you haul the sail. ${heave} once a second.` };
}

/** The end of a sentence that offers rowing as another way to get somewhere, with what must be done first. */
function rowingWords({ game, offers }: View, deck: Entity): string {
  if (!offers.some(({ action }) => action === "row") || deck.hasTag("halted")) return "";
  const isAnchored = [...game.entities.values()].some(
    (each) => each.platform === deck && each.hasTag("anchor_lowered"),
  );
  return isAnchored ? ", or raise the anchor and row there" : ", or row there";
}

function board(view: View, boats: Rig[]): Hint {
  const goal = boats.find(({ boat }) => !boat.hasTag("boat_moving"))?.boat;
  const keys = walkingKeys(view);
  if (!goal)
    return { words: `Walk with ${keys}. No sailing boat is moored in sight, but an oar rows any boat.` };
  const name = plain(goal.prefab);
  const deck = view.game.me.platform;
  if (deck?.hasTag("boat"))
    return { goal, words: `This boat cannot sail. Walk to the ${name}${rowingWords(view, deck)}.` };
  return { goal, words: `Walk to the ${name} with ${keys}. Keep going at the edge to hop aboard.` };
}

function getUnderSail(view: View, { masts, anchors }: Rig): Hint | undefined {
  const anchor = anchors.find((each) => each.hasTag("anchor_lowered") || each.hasTag("anchor_transitioning"));
  // Walking away would undo a haul, so the haul in hand is finished first.
  const hauled = masts.find((mast) => isHeld(view, mast));
  if (hauled) return setSail(view, hauled, "open");
  if (anchors.some((each) => isHeld(view, each))) return { words: "Wait here until the anchor is up." };
  if (anchor) return use(view, anchor, "anchor", "raise_anchor", "raise the anchor");
  if (masts.some((mast) => mast.hasTag("sail_open"))) return undefined;
  const mast = masts.find((each) => each.hasTag("sail_transitioning")) ?? masts[0];
  return mast && setSail(view, mast, "open");
}

function takeWheel(view: View, { wheels }: Rig): Hint {
  const wheel = wheels.find((each) => each.actions.has("take_wheel"));
  if (wheel) return use(view, wheel, "wheel", "take_wheel", "take the wheel");
  return { words: "The wheel is not free. Wait for your turn, or find another boat." };
}

function steer({ touch }: View, { boat }: Rig, { way }: Progress): Hint {
  if (boat.hasTag("boat_turning")) return { words: "Wait at the wheel while the boat turns." };
  if (!way) return { words: "Wait at the wheel until there is room to turn." };
  const order = touch ? `Push the stick ${way.push}` : `Press ${way.key}`;
  return { words: `${order} to steer ${way.name}, towards open water.` };
}

function stop(view: View, { boat, masts, anchors }: Rig): Advice {
  if (view.game.me.hasTag("steeringboat"))
    return { step: 5, words: `You are sailing! Now to stop. ${letGo(view, "wheel").words}` };
  const mast = masts.find((each) => isHeld(view, each)) ?? masts.find((each) => !each.hasTag("sail_closed"));
  if (mast) return { step: 6, ...setSail(view, mast, "close") };
  if (anchors.some((each) => isHeld(view, each))) return { step: 7, ...letGo(view, "anchor") };
  const [anchor] = anchors;
  if (anchor && anchors.every((each) => each.actions.has("lower_anchor")))
    return { step: 7, ...use(view, anchor, "anchor", "lower_anchor", "drop the anchor") };
  if (boat.hasTag("boat_moving") || anchors.some((each) => each.hasTag("anchor_transitioning")))
    return { step: 7, words: "Wait for the boat to come to rest." };
  return {
    step: STEPS + 1,
    words: "You have stopped. When you sail on, mind the rocks and look for glints below.",
  };
}

/** The progress after what the world shows now. A turn counts only if the boat makes it under sail, with the player at the wheel. */
export function advance(view: View, progress: Progress): Progress {
  const rig = sailingBoats(view.game).find(({ boat }) => boat === view.game.me.platform);
  if (!rig || progress.sailed === rig.boat.id) return progress;
  const { boat } = rig;
  if (!view.game.me.hasTag("steeringboat") || getUnderSail(view, rig)) return {};
  if (boat.hasTag("boat_turning")) return { turning: boat.id };
  if (progress.turning === boat.id && boat.hasTag("boat_moving")) return { sailed: boat.id };
  return { way: bestTurn(view.game, boat, progress.way) };
}

/** The next thing to do, from boarding a boat to stopping it. There is none while the player cannot act. */
export function advise(view: View, progress: Progress): Advice | undefined {
  const { me, connection } = view.game;
  if (connection !== "connected" || me.hasTag("drowning") || me.hasTag("washed_ashore")) return undefined;
  const boats = sailingBoats(view.game);
  const rig = boats.find(({ boat }) => boat === me.platform);
  if (!rig) return { step: 1, ...(me.hasTag("steeringboat") ? letGo(view, "wheel") : board(view, boats)) };
  const hasSailed = progress.sailed === rig.boat.id;
  const burning = [...rig.masts, ...rig.wheels, ...rig.anchors].find((each) => each.hasTag("fire"));
  if (burning)
    return {
      step: hasSailed ? 6 : 2,
      ...use(view, burning, plain(burning.prefab), "extinguish", "put out the fire"),
    };
  if (hasSailed) return stop(view, rig);
  const chore = getUnderSail(view, rig);
  if (chore) return { step: 2, ...chore };
  return me.hasTag("steeringboat")
    ? { step: 4, ...steer(view, rig, progress) }
    : { step: 3, ...takeWheel(view, rig) };
}
