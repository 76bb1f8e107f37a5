import { z } from "zod";
import type { ActionName, Actions, Reason, Targeted } from "../../../../shared/actions.ts";
import { besideEdge, bodyInWorld, gapTo, isInReach } from "../../../../shared/shape/body.ts";
import type { Entity } from "../entities/entity.ts";
import { entityId } from "../entities/references.ts";
import { giveUpPlace } from "../relations/occupancy.ts";
import { canReach } from "../space/obstacles.ts";
import { ATTEMPT, GUARD, nonsense, PARSER, PART, type Role, refusePromise } from "../tasks/roles.ts";
import type { Callback } from "../tasks/tasks.ts";
import { parseArguments } from "./empty-tables.ts";

/** Why something cannot be done, or undefined if it can. */
export type Refusal = Reason | undefined;

// biome-ignore lint/suspicious/noConfusingVoidType: most actions cannot fail once they run, and need no return
type Outcome = Refusal | void;

/** One try at an action, as its checks and its `run` see it. */
export interface Request<Name extends ActionName> {
  /** The character that tries the action. */
  actor: Entity;
  /** The arguments, as the action's schema parsed them. */
  args: Actions[Name];
  /** The entity that `args.target` names. */
  target: Actions[Name] extends Targeted ? Entity : undefined;
}

export interface TargetRules {
  /**
   * Returns the reason why an entity cannot be the target now, or undefined if it can. Every entity is asked, so return
   * `wrong_target` for those of another kind. Keelson calls it with no `actor` to decide what clients are offered.
   */
  whyNot(target: Entity, actor?: Entity): Refusal;
  /** How near the target's centre, or its shape's outline, the actor must be. The default is the tuning's `reach.default`. */
  reach?(target: Entity): number;
  /** Whether the action works when the actor and the target are in different frames. Taking a place never does. */
  acrossFrames?: boolean;
}

/** Something that a character can try. Its checks run in order: arguments, `isBusy`, target, reach, `whyNot`, vetoes. */
export interface Action<Name extends ActionName = ActionName> {
  /** The name that a client passes to `game.act`. Add it to the interface `Actions` to give the arguments a type. */
  name: Name;
  /** The schema of the arguments, such as `targetArgs` or `pointArgs`. Arguments that do not fit are refused with `malformed`. */
  args: z.ZodType<Actions[Name]>;
  /** The rules for the entity that the action is used on. They are needed when the arguments have a `target`. */
  target?: TargetRules;
  /** Leaves the actor in its place, which any other action ends. Also set it for an action that takes a place. */
  keepsPlace?: boolean;
  /** Allows the action while the actor is busy, as it is during a hop. */
  whileBusy?: boolean;
  /** Returns a reason to refuse the request, or undefined to allow it. It must change nothing. */
  whyNot?(request: Request<Name>): Refusal;
  /**
   * Carries out the action, once every check has passed and the actor's place has ended. It may still return a reason,
   * for a try that has a cost and fails. A refusal that should change nothing belongs in `whyNot`.
   */
  run(request: Request<Name>): Outcome;
}

/** An action of any name, as the registry holds it. */
export interface AnyAction extends Omit<Action, "whyNot" | "run" | "args"> {
  args: z.ZodType;
  whyNot?(request: never): Refusal;
  run(request: never): Outcome;
}

/** Declares an action, for a plugin's `actions`. A world refuses to start if one of its rules is async. */
export const defineAction = <Name extends ActionName>(action: Action<Name>): Action<Name> => action;

/** The arguments of an action that has only a target. Extend it for more. */
export const targetArgs = z.strictObject({ target: entityId });

const coordinate = z.number().min(-1e7).max(1e7);
/** The arguments of an action at a world point. It refuses a coordinate beyond `MAX_COORDINATE_U`. */
export const pointArgs = z.strictObject({ x: coordinate, z: coordinate });

/** Whether a character has the tag `busy`, or one of any plugin's `busyTags`. */
export const isBusy = (character: Entity): boolean =>
  character.world.registry.busyTags.some((tag) => character.hasTag(tag));

const REACH: Role = {
  kind: "guard",
  accept(reach, owner, part) {
    refusePromise(reach, owner, part);
    if (reach == null || (typeof reach === "number" && !Number.isNaN(reach))) return reach;
    throw nonsense(part, reach, "it must give a number");
  },
};

