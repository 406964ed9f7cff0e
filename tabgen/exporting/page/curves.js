// The curves, drawn by Plotly.

import { axisFor, extremes, heightsWithin, scaleFor } from "./heights.js";
import { lineOf } from "./lines.js";
import { currentRow } from "./lookup.js";
import { titleOf } from "./tables.js";

// Rows closer to a pole than this share of a wavelength, or of a narrower view, may leave the picture.
const POLE_MARGIN = 0.075;
// A branch between a pole and the edge stays partly in the picture, if it has this share of the width.
const LEAST_SHOWN_BRANCH = 0.02;
const MOST_POLE_MARKS = 25;
// The test vectors reach to 1e308, and are drawn only within these arguments.
const BULK = [0, 64];
const INSET = 0.02;
// The deepest zoom shows this share of the data.
const LEAST_SHARE = 1e-6;

function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

function isDrawn(table, place) {
  return table.isVectors ? place >= BULK[0] && place <= BULK[1] : Number.isFinite(place);
}

// With a gap wherever it passes a pole, on a row or between two.
function curveOf(view, table, part, [low, high]) {
  const [x, y] = [table.places(view.axis), table.numbers(part)];
  const turns = table.places("l_over_lambda");
  const { hasPoles } = view.function;
  const stretch = (index) => Math.floor(2 * turns[index] + 0.5);
  const wavelength = wavelengthOn(view);
  const isClearOfPoles = (index) => {
    const fromPole = ((turns[index] % 0.5) - 0.25) * wavelength;
    const pole = x[index] - fromPole;
    // The room between the pole and the edge of the view, on this row's side.
    const room = fromPole < 0 ? pole - low : high - pole;
    const margin = POLE_MARGIN * Math.min(wavelength, high - low);
    const mustShow = room > LEAST_SHOWN_BRANCH * (high - low);
    return Math.abs(fromPole) > (mustShow ? Math.min(margin, 0.75 * room) : margin);
  };

  const curve = { x: [], y: [], isClear: [], customdata: [] };
  const add = (index, height) => {
    curve.x.push(x[index]);
    curve.y.push(Number.isFinite(height) ? height : null);
    curve.isClear.push(!hasPoles || isClearOfPoles(index));
    curve.customdata.push({ index, argument: table.rows[index][0], value: y[index] });
  };
  for (let index = 0; index < x.length; index++) {
    if (isDrawn(table, x[index])) {
      if (hasPoles && index > 0 && stretch(index) !== stretch(index - 1)) {
        add(index, Number.NaN);
      }
      add(index, y[index]);
    }
  }
  return curve;
}

function wavelengthOn(view) {
  return view.axis === "L" ? 2 * Math.PI : 1;
}

function fullSpan(view) {
  const places = (table) => table.places(view.axis).filter((x) => isDrawn(table, x));
  const [low, high] = extremes(view.chosen.flatMap(places));
  if (low > high) {
    return BULK;
  }
  return low < high ? [low, high] : [low - 0.5, high + 0.5];
}

// The zoom, as far as it lies within the data.
export function shownSpan(view) {
  const full = fullSpan(view);
  const low = Math.max(view.span?.[0] ?? -Infinity, full[0]);
  const high = Math.min(view.span?.[1] ?? Infinity, full[1]);
  return low < high ? [low, high] : full;
}

export function isTooNarrow(view, span) {
  const scaled = isLogarithmic(view) ? Math.log : Number;
  const width = ([low, high]) => scaled(high) - scaled(low);
  return width(span) < LEAST_SHARE * width(fullSpan(view));
}

export function isLogarithmic(view) {
  const [low, high] = fullSpan(view);
  return low > 0 && high > 1e4 * low && !view.chosen.some((table) => table.isVectors);
}

// Where the current row lies on the curves' axis; NaN if it has no place there.
export function cursorPlace(view) {
  const row = currentRow(view);
  const isOnAxis = row && (view.axis !== "offset" || view.chosen.includes(row.table));
  return isOnAxis ? row.table.places(view.axis)[row.index] : Number.NaN;
}

// The zoom, moved so that it holds the current row again. It keeps its width.
export function spanAboutCursor(view) {
  const [scaled, back] = isLogarithmic(view) ? [Math.log, Math.exp] : [Number, Number];
  const [[low, high], [least, greatest]] = [shownSpan(view), fullSpan(view)].map((ends) =>
    ends.map(scaled),
  );
  const place = scaled(cursorPlace(view));
  if (!((place < low && place >= least) || (place > high && place <= greatest))) {
    return view.span;
  }
  const start = Math.min(Math.max(place - (high - low) / 2, least), greatest - (high - low));
  return [start, start + (high - low)].map(back);
}

// Whether more figures could bring the typed number into the zoom, as 4 and 4.3 can become 4.39.
export function isHalfTyped(view) {
  const text = view.typed.trim();
  const places = [text, `${text}999999`].map((typed) => cursorPlace(view.with({ typed })));
  const [low, high] = shownSpan(view);
  return /^\d*[.,]?$/.test(text) || (places[0] <= high && places[1] >= low);
}

