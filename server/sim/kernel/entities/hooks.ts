import { z } from "zod";
import type { Point } from "../../../../shared/geometry.ts";
import { GUARD, type Role, returning, WORK } from "../tasks/roles.ts";
import type { AnyComponent } from "./component.ts";
import type { Entity } from "./entity.ts";

/** Making a role tries its schema, so each is remembered. */
const roles = new WeakMap<z.ZodType, Map<string, Role>>();

function roleOf(name: string, result: z.ZodType | undefined): Role {
  if (!result) return name.startsWith("whyNot") ? GUARD : WORK;
  const role = roles.get(result)?.get(name) ?? returning(name, result);
  roles.set(result, (roles.get(result) ?? new Map()).set(name, role));
  return role;
}

const VELOCITY = returning(
  "velocity",
  z.object({ x: z.number(), z: z.number(), rotation: z.number().optional() }),
);

/**
 * What the `velocity` of an entity's newest component that has one gives, or undefined. Most games want `velocityOf`,
 * which also knows how any other platform moves.
 */
export function declaredVelocity(entity: Entity): (Point & { rotation?: number }) | undefined {
  const { components, world } = entity;
  for (let at = components.length - 1; at >= 0; at--) {
    const component = components[at];
    if (!component?.velocity) continue;
    const role = world.registry.tasked.has(component) ? VELOCITY : WORK;
    return world.tasks.run(role, component, "velocity", entity, component.velocity, entity.get(component));
  }
  return undefined;
}

/** The hooks that an entity's prefab has for a component, each of which runs as a function of that prefab. */
export function hooksOf(entity: Entity, component: AnyComponent): object {
  const { registry, tasks } = entity.world;
  const prefab = registry.prefabs.get(entity.prefab);
  const hooks = prefab?.hooks?.find((set) => set.component === component)?.hooks ?? {};
  const owned: Record<string, unknown> = { ...hooks };
  for (const [name, hook] of Object.entries(hooks)) {
    if (!prefab || typeof hook !== "function") continue;
    const role = roleOf(name, component.hookResults?.[name]);
    owned[name] = (...args: unknown[]): unknown =>
      tasks.run(role, prefab, `the hook ${component.name}.${name}`, entity, hook.bind(hooks, ...args));
  }
  return owned;
}
