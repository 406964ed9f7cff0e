// How each table's curve looks. Lines differ in their dashes too, for readers who confuse colours.

export const DARK_MODE = matchMedia("(prefers-color-scheme: dark)");
// Steps of this many degrees round the colour wheel never repeat a hue.
const GOLDEN_ANGLE = 137.508;
// The lengths of strokes and gaps, in pixels.
const DASHES = [
  [],
  [8, 4],
  [2, 3],
  [10, 3, 2, 3],
  [18, 5],
  [10, 3, 2, 3, 2, 3],
  [5, 9],
  [16, 3, 6, 3],
  [2, 8],
  [10, 3, 2, 3, 2, 3, 2, 3],
  [24, 4, 2, 4],
  [2, 3, 2, 10],
  [6, 2, 6, 10],
];

// A table keeps its colour, whichever others are ticked.
export function lineOf(view, table) {
  const lightness = (DARK_MODE.matches ? 56 : 30) + 8 * (table.index % 3);
  const hue = Math.round(table.index * GOLDEN_ANGLE + 20) % 360;
  const lengths = DASHES[view.chosen.indexOf(table) % DASHES.length];
  const dash = lengths.map((length) => `${length}px`).join(",") || "solid";
  return { color: `hsl(${hue}, 75%, ${lightness}%)`, dash };
}
