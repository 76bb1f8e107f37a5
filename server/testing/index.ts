// The entry point `keelson/testing`: a server and its clients in memory, for any test runner.

export type { Lag, Link } from "./link.ts";
export { type TestClient, type TestClientOptions, TestServer, type TestServerOptions } from "./server.ts";
