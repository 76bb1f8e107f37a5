import type { ActionName, Actions, TargetedAction } from "../../../shared/actions.ts";
import type { Point } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import { keyName, WALKING_KEYS } from "./keyboard.ts";

/** What a rule's functions are given. */
export interface ActionContext<Target = Entity | undefined> {
  /** The entity that offers the action. Undefined for one that is offered `anywhere`. */
  target: Target;
  /** The world point under the mouse, or where the screen was last touched. */
  pointer: Point | undefined;
  /** The prefab of the carried thing that the player has picked out. */
  chosen: string | undefined;
  /** Asks the player for a line of text, of 200 characters at most. Gives undefined if they call it off. */
  ask(question: string): Promise<string | undefined>;
}

/** How an action is offered to the player. */
export interface ActionRule<Args = object, Target = Entity | undefined> {
  /** The words on its button, as plain text. Unset, they are made from the action's name. */
  label?: string | ((context: ActionContext<Target>) => string);
  /**
   * A letter, or a `KeyboardEvent.code` such as `Space`. Unset, it gets the first of E, F and G that is free,
   * and only a button if none is. A key that a rule names is taken from any built-in action that has it.
   */
  key?: string;
  /** Offers it wherever the player is, with no target. Otherwise it is offered while an entity in reach has it. */
  anywhere?: boolean;
  /** Whether to offer it just now. */
  when?: (context: ActionContext<Target>) => boolean;
  /**
   * Its arguments other than `target`, or a function that gives them when it is used. The function may be async, and
   * cancels the action by giving undefined. An action on an entity that needs more arguments is not offered without this.
   */
  args?: Args | ((context: ActionContext<Target>) => Args | undefined | Promise<Args | undefined>);
  /** Whether holding the key or the button does it again and again. */
  repeats?: boolean;
}

/** @inline */
type RuleFor<Name extends ActionName> = Name extends TargetedAction
  ? ActionRule<Omit<Actions[Name], "target">, Entity>
  : ActionRule<Actions[Name], undefined>;

/**
 * A rule for each action, by name. A list of rules offers the action several times, and a click on the entity then picks
 * none of them. `false` hides an action, even a built-in one. A rule whose `when` or `label` throws is reported once, and
 * is not offered again.
 */
export type ActionRules = { [Name in ActionName]?: RuleFor<Name> | RuleFor<Name>[] | false };

/** Something that the player can do just now. */
export interface Offer {
  /** The action that it asks for. */
  action: ActionName;
  /** The words on its button. */
  label: string;
  /** The key that does it. Undefined if none was left, and then it has only its button. */
  key: string | undefined;
  /** What it acts on, if anything. */
  target: Entity | undefined;
  /** Whether holding the key or the button does it again and again. */
  repeats: boolean;
  /** Does it. A refusal is shown to the player. */
  run(): void;
}

export type Rules = ReadonlyMap<string, readonly ActionRule[]>;

/** Each action's rules as a list, which is empty for one that is hidden. */
export function readRules(given: ActionRules): Rules {
  const read = (action: string, rule: ActionRule): ActionRule => {
    if (typeof rule !== "object" || rule === null)
      throw new Error(`The action ${action} must have a rule, a list of rules, or false`);
    if (rule.key === undefined) return rule;
    const key = keyName(String(rule.key).replace(/^[a-z]/, (first) => first.toUpperCase()));
    if (!/^[A-Z]\w*$/.test(key) || key === "Escape" || WALKING_KEYS.includes(key))
      throw new Error(
        `The action ${action} cannot have the key "${rule.key}". Give a letter or a code such as Space, but not one that walks or chooses an item`,
      );
    return { ...rule, key };
  };
  return new Map(
    Object.entries(given as Record<string, ActionRule | ActionRule[] | false | undefined>)
      .filter(([, rules]) => rules !== undefined)
      .map(([action, rules]) => [action, [rules || []].flat().map((rule) => read(action, rule))]),
  );
}
