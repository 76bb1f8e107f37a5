import { expect, test } from "vitest";
import { readConfig, readServerConfig } from "../../server/startup/world-options.ts";
import { scratch } from "./scratch.ts";

const gameWith = (code: string, file = "server.mjs") =>
  scratch({ "keelson.json": { server: `./${file}` }, [file]: code });

test.each([
  ["export const authenticate = () => {}; export function onReport() {}", "server.mjs"],
  ["export default { authenticate() {}, onReport() {} };", "server.mjs"],
  ["module.exports = { authenticate() {}, onReport() {} };", "server.cjs"],
  [
    "export const roles = [], authenticateUser = () => {}, authenticate = () => {}, onReport = () => {};",
    "a.mjs",
  ],
])("a server module's exports become options: %s", async (code, file) => {
  const [authenticate, onReport] = [expect.any(Function), expect.any(Function)];
  expect(await readServerConfig(gameWith(code, file))).toEqual({
    tuning: {},
    plugins: [],
    authenticate,
    onReport,
  });
});

test.each([
  [
    "export const authenticat = () => {}, routes = () => {};",
    'unknown export "authenticat"; did you mean "authenticate"?',
  ],
  ["export const onreport = () => {};", 'unknown export "onreport"; did you mean "onReport"?'],
  ["export const router = () => {};", 'unknown export "router"; did you mean "routes"?'],
  ["export const routes = { '/a': () => {} };", "the export routes must be a function, not an object"],
  ["export const authenticate = true;", "the export authenticate must be a function, not a boolean"],
  ["export default () => {};", "the module must export at least one of authenticate, onReport and routes"],
  ["throw new Error('no database');", "no database"],
])("a mistake in a server module names the file and the cause: %s", async (code, cause) => {
  const path = gameWith(code);
  await expect(readServerConfig(path)).rejects.toThrow(`${path}: server "./server.mjs": ${cause}`);
});

test("only a server looks for the module, so other commands need none of its secrets", async () => {
  const path = scratch({ "keelson.json": { server: "./server.mjs" } });
  await expect(readServerConfig(path)).rejects.toThrow('server "./server.mjs": there is no file');
  expect(await readConfig(path)).toMatchObject({ plugins: [] });
});
