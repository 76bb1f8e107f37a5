import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import proxyaddr from "proxy-addr";

const isLoopback = proxyaddr.compile("loopback");
const isPrivate = proxyaddr.compile("uniquelocal");

/** Makes the function that finds a request's client address, which is undefined for a direct loopback client. */
export function addressReader(trustedProxies: string[]): (request: IncomingMessage) => string | undefined {
  const trust = proxyaddr.compile(
    trustedProxies.map((entry) => (entry === "private" ? "uniquelocal" : entry)),
  );
  return (request) => {
    // The addresses are read from the socket outwards, as far as the first address that is not a trusted proxy's.
    const [peer, ...forwarded] = proxyaddr.all(request, trust);
    if (forwarded.length === 0 && peer !== undefined && isLoopback(peer, 0)) return undefined;
    const known = [peer ?? "", ...forwarded].map(withoutPort).findLast((address) => isIP(address) !== 0);
    return known === undefined ? "unknown" : prefixOf(known);
  };
}

/** Whether a request, which counts as from `address`, seems to have come through a proxy that is not trusted. */
export function viaUnlistedProxy({ headers, socket }: IncomingMessage, address: string | undefined): boolean {
  const peer = socket.remoteAddress;
  if (peer === undefined || headers["x-forwarded-for"] === undefined) return false;
  return isPrivate(peer, 0) && address === readAddress(peer);
}

/** An address as an operator writes it, in the form that clients are counted by. Undefined if it is none. */
export function readAddress(text: string): string | undefined {
  const address = withoutPort(text.replace(/(?<=:[\da-f]*)\/64$/i, ""));
  return isIP(address) === 0 ? undefined : prefixOf(address);
}

/** Some proxies forward the client's port too. */
const withoutPort = (address: string): string =>
  address.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");

/** One subscriber has a whole /64 of IPv6 to choose from. An IPv4 address is itself, however it is written within IPv6. */
function prefixOf(address: string): string {
  if (isIP(address) === 4) return address;
  // A URL has one spelling for each address, and no zone.
  const plain = new URL(`http://[${address.replace(/%.*/, "")}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = plain.split("::").map((part) => part.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  if (groups.slice(0, 6).join(":") !== "0:0:0:0:0:ffff") return `${groups.slice(0, 4).join(":")}::/64`;
  const halves = groups.slice(6).map((group) => Number.parseInt(group, 16));
  return halves.flatMap((half) => [half >> 8, half & 255]).join(".");
}
