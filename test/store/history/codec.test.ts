import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_SAVE_BYTES, pack, unpack } from "../../../server/store/history/codec.ts";

test("format and tick are read from the top level, wherever they stand", async () => {
  const decoy = fc.oneof(fc.jsonValue(), fc.constant({ format: 99, tick: 99 }), fc.constant('","tick":99,"'));
  await fc.assert(
    fc.asyncProperty(
      decoy,
      decoy,
      fc.nat(),
      fc.maxSafeNat(),
      fc.nat(2),
      async (a, b, format, tick, indent) => {
        const json = JSON.stringify({ a, tick, b, format }, null, indent);
        const save = await pack(json);
        expect(save).toMatchObject({ format, tick });
        expect(await unpack(save)).toBe(json);
      },
    ),
    { seed: 1 },
  );
});

test.each(["", "null", "[]", '{"format":1}', '{"format":1.5,"tick":1}', '{"format":"1","tick":1}'])(
  "%j is not a save",
  (json) => expect(pack(json)).rejects.toMatchObject({ code: "invalid" }),
);

test("the size limit counts bytes, not characters", async () => {
  const json = `{"format":1,"tick":1,"pad":"${"é".repeat(MAX_SAVE_BYTES / 2)}"}`;
  await expect(pack(json)).rejects.toMatchObject({ code: "too_large" });
});

test("a save cut short anywhere is damaged, even with a checksum to match", async () => {
  const save = await pack('{"format":1,"tick":1}');
  for (let length = 0; length < save.data.length; length++) {
    const data = save.data.subarray(0, length);
    await expect(unpack({ ...save, data, checksum: crc32(data) })).rejects.toMatchObject({ code: "damaged" });
  }
});

test.each([1, 5000, 400_000])("a save that is given in %i parts comes back as their text", async (count) => {
  const parts = ['{"format":1,"tick":1,"pad":"', ...Array(count).fill("a🌊é"), '"}'];
  const save = await pack(parts);
  expect(save.bytes).toBe(Buffer.byteLength(parts.join("")));
  expect((await unpack(save)) === parts.join("")).toBe(true);
});
