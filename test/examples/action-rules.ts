// Only compiled: the names and arguments of a page's rules are checked.
import type { ActionRules } from "keelson/pixi";

export const good: ActionRules = {
  sit: [{ label: ({ target }) => target.prefab, args: { socket: "left" } }],
  steer: { anywhere: true, args: ({ pointer }) => pointer },
  light: false,
};

// @ts-expect-error There is no such action.
export const misnamed: ActionRules = { sitt: {} };

// @ts-expect-error A socket is named by text.
export const mistyped: ActionRules = { sit: { args: { socket: 1 } } };
