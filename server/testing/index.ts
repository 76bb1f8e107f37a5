// The entry point `keelson/testing`: a server and its clients in memory, for any test runner.

export type { Lag, Link } from "./link.ts";
export type { TestClientOptions, TestServerOptions } from "./options.ts";
export { type TestClient, TestServer } from "./server.ts";
