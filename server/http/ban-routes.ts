import { Router } from "express";
import { z } from "zod";
import { banSubjectOf } from "../room/auth/ban-list.ts";
import { MAX_ID_LENGTH } from "../room/auth/identity.ts";
import type { Runtime } from "../room/runtime.ts";
import { bodyOf, jsonBodies } from "./admin-requests.ts";
import { readAddress } from "./client-address.ts";
import { HttpError } from "./errors.ts";

/** Bans are limited because every process holds them all in memory. */
const MAX_BANS = 10_000;
const MAX_REASON_LENGTH = 200;

const ACCOUNT = new RegExp(`^(user|guest):.{1,${MAX_ID_LENGTH}}$`, "s");

const banBody = z.strictObject({
  reason: z
    .string()
    .max(MAX_REASON_LENGTH)
    .regex(/^\P{Cc}*$/u, "has control characters")
    .default(""),
});

/** `parts` is the rest of the path, since an id or an IPv6 range may have a slash in it. */
function subjectOf(parts: string | string[]): string {
  const text = [parts].flat().join("/");
  const subject = ACCOUNT.test(text) ? banSubjectOf(text) : readAddress(text);
  if (subject !== undefined) return subject;
  throw new HttpError(400, "malformed", "name an account, as user:ID or guest:ID, or an IP address");
}

/** The routes under `/admin/bans`. The caller puts them behind the token. */
export function banRoutes({ store, bans, log }: Runtime): Router {
  return Router()
    .use(jsonBodies)
    .get("/", async (_, response) => {
      response.json(await store.bans.all());
    })
    .put("/*subject", async (request, response) => {
      const subject = subjectOf(request.params.subject);
      const ban = { subject, ...bodyOf(banBody, request), bannedAt: Date.now() };
      await bans.load();
      const existed = bans.has(subject);
      if (!existed && bans.size >= MAX_BANS)
        throw new HttpError(409, "too_many_bans", `this server keeps ${MAX_BANS} bans; lift one first`);
      await store.bans.put(ban);
      log.info({ subject, reason: ban.reason }, "Ban made");
      await bans.load();
      response.status(existed ? 200 : 201).json(ban);
    })
    .delete("/*subject", async (request, response) => {
      const subject = subjectOf(request.params.subject);
      if (!(await store.bans.delete(subject)))
        throw new HttpError(404, "no_such_ban", "there is no such ban");
      log.info({ subject }, "Ban lifted");
      await bans.load();
      response.json({ subject, lifted: true });
    });
}
