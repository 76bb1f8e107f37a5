import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";

const TIMEOUT_MS = 30_000;

/**
 * A busy Node server accepts one connection in each turn of its event loop, and the bots need those turns. `fetch`
 * opens as many as it has requests, so these go over a few that are kept.
 */
const KEPT = { keepAlive: true, maxSockets: 32 };
const [PLAIN, SECURE] = [new http.Agent(KEPT), new https.Agent(KEPT)];

export interface Reply {
  status: number;
  body: string;
}

export function call(url: string, options: http.RequestOptions, body: string | undefined): Promise<Reply> {
  const [client, agent] = url.startsWith("https:") ? [https, SECURE] : [http, PLAIN];
  return new Promise((resolve, reject) => {
    const request = client.request(url, { ...options, agent, signal: AbortSignal.timeout(TIMEOUT_MS) });
    request.on("response", (response) => {
      text(response).then((read) => resolve({ status: response.statusCode ?? 0, body: read }), reject);
    });
    request.on("error", (error: NodeJS.ErrnoException) => {
      // The server closed a kept connection as idle just when it was wanted again.
      if (request.reusedSocket && error.code === "ECONNRESET") resolve(call(url, options, body));
      else reject(error);
    });
    request.end(body);
  });
}