/**
 * A shape has the same reach from its outline, up to the usual one, or what of it lies beyond its radius if that is more.
 * It gives a reason if the action's `reach` fails.
 */
function reachOf(rules: TargetRules, target: Entity): number | Reason {
  const { tuning, tasks } = target.world;
  const usual = tuning.reach.default;
  const reach = tasks.run(REACH, rules, "target.reach", target, rules.reach, target) ?? usual;
  if (typeof reach === "string" || !target.geometry) return reach;
  return Math.max(reach, target.radius + Math.min(reach, usual));
}

/** An action that has a target, as the registry prepares it. */
export interface Offer {
  name: ActionName;
  rules: TargetRules;
  whyNot: Callback<Refusal, Entity, undefined> | undefined;
}

/** The actions that an entity offers now, with their reach. */
export function offeredActions(entity: Entity): Map<ActionName, number> {
  const { registry, tasks } = entity.world;
  const offers = new Map<ActionName, number>();
  for (const offer of registry.offers) {
    const reach = tasks.reading(offeredReach, entity, offer);
    if (reach !== undefined) offers.set(offer.name, reach);
  }
  return offers;
}

/** The reach with which an entity offers an action, if it does. Call it within `tasks.reading`. */
export function offeredReach(entity: Entity, { rules, whyNot }: Offer): number | undefined {
  if (whyNot && entity.world.tasks.call(whyNot, entity, entity)) return undefined;
  const reach = reachOf(rules, entity);
  return typeof reach === "number" ? reach : undefined;
}

function whyNotTarget(rules: TargetRules, actor: Entity, target: Entity | undefined): Refusal {
  if (!target || target.inLimbo) return "no_such_entity";
  const unfit = actor.world.tasks.run(GUARD, rules, "target.whyNot", target, rules.whyNot, target, actor);
  if (unfit === "wrong_target") return unfit;
  const sameFrame = actor.platform === target.platform || actor.platform === target;
  if (!sameFrame && !rules.acrossFrames) return "out_of_reach";
  const [here, body, reach] = [actor.position, bodyInWorld(target), reachOf(rules, target)];
  if (typeof reach === "string") return reach;
  if (!isInReach(body, here, reach)) return "out_of_reach";
  // A platform or a shape is reached at its nearest point, and anything else at its centre.
  const isWide = target.hasTag("walkableplatform") || target.geometry;
  const point = !isWide ? body : gapTo(body, here) > 0 ? besideEdge(body, here, 0) : here;
  return canReach(actor, point) ? unfit : "blocked";
}

/** Has a character try an action now, with every check that a client's action gets. Returns the reason for any refusal. */
export function perform(actor: Entity, name: string, given: unknown): Refusal {
  const { registry, tasks } = actor.world;
  const action = registry.actions.get(registry.nameOf("action", name));
  if (!action) return "unknown_action";
  const parsed = tasks.run(PARSER, action, "args", actor, parseArguments, action.args, given ?? {});
  if (typeof parsed === "string") return parsed;
  if (!parsed?.success) return "malformed";
  if (isBusy(actor) && !action.whileBusy) return "busy";

  const args = parsed.data;
  const target = action.target && actor.world.entity((args as Targeted).target);
  const request = { actor, args, target } as never;
  let refusal =
    (action.target && whyNotTarget(action.target, actor, target)) ??
    tasks.run(GUARD, action, "whyNot", actor, action.whyNot, request);
  for (const plugin of registry.plugins) {
    const veto: AnyAction["whyNot"] = plugin.veto?.[action.name];
    if (veto) refusal ??= tasks.run(GUARD, plugin, `veto.${name}`, actor, veto, request);
  }
  // Last of the checks, since the place is gone if this one passes.
  if (!action.keepsPlace) refusal ??= giveUpPlace(actor);
  refusal ??= tasks.run(ATTEMPT, action, "run", actor, action.run, request) as Refusal;
  if (refusal) return refusal;
  for (const plugin of registry.plugins) {
    const after: ((request: never) => void) | undefined = plugin.after?.[action.name];
    if (after) tasks.run(PART, plugin, `after.${name}`, actor, after, request);
  }
  return undefined;
}
