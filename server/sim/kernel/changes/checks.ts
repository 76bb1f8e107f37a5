import type { AnyComponent, Resource } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { isWithin, type Task } from "../tasks/tasks.ts";
import type { World } from "../world.ts";
import { fillIn } from "./defaults.ts";
import {
  type OnAltered,
  whyBadAsItIs,
  whyBadComponent,
  whyBadRelations,
  whyBadResource,
} from "./integrity.ts";
import { CHANGE, type ChangeReader, dataOf } from "./record.ts";

/** Reads the record of change to check that a world would still load, and knows which task to blame if it would not. */
export class Checks {
  readonly #world: World;
  readonly #reader: ChangeReader;
  /** Those that have been taken from the reader and not yet checked. */
  #waiting: Entity[] = [];
  /** The resources that have been handed out, each with the task that took it. Nothing tells a read of one from a write. */
  readonly #resources = new Map<Resource<unknown>, Task | undefined>();

  constructor(world: World) {
    this.#world = world;
    this.#reader = world.changes.forChecks;
  }

  /** Call before an untrusted change. The first task to spoil an entity stays its author, whoever changes it next. */
  noteAuthor(entity: Entity): void {
    entity.author = this.#authorAfter(entity.author, () => this.whyBadData(entity));
  }

  noteResource(resource: Resource<unknown>): void {
    const whyBad = (): string | undefined => whyBadResource(this.#world, resource, fillIn);
    this.#resources.set(resource, this.#authorAfter(this.#resources.get(resource), whyBad));
  }

  #authorAfter(former: Task | undefined, whyBad: () => string | undefined): Task | undefined {
    const { tasks } = this.#world;
    const { author } = tasks;
    if (!former || !author || author === former) return former ?? author;
    try {
      return whyBad() === undefined ? author : former;
    } catch {
      // A schema that throws on the former task's data must not fail the task that is running now.
      return former;
    } finally {
      tasks.author = author;
    }
  }

  /** Throws if a task has left something that would not load. It changes nothing, so a replay can do without it. */
  checkWorkOf(task: Task): void {
    let problem: string | undefined;
    for (const entity of [...this.#waiting, ...this.#reader.listed])
      if (isWithin(entity.author, task)) problem ??= this.#whyBad(entity);
    for (const [resource, author] of this.#resources)
      if (isWithin(author, task)) problem ??= whyBadResource(this.#world, resource, fillIn);
    if (problem) throw new Error(problem);
  }

  /** The mechanics trust their data, and could hang on an infinite speed, so what a task wrote is checked before they run. */
  checkBuiltInData(entity: Entity, change: number): void {
    for (let at = 0; at < entity.components.length; at++) {
      const component = entity.components[at] as AnyComponent;
      if (!(change & dataOf(at)) || !this.#world.registry.isBuiltIn(component)) continue;
      const problem = whyBadAsItIs(component.data, entity.get(component));
      if (problem) throw new Error(`Bad data for "${component.name}" on ${entity}: ${problem}`);
    }
  }

  /**
   * Checks `most` of the entities that have changed, and says whether that was all. It throws for one that would not
   * load, and again on each later call. A field that was left undefined takes its default, as it would on loading.
   */
  runDue(most = Number.POSITIVE_INFINITY): boolean {
    for (let count = 0; this.#waiting.length + this.#reader.listed.length > 0; count++) {
      if (count === most) return false;
      if (this.#waiting.length === 0) this.#waiting = [...this.#reader.takeListed("oldest first")];
      this.#checkLast();
    }
    if (this.#resources.size === 0) return true;
    for (const [resource, author] of this.#resources) {
      this.#blaming(author, () => whyBadResource(this.#world, resource, fillIn));
      this.#resources.delete(resource);
    }
    return true;
  }

  #checkLast(): void {
    const entity = this.#waiting.at(-1) as Entity;
    this.#blaming(entity.author, () => {
      let filled = false;
      const problem = this.#whyBad(entity, (data, loaded) => {
        filled = fillIn(data, loaded) || filled;
      });
      if (problem) return problem;
      this.#waiting.pop();
      this.#reader.take(entity);
      entity.author = undefined;
      if (!filled) return undefined;
      entity.mark(CHANGE.structure);
      this.#world.changedHooks.runDue();
      return undefined;
    });
  }

  /** An error leaves `author` as the task that is running, which is how a supervisor learns whom to blame. */
  #blaming(author: Task | undefined, whyBad: () => string | undefined): void {
    const { tasks } = this.#world;
    const outer = tasks.author;
    tasks.author = author ?? outer;
    const problem = whyBad();
    if (problem) throw new Error(problem);
    tasks.author = outer;
  }

  /** What is wrong with those of an entity's components that wait to be checked. */
  whyBadData(entity: Entity, onAltered?: OnAltered): string | undefined {
    const { components } = entity;
    const change = entity.forChecks;
    let problem: string | undefined;
    for (let at = 0; at < components.length; at++)
      if (change & dataOf(at)) problem ??= whyBadComponent(entity, components[at] as AnyComponent, onAltered);
    return problem;
  }

  #whyBad(entity: Entity, onAltered?: OnAltered): string | undefined {
    const isRestructured = entity.forChecks & CHANGE.layout;
    return this.whyBadData(entity, onAltered) ?? (isRestructured ? whyBadRelations(entity) : undefined);
  }
}
