import type { z } from "zod";
import type { Entity } from "../entities/entity.ts";
import { describeIssues } from "../entities/prefab.ts";

/** Throws, naming the entity and the argument, unless the value fits. Call it before changing anything. */
export function checkArgument(entity: Entity, name: string, schema: z.ZodType, value: unknown): void {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw new Error(`Bad ${name} for ${entity}: ${describeIssues(parsed.error)}`);
}