// One part's curves, with their values turned into heights, and the axis that fits those in view.
function panelOf(view, part, span) {
  const isAgainstLogarithm = isLogarithmic(view);
  const inView = (curves) =>
    curves.flatMap((curve) => heightsWithin(curve, span, isAgainstLogarithm ? Math.log : Number));
  const ofValues = view.chosen.map((table) => curveOf(view, table, part, span));
  const values = inView(ofValues);
  const scale = scaleFor(values, { isAgainstLogarithm, ...view.function });

  const heightOf = (value) => {
    const height = value === null ? Number.NaN : scale.heightOf(value);
    return Number.isFinite(height) ? height : null;
  };
  const curves = ofValues.map((curve) => ({ ...curve, y: curve.y.map(heightOf) }));
  const hasNegatives = values.some((value) => value < 0);
  const title = titleOf(part, view.function);
  return { curves, axis: axisFor(title, scale, inView(curves), hasNegatives) };
}

// Plotly takes some of a name's characters for markup.
function asText(name) {
  return name.replace(/[&<>%$]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function traces(view, part, curves, yaxis) {
  return curves.map(({ x, y, customdata }, place) => {
    const table = view.chosen[place];
    const [name, line] = [asText(table.key), lineOf(view, table)];
    const joined = y.length < 50 ? "lines+markers" : "lines";
    const sign = table.exactness ? "≈" : "=";
    const argument = `${titleOf(table.unit, view.function)} ${sign} %{customdata.argument}`;
    const value = `${titleOf(part, view.function)} ≈ %{customdata.value:.4g}`;
    return {
      x,
      y,
      yaxis,
      customdata,
      name,
      line,
      // Test vectors are scattered, and a line through them would be no curve of the function.
      mode: table.isVectors ? "markers" : joined,
      marker: { color: line.color, size: 5, symbol: place },
      hovertemplate: `${name}, ${argument}<br>${value}<extra></extra>`,
      showlegend: yaxis === "y",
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
  const wavelength = wavelengthOn(view);
  const first = Math.ceil((2 * low) / wavelength - 0.5);
  const count = Math.floor((2 * high) / wavelength - 0.5) - first + 1;
  const length = view.function.hasPoles && count <= MOST_POLE_MARKS ? count : 0;
  const places = Array.from({ length }, (_, k) => (wavelength * (first + k + 0.5)) / 2);
  if (view.function.isInfiniteAtZero && low <= 0 && high >= 0) {
    places.push(0);
  }
  const line = { color: themeColour("edge"), width: 1, dash: "dot" };
  return places.map((x) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line }));
}

// The curves and their axes, as Plotly describes them.
export function figureOf(view) {
  const { parts } = view.function;
  const [span, isLog] = [shownSpan(view), isLogarithmic(view)];
  // A pole or a zero at the very edge would hide behind the axis.
  const inset = view.function.isExponential && span[0] === 0 ? INSET * span[1] : 0;
  const lines = { gridcolor: themeColour("rule"), zerolinecolor: themeColour("edge") };
  const look = { type: "linear", ...lines, exponentformat: "e" };
  const layout = {
    xaxis: {
      ...look,
      title: { text: titleOf(view.axis, view.function) },
      type: isLog ? "log" : "linear",
      range: isLog ? span.map(Math.log10) : [span[0] - inset, span[1]],
      zeroline: !inset,
      anchor: parts.length > 1 ? "y2" : "y",
    },
    shapes: [...cursor(view, span), ...poleMarks(view, span)],
    showlegend: true,
    legend: {
      orientation: "h",
      y: 1,
      yanchor: "bottom",
      itemwidth: 48,
      itemclick: false,
      itemdoubleclick: false,
    },
    hovermode: "closest",
    hoverdistance: -1,
    paper_bgcolor: themeColour("card"),
    plot_bgcolor: themeColour("card"),
    margin: { l: 58, r: 10, t: 6, b: 44 },
    font: { family: "system-ui, sans-serif", size: 13, color: themeColour("text") },
  };

  const data = parts.flatMap((part, index) => {
    const [{ curves, axis }, suffix] = [panelOf(view, part, span), index ? "2" : ""];
    layout[`yaxis${suffix}`] = {
      ...look,
      ...axis,
      domain: parts.length > 1 ? [index ? 0 : 0.53, index ? 0.47 : 1] : [0, 1],
      fixedrange: true,
      automargin: true,
    };
    return traces(view, part, curves, `y${suffix}`);
  });
  return { data, layout };
}

// The row whose point is nearest to the mouse; undefined outside the panels. Plotly's own click
// event would get lost, whenever the mouse has only just stopped.
export function rowAt(view, { data, layout }, { target, clientX, clientY }) {
  if (!target.classList.contains("nsewdrag")) {
    return undefined;
  }
  const yaxis = target.dataset.subplot.slice(1);
  const panel = target.getBoundingClientRect();
  const share = (value, { type, range: [low, high] }) =>
    ((type === "log" ? Math.log10(value) : value) - low) / (high - low);

  let nearest = { distance: Infinity };
  const shown = data.filter((trace) => trace.yaxis === yaxis);
  for (const [place, { x, y, customdata }] of shown.entries()) {
    for (const [point, { index }] of customdata.entries()) {
      const left = panel.left + panel.width * share(x[point], layout.xaxis);
      const top = panel.bottom - panel.height * share(y[point], layout[`yaxis${yaxis.slice(1)}`]);
      const distance = Math.hypot(left - clientX, top - clientY);
      if (y[point] !== null && distance < nearest.distance) {
        nearest = { distance, row: { table: view.chosen[place], index } };
      }
    }
  }
  return nearest.row;
}

export function drawCurves(view, element) {
  const { data, layout } = figureOf(view);
  const options = {
    displayModeBar: false,
    responsive: true,
    doubleClick: false,
    showTips: false,
    showAxisDragHandles: false,
    showAxisRangeEntryBoxes: false,
  };
  return Plotly.react(element, data, layout, options);
}
