import type { Point } from "../../shared/geometry.ts";
import { explain, Failure } from "../failure.ts";
import type { Plan } from "../plan.ts";
import { call } from "./http.ts";

/** An entity as the admin routes describe it. */
export interface ListedEntity extends Point {
  id: number;
  prefab: string;
  platform: number | null;
  radius: number;
  tags: string[];
  name?: string;
  occupying?: string;
  health?: number;
  maxHealth?: number;
}

/** One world's admin routes. A failed call rejects with a `Failure`. The token goes in a header, since proxies log URLs. */
export class Admin {
  readonly world: string;
  readonly #plan: Pick<Plan, "url" | "adminToken">;

  constructor(plan: Pick<Plan, "url" | "adminToken">, world: string) {
    this.#plan = plan;
    this.world = world;
  }

  /** Opens the world. A new one is made from a built-in map, or from the server's own. */
  async create(map?: string): Promise<void> {
    await this.#call("PUT", "", { map });
  }

  list(): Promise<ListedEntity[]> {
    return this.#call("GET", "/entities");
  }

  spawn(prefab: string, at: Point & { rotation?: number }, properties?: object): Promise<ListedEntity> {
    return this.#call("POST", "/entities", { prefab, ...at, properties });
  }

  teleport(id: number, to: Point): Promise<ListedEntity> {
    return this.#call("PATCH", `/entities/${id}`, to);
  }

  command(name: string, args: object = {}): Promise<unknown> {
    return this.#call("POST", `/commands/${name}`, args);
  }

  /** Removing an entity that has already gone is not a failure. */
  async remove(id: number): Promise<void> {
    await this.#call("DELETE", `/entities/${id}`).catch((failure: Failure) => {
      if (failure.reason !== "admin_no_such_entity") throw failure;
    });
  }

  async #call<T>(method: string, path: string, body?: object): Promise<T> {
    const route = `/admin/worlds/${this.world}${path}`;
    const headers = { authorization: `Bearer ${this.#plan.adminToken}`, "content-type": "application/json" };
    const response = await call(
      `${this.#plan.url}${route}`,
      { method, headers },
      body && JSON.stringify(body),
    ).catch((error: unknown) => {
      throw new Failure("admin_unreachable", `${method} ${route} got no answer: ${explain(error)}`);
    });
    const answer = parsed<T & { reason?: string; error?: string }>(response.body);
    if (response.status < 300 && answer) return answer;
    throw new Failure(
      `admin_${answer?.reason ?? response.status}`,
      `${method} ${route} was answered ${response.status}: ${answer?.error ?? "not as a Keelson server would"}`,
    );
  }
}

function parsed<T>(json: string): T | undefined {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
