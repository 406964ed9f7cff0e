// The curves, drawn by Plotly.

import { foundRows } from "./lookup.js";
import { sharedAxis, titleOf } from "./tables.js";

export const DARK_MODE = matchMedia("(prefers-color-scheme: dark)");
// Steps of this many degrees round the colour wheel never repeat a hue.
const GOLDEN_ANGLE = 137.508;
const DASHES = ["solid", "dash", "dot"];
// Rows closer to a pole than this, in wavelengths, may leave the picture.
const POLE_MARGIN = 0.075;
const MOST_POLE_MARKS = 25;
// The test vectors reach to 1e308, and are drawn only within these arguments.
const BULK = [0, 64];
// The deepest zoom shows this share of the data.
const LEAST_SHARE = 1e-6;

// A table keeps its colour, whichever others are ticked.
export function colourOf({ index }) {
  const lightness = (DARK_MODE.matches ? 56 : 30) + 8 * (index % 3);
  return `hsl(${Math.round(index * GOLDEN_ANGLE + 20) % 360}, 75%, ${lightness}%)`;
}

function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

function isDrawn(table, place) {
  return table.isVectors ? place >= BULK[0] && place <= BULK[1] : Number.isFinite(place);
}

function wavelengths(table) {
  const places = table.numbers(table.argument);
  return table.argument === "l_over_lambda" ? places : places.map((L) => L / (2 * Math.PI));
}

// With a gap wherever it passes a pole, on a row or between two.
function curveOf(view, table, part, isLogarithmic) {
  const x = table.numbers(table.columnFor(sharedAxis(view.chosen)));
  const y = table.numbers(part);
  const turns = wavelengths(table);
  const { hasPoles } = table.function(view.name);
  const stretch = (row) => Math.floor(2 * turns[row] + 0.5);

  const curve = { x: [], y: [], isClear: [] };
  for (let row = 0; row < x.length; row++) {
    if (!isDrawn(table, x[row])) {
      continue;
    }
    if (hasPoles && row > 0 && stretch(row) !== stretch(row - 1)) {
      curve.x.push(x[row]);
      curve.y.push(null);
      curve.isClear.push(false);
    }
    const height = isLogarithmic ? Math.abs(y[row]) : y[row];
    curve.x.push(x[row]);
    curve.y.push(Number.isFinite(height) ? height : null);
    curve.isClear.push(!hasPoles || Math.abs((turns[row] % 0.5) - 0.25) > POLE_MARGIN);
  }
  return curve;
}

function extremes(numbers) {
  return numbers.reduce(
    ([least, greatest], number) => [Math.min(least, number), Math.max(greatest, number)],
    [Infinity, -Infinity],
  );
}

function wholeSpan(view) {
  const axis = sharedAxis(view.chosen);
  const places = (table) => table.numbers(table.columnFor(axis)).filter((x) => isDrawn(table, x));
  const [low, high] = extremes(view.chosen.flatMap(places));
  if (low > high) {
    return BULK;
  }
  return low < high ? [low, high] : [low - 0.5, high + 0.5];
}

// The zoom, as far as it lies within the data.
export function shownSpan(view) {
  const whole = wholeSpan(view);
  const low = Math.max(view.span?.[0] ?? -Infinity, whole[0]);
  const high = Math.min(view.span?.[1] ?? Infinity, whole[1]);
  return low < high ? [low, high] : whole;
}

export function isTooNarrow(view, span) {
  const scaled = isLogarithmic(view) ? Math.log : Number;
  const width = ([low, high]) => scaled(high) - scaled(low);
  return width(span) < LEAST_SHARE * width(wholeSpan(view));
}

export function isLogarithmic(view) {
  const [low, high] = wholeSpan(view);
  return low > 0 && high > 1e4 * low && !view.chosen.some((table) => table.isVectors);
}

// Where the first row that was found lies on the curves' axis; NaN if it has no place there.
export function cursorPlace(view) {
  const [found] = foundRows(view);
  const axis = sharedAxis(view.chosen);
  const isOnAxis = found && (axis !== "offset" || view.chosen.includes(found.table));
  const column = isOnAxis && found.table.columnIn(axis === "x" ? "L" : axis);
  return column ? found.table.numbers(column)[found.row] : Number.NaN;
}

