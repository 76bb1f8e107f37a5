import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** Writes files to a folder that lasts as long as the test, and returns the path of the first. */
export function scratch(files: Record<string, string | Buffer | object>): string {
  const dir = mkdtempSync(join(tmpdir(), "keelson-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), isRaw ? content : JSON.stringify(content, null, 1));
  }
  return join(dir, Object.keys(files)[0] ?? "");
}

const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

/** The ways in which editors save the same text. */
export const SAVED_FORMS: [string, (text: string) => Buffer][] = [
  ["UTF-8 with a byte-order mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16LE with a mark and CRLF", (text) => utf16(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16BE with a mark", (text) => utf16(`\uFEFF${text}`).swap16()],
  ["UTF-16LE with no mark", utf16],
  ["UTF-16BE with no mark", (text) => utf16(text).swap16()],
];
