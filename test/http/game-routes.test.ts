import express, { Router } from "express";
import type { Routes } from "keelson";
import { expect, test } from "vitest";
import { startServer } from "../support/server.ts";
import { till } from "../support/till.ts";

const answer = async (url: string, init?: RequestInit) => {
  const response = await fetch(url, init);
  return [response.status, await response.json()];
};

test("a game's routes send commands, come after Keelson's own, and fail as the admin API does", async () => {
  const routes: Routes = async (app, { command, express }) => {
    await expect(command("harbour", "grant")).rejects.toMatchObject({ reason: "unavailable" });
    app.post("/grant/:world", express.json(), async (request, response) => {
      response.json(await command(request.params.world, "grant", request.body));
    });
    app.get(["/healthz", "/broken"], () => Promise.reject(new Error("a secret")));
  };
  const { url, logs } = await startServer({ plugins: [till], routes });
  const grant = (coins: unknown) =>
    answer(`${url}/grant/harbour`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ coins }),
    });
  expect(await grant(5)).toEqual([200, 5]);
  expect(await grant("five")).toMatchObject([400, { reason: "malformed" }]);
  expect(await answer(`${url}/healthz`)).toEqual([200, { ok: true }]);
  expect(await answer(`${url}/broken`)).toEqual([
    500,
    { reason: "internal", error: "the server's log says why" },
  ]);
  expect(JSON.stringify(logs)).toContain("a secret");
});

const hello = (_, response) => void response.json("ahoy");

test.each([
  ["a router", Router().get("/hello", hello)],
  ["an app", express().get("/hello", hello)],
  [
    "middleware",
    (request, response, next) => (request.path === "/hello" ? hello(request, response) : next()),
  ],
  ["a function that returns its app", (app) => app.get("/hello", hello)],
  ["a function that returns a router", () => Router().get("/hello", hello)],
])("routes may be %s", async (_, routes) => {
  const { url } = await startServer({ routes: routes as Routes });
  expect(await answer(`${url}/hello`)).toEqual([200, "ahoy"]);
  expect(await answer(`${url}/goodbye`)).toMatchObject([404, { reason: "no_such_route" }]);
});

test.each([
  [{ "/hello": hello }, "The option routes must be a function or an Express router"],
  [hello, /^routes failed: .* middleware must take \(request, response, next\)$/],
  [() => {}, "routes added no route"],
  [() => Promise.reject(new Error("no database")), /^routes failed: no database$/],
])("routes that cannot work stop start-up: %s", async (routes, message) => {
  await expect(startServer({ routes: routes as Routes })).rejects.toThrow(message);
});
