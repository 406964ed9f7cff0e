// The curves, drawn by Plotly.

import { sharedAxis, titleOf } from "./tables.js";
import { currentRow } from "./view.js";

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];
const DASHES = ["solid", "dash", "dot"];
// Rows closer to a pole than this, in wavelengths, may leave the picture.
const POLE_MARGIN = 0.075;
const MOST_POLE_MARKS = 25;
// The test vectors reach to 1e308, and are first shown up to here.
const BULK = [0, 64];

export function colourOf(index) {
  return COLOURS[index % COLOURS.length];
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
  const [low, high] = extremes(view.chosen.flatMap((t) => t.numbers(t.columnFor(axis))));
  const hasVectors = view.chosen.some((table) => table.argument === "x");
  if (hasVectors && low < BULK[1] && high > BULK[0]) {
    return [Math.max(low, BULK[0]), Math.min(high, BULK[1])];
  }
  return low < high ? [low, high] : [low - 0.5, high + 0.5];
}

export function shownSpan(view) {
  return view.span ?? wholeSpan(view);
}

export function isLogarithmic(view) {
  const [low, high] = wholeSpan(view);
  return low > 0 && high > 1e4 * low;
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
  return curves.map(({ x, y }, index) => ({
    x,
    y,
    yaxis,
    mode: y.length < 50 ? "lines+markers" : "lines",
    line: { color: colourOf(index), dash: DASHES[Math.floor(index / COLOURS.length) % 3] },
    hovertemplate: `%{x}: ${titleOf(part)} ≈ %{y:.4g}<extra></extra>`,
    name: String(view.chosen[index].index),
  }));
}

function cursor(view) {
  const [table] = view.chosen;
  const x = table.numbers(table.columnFor(sharedAxis(view.chosen)))[currentRow(view, table).row];
  const line = { color: "#e0b020", width: 2 };
  return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line, layer: "below" };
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
  const line = { color: "#778", width: 1, dash: "dot" };
  return Array.from({ length: count }, (_, k) => {
    const x = (wavelength * (first + k + 0.5)) / 2;
    return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line };
  });
}

export function drawCurves(view, element) {
  const { parts } = view.chosen[0].function(view.name);
  const [span, isLog] = [shownSpan(view), isLogarithmic(view)];
  const type = isLog ? "log" : "linear";
  const look = { type, gridcolor: "#e6e8eb", zerolinecolor: "#aab", exponentformat: "e" };
  const layout = {
    xaxis: {
      ...look,
      title: { text: titleOf(sharedAxis(view.chosen)) },
      range: isLog ? span.map(Math.log10) : [...span],
      anchor: parts.length > 1 ? "y2" : "y",
    },
    shapes: [cursor(view), ...poleMarks(view, span)],
    showlegend: false,
    hovermode: "x",
    margin: { l: 58, r: 10, t: 6, b: 44 },
    font: { family: "system-ui, sans-serif", size: 13 },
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
  const options = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };
  return Plotly.react(element, data, layout, options);
}
