import { dirname } from "node:path";
import { expect, test } from "vitest";
import { loadEnvFile } from "../../server/config/env-file.ts";
import { scratch } from "./scratch.ts";

function warningsOf(text: string) {
  const warnings: string[] = [];
  loadEnvFile(dirname(scratch({ ".env": text })), {}, (warning) => warnings.push(warning));
  return warnings;
}

// Each value was read with dotenv, Compose 1.29 and Compose 2 to see which list it belongs in.

test.each([
  ...["xyz#def", "xyz\t#def", "#xyz", " #xyz", "xyz$def", "xyz$$def", "xyz$\x7bHOME}", "xyz\\$b", "`xyz`"],
  ...['"xyz$def"', '"xyz\\tb"', '"xyz\\\\b"'],
])("JWT_SECRET=%s gets a warning that says how to quote it, and does not show it", (value) => {
  const warnings = warningsOf(`PORT=1\r\nexport JWT_SECRET=${value}\r\n`);
  expect(warnings).toEqual([expect.stringMatching(/line 2: .* read JWT_SECRET differently.* single quotes/)]);
  expect(warnings[0]).not.toContain("xyz");
});

test.each(['"a\\"b"', "'a\\'b'", '"a"b', "'a'b'", '"abc', '"a" "b"', "'a\\'", "'a$\x7bHOME}'", "'a\\\\b'"])(
  "JWT_SECRET=%s gets a warning too",
  (value) => expect(warningsOf(`JWT_SECRET=${value}`)).toEqual([expect.stringContaining("differently")]),
);

test.each([
  ...[
    "",
    "''",
    "abc # a $note",
    " a b ",
    "a=b",
    "abc$",
    "abc$1",
    "a\\nb",
    "a\\\\b",
    "a'b",
    'a"b',
    "a`b",
    "é",
  ],
  ...["'a$b#c'", "'a\"b'", "'C:\\temp'", '"a#b"', '"a\\nb"', '"a\'b"', '"a" #c', '"a"#c', '"C:\\data"'],
])("JWT_SECRET=%s gets none", (value) => {
  expect(warningsOf(`JWT_SECRET=${value}\n# ADMIN_TOKEN=a#b\nOTHER=a$b`)).toEqual([]);
});
