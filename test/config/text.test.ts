import { dirname } from "node:path";
import { expect, test } from "vitest";
import { readTextFile } from "../../server/config/text.ts";
import { SAVED_FORMS, scratch } from "./scratch.ts";

test.each(SAVED_FORMS)("text reads the same in %s", (_, save) => {
  const text = "name=Skärgård 港 ⛵\nnext=1\n";
  expect(readTextFile(scratch({ file: save(text) }))).toBe(text);
});

test("XML is read in the encoding that it declares", () => {
  const file = Buffer.from('<?xml version="1.0" encoding="windows-1252"?><a>\xe9\x80</a>', "latin1");
  expect(readTextFile(scratch({ file }))).toContain("<a>é€</a>");
});

test("XML that was converted to UTF-8 may still declare UTF-16", () => {
  const file = '<?xml version="1.0" encoding="UTF-16"?><a>é</a>';
  expect(readTextFile(scratch({ file }))).toBe(file);
});

test.each([
  [Buffer.from("a\nb\ncaf\xe9", "latin1"), "line 3 is not valid UTF-8 text"],
  [Buffer.from([0xff, 0xfe, 0x41]), "the file is not valid UTF-16LE text"],
  [Buffer.from([0xff, 0xfe, 0, 0, 0x41, 0, 0, 0]), "the encoding UTF-32 is not supported"],
  [Buffer.from('<?xml version="1.0" encoding="runes"?>'), "the encoding runes is not supported"],
  [Buffer.alloc(8), "this is not a text file"],
  [Buffer.alloc(101, "a"), "the file is too large: 101 bytes, and the limit is 100 bytes"],
])("a file that cannot be read is named, with the cause (%#)", (file, cause) => {
  const path = scratch({ file });
  expect(() => readTextFile(path, 100)).toThrow(`${path}: ${cause}`);
});

test("a missing file and a directory are told apart", () => {
  const path = scratch({ file: "" });
  expect(() => readTextFile(`${path}2`)).toThrow(`${path}2: there is no such file`);
  expect(() => readTextFile(dirname(path))).toThrow("this is a directory");
});