// The heights of what lies clear of the poles. Close to one, those of all but the steepest rows.
function heightsOf(curves, [low, high]) {
  const points = curves.flatMap(({ x, y, isClear }) =>
    y.map((height, i) => ({ height, isClear: isClear[i], place: x[i] })),
  );
  const shown = points.filter((p) => p.height !== null && p.place >= low && p.place <= high);
  let kept = shown.filter((point) => point.isClear);
  if (kept.length < shown.length / 2) {
    shown.sort((a, b) => Math.abs(a.height) - Math.abs(b.height));
    kept = shown.slice(0, Math.ceil(0.75 * shown.length));
  }
  const [least, greatest] = extremes(kept.map((point) => point.height));
  const padding = 0.12 * (greatest - least || Math.abs(greatest) || 1);
  return kept.length ? [least - padding, greatest + padding] : [-1, 1];
}

function traces(view, part, curves, yaxis) {
  return curves.map(({ x, y }, index) => {
    const table = view.chosen[index];
    const joined = y.length < 50 ? "lines+markers" : "lines";
    return {
      x,
      y,
      yaxis,
      // Test vectors are scattered, and a line through them would be no curve of the function.
      mode: table.isVectors ? "markers" : joined,
      line: { color: colourOf(table), dash: DASHES[Math.floor(index / 7) % DASHES.length] },
      marker: { color: colourOf(table), size: 4 },
      hovertemplate: `%{x}: ${titleOf(part)} ≈ %{y:.4g}<extra></extra>`,
      name: String(table.index),
    };
  });
}

function cursor(view, [low, high]) {
  const x = cursorPlace(view);
  const line = { color: "#e0b020", width: 2 };
  const shape = { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line, layer: "below" };
  return x >= low && x <= high ? [shape] : [];
}

// Dotted lines, unless there are too many to tell apart.
function poleMarks(view, [low, high]) {
  const axis = sharedAxis(view.chosen);
  const wavelength = axis === "L" || axis === "x" ? 2 * Math.PI : 1;
  const first = Math.ceil((2 * low) / wavelength - 0.5);
  const count = Math.floor((2 * high) / wavelength - 0.5) - first + 1;
  if (!view.chosen[0].function(view.name).hasPoles || count > MOST_POLE_MARKS) {
    return [];
  }
  const line = { color: themeColour("edge"), width: 1, dash: "dot" };
  return Array.from({ length: count }, (_, k) => {
    const x = (wavelength * (first + k + 0.5)) / 2;
    return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line };
  });
}

// The curves and their axes, as Plotly describes them.
export function figureOf(view) {
  const { parts } = view.chosen[0].function(view.name);
  const [span, isLog] = [shownSpan(view), isLogarithmic(view)];
  const type = isLog ? "log" : "linear";
  const lines = { gridcolor: themeColour("rule"), zerolinecolor: themeColour("edge") };
  const look = { type, ...lines, exponentformat: "e" };
  const layout = {
    xaxis: {
      ...look,
      title: { text: titleOf(sharedAxis(view.chosen)) },
      range: isLog ? span.map(Math.log10) : [...span],
      anchor: parts.length > 1 ? "y2" : "y",
    },
    shapes: [...cursor(view, span), ...poleMarks(view, span)],
    showlegend: false,
    hovermode: "closest",
    hoverdistance: -1,
    paper_bgcolor: themeColour("card"),
    plot_bgcolor: themeColour("card"),
    margin: { l: 58, r: 10, t: 6, b: 44 },
    font: { family: "system-ui, sans-serif", size: 13, color: themeColour("text") },
  };

  const data = parts.flatMap((part, index) => {
    const curves = view.chosen.map((table) => curveOf(view, table, part, isLog));
    const suffix = index ? "2" : "";
    layout[`yaxis${suffix}`] = {
      ...look,
      title: { text: isLog ? `|${titleOf(part)}|` : titleOf(part) },
      domain: parts.length > 1 ? [index ? 0 : 0.53, index ? 0.47 : 1] : [0, 1],
      fixedrange: true,
      automargin: true,
      ...(isLog ? { autorange: true } : { range: heightsOf(curves, span) }),
    };
    return traces(view, part, curves, `y${suffix}`);
  });
  return { data, layout };
}

export function drawCurves(view, element) {
  const { data, layout } = figureOf(view);
  const options = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };
  return Plotly.react(element, data, layout, options);
}
