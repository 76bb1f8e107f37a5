import {
  checkGrid,
  encodeTiles,
  TERRAIN_KINDS,
  Terrain,
  type TerrainData,
  type TerrainKind,
} from "./terrain.ts";

// An adaptive binary arithmetic coder, which guesses each tile from its neighbours. Deflate does not see the row above
// so well, and the platforms' own is asynchronous. The arithmetic is the wire format, which
// docs/reference/wire-options.md describes.

/** `TerrainData` with its tiles packed, in base64. */
type PackedTerrain = Omit<TerrainData, "tiles"> & { packed: string };

/** Much further out, a search that goes tile by tile would never end. */
const MAX_ORIGIN_U = 1e9;

const KINDS = TERRAIN_KINDS.length;

/** Chances are counted out of this, and each answer moves its own by 1/32 of the way. */
const CERTAIN = 2 ** 16;
const ADAPT_SHIFT = 5;

/** The range of 32-bit numbers that stand for the answers so far. */
class Range {
  low = 0;
  high = 0xffffffff;

  /** The last number that stands for yes. */
  split(chance: number): number {
    return this.low + Math.floor(((this.high - this.low) * chance) / CERTAIN);
  }

  /** Keeps an answer's side of the split, and shifts out each leading byte that is then settled. */
  narrow(split: number, yes: boolean, settled: (byte: number) => void): void {
    if (yes) this.high = split;
    else this.low = split + 1;
    while (this.low >>> 24 === this.high >>> 24) {
      settled(this.low >>> 24);
      this.low = (this.low << 8) >>> 0;
      this.high = ((this.high << 8) | 0xff) >>> 0;
    }
  }
}

/** Fills in a grid by asking which kind each tile is, and pauses after each row. Packing and unpacking both run this. */
function* askTiles(
  { columns, rows }: Pick<TerrainData, "columns" | "rows">,
  isKind: (chance: number, kind: number, column: number, row: number) => boolean,
): Generator<void, Uint8Array, void> {
  const cells = new Uint8Array(columns * rows);
  const chances = new Uint16Array(KINDS ** 5).fill(CERTAIN / 2);
  const before = (index: number): number => (index < 0 ? 0 : (cells[index] as number));
  const askRow = (row: number): void => {
    for (let column = 0, index = row * columns; column < columns; column++, index++) {
      const above = index - columns;
      const left = before(index - 1);
      const context =
        ((left * KINDS + before(above - 1)) * KINDS + before(above)) * KINDS + before(above + 1);
      let step = 0;
      for (; step < KINDS - 1; step++) {
        const slot = context * KINDS + step;
        const chance = chances[slot] as number;
        const yes = isKind(chance, (left + step) % KINDS, column, row);
        chances[slot] = yes ? chance + ((CERTAIN - chance) >> ADAPT_SHIFT) : chance - (chance >> ADAPT_SHIFT);
        if (yes) break;
      }
      cells[index] = (left + step) % KINDS;
    }
  };
  for (let row = 0; row < rows; row++) yield askRow(row);
  return cells;
}

/** Makes the packed form of the state's `terrain`, and pauses after each row. */
export function* packingTerrain(terrain: Terrain): Generator<void, string, void> {
  const { tiles: _, ...frame } = terrain.data;
  const range = new Range();
  let packed = "";
  const bytes: number[] = [];
  const write = (byte: number): unknown => bytes.push(byte);
  const rows = askTiles(frame, (chance, kind, column, row) => {
    const yes = terrain.tile(column, row) === TERRAIN_KINDS[kind];
    range.narrow(range.split(chance), yes, write);
    return yes;
  });
  // Three bytes make four letters, so whole threes can be written as they come.
  for (const _row of rows) {
    packed += btoa(String.fromCharCode(...bytes.splice(0, bytes.length - (bytes.length % 3))));
    yield;
  }
  packed += btoa(
    String.fromCharCode(...bytes, ...[24, 16, 8, 0].map((shift) => (range.low >>> shift) & 0xff)),
  );
  return JSON.stringify({ ...frame, packed } satisfies PackedTerrain);
}

/** Reads the state's `terrain`, packed or not. Throws if it does not describe its grid. */
export function readTerrain(json: string): Terrain {
  const data: TerrainData | PackedTerrain = JSON.parse(json);
  if (!(Math.abs(data.origin.x) + Math.abs(data.origin.z) <= MAX_ORIGIN_U))
    throw new Error(`The terrain's origin must be within ${MAX_ORIGIN_U} u of (0, 0)`);
  return new Terrain("packed" in data ? unpack(data) : data);
}

function unpack({ packed, ...frame }: PackedTerrain): TerrainData {
  checkGrid(frame);
  const { columns, rows } = frame;
  const bytes = atob(packed);
  const range = new Range();
  let [code, read] = [0, 0];
  const shiftIn = (): void => {
    code = ((code << 8) | bytes.charCodeAt(read++)) >>> 0;
  };
  while (read < 4) shiftIn();
  const asking = askTiles(frame, (chance) => {
    const split = range.split(chance);
    const yes = code <= split;
    range.narrow(split, yes, shiftIn);
    return yes;
  });
  let step = asking.next();
  while (!step.done) step = asking.next();
  const cells = step.value;
  if (read !== bytes.length || code !== range.low)
    throw new Error(`The terrain's packed tiles do not describe a grid of ${columns} × ${rows}`);
  const kindAt = (column: number, row: number): TerrainKind =>
    TERRAIN_KINDS[cells[row * columns + column] as number] as TerrainKind;
  return { ...frame, tiles: encodeTiles(columns, rows, kindAt) };
}
