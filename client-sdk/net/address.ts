import { KeelsonError } from "../errors.ts";

/** The server's HTTP address, with no slash at the end. One that starts with `/` or `.` is relative to the page. */
export function readUrl(given: string): string {
  const text = String(given).trim();
  const isRelative = /^[./]/.test(text);
  const page: string | undefined = globalThis.document?.baseURI ?? globalThis.location?.href;
  let url: URL | undefined;
  try {
    url = isRelative ? new URL(text, page) : new URL(text.replace(/^ws/i, "http"));
  } catch {
    // Reported below, with the other addresses that cannot be used.
  }
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    const fault = isRelative
      ? "is a relative address, which needs a page that was served over HTTP"
      : "is not an address such as http://localhost:2567 or /api";
    throw new KeelsonError("bad_url", `${JSON.stringify(given)} ${fault}`);
  }
  return `${url.origin}${url.pathname.replace(/\/+$/, "")}`;
}

/**
 * The addresses at which to try a seat's socket, in order. A server of a cluster names its own. A page behind a path
 * prefix may be allowed no host but its proxy's, as on Discord, so it then tries the address that gave it the seat.
 */
export function socketAddresses(url: string, publicAddress: string | undefined): string[] {
  if (!publicAddress) return [url];
  const { protocol, pathname } = new URL(url);
  const direct = `${protocol}//${publicAddress}`.replace(/\/+$/, "");
  return pathname === "/" || direct === url ? [direct] : [direct, url];
}
