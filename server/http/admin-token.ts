import { createHash, timingSafeEqual } from "node:crypto";
import type { Request, RequestHandler } from "express";
import { HttpError } from "./errors.ts";

/** Digests are compared, so the time taken tells nothing of the token, not even its length. */
const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/** The token from a bearer header, or the password from a basic one, which is how a browser opens the monitor. */
function offered(header: string): string | undefined {
  const [, scheme = "", value = ""] = /^(\w+) +(.+)$/.exec(header) ?? [];
  if (scheme.toLowerCase() === "bearer") return value;
  if (scheme.toLowerCase() !== "basic") return undefined;
  const pair = Buffer.from(value, "base64").toString();
  return pair.slice(pair.indexOf(":") + 1);
}

export const isBearer = ({ headers }: Request): boolean => /^bearer /i.test(headers.authorization ?? "");

/** Whose page made a request, in the words of `Sec-Fetch-Site`, which browsers leave out over plain HTTP. */
export function siteOf({ headers }: Request): string {
  const { "sec-fetch-site": site, origin, referer, host } = headers;
  if (site !== undefined) return String(site);
  const page = origin ?? referer;
  if (page === undefined) return "none";
  return URL.canParse(page) && new URL(page).host === host ? "same-origin" : "cross-site";
}

/** Lets through only requests with the admin token. With none set, it lets nothing through. */
export function requireToken(token: string | undefined, { fromBrowser = false } = {}): RequestHandler {
  return (request, response, next) => {
    if (token === undefined)
      throw new HttpError(403, "closed", "the admin routes are closed, since ADMIN_TOKEN is not set");
    const header = request.headers.authorization ?? "";
    // A browser sends a remembered password with any site's request, so it counts only from our own pages.
    const allowed = isBearer(request) || (fromBrowser && ["none", "same-origin"].includes(siteOf(request)));
    const given = allowed ? offered(header) : undefined;
    if (given !== undefined && timingSafeEqual(digest(given), digest(token))) return next();
    response.set("WWW-Authenticate", fromBrowser ? 'Basic realm="Keelson"' : "Bearer");
    throw new HttpError(401, "unauthorized", "send the header Authorization: Bearer $ADMIN_TOKEN");
  };
}
