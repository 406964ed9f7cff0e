// Joins the controls to the view.

import {
  cursorPlace,
  DARK_MODE,
  drawCurves,
  isLogarithmic,
  isTooNarrow,
  shownSpan,
} from "./curves.js";
import { allDigits, typedNumber } from "./digits.js";
import { foundRows, searchedTables } from "./lookup.js";
import { element, LISTED_ROWS, nearestCard, rowList, swatch } from "./rows.js";
import { sketch } from "./sketch.js";
import { about, functionNames, sharedAxis, tables, titleOf } from "./tables.js";
import { readView, saveView, tablesWith, unitFor, unitsOf } from "./view.js";

const UNIT_NAMES = { l_over_lambda: "l/λ", L: "radians", offset: "offset" };
const byId = (id) => document.getElementById(id);
let view = readView();

function show() {
  const shown = view.chosen[0].function(view.name);
  byId("function").value = view.name;
  byId("formula").textContent = shown.formula;
  for (const table of tables) {
    const box = byId(`table-${table.index}`);
    box.checked = view.chosen.includes(table);
    box.parentElement.hidden = !table.function(view.name);
    box.nextElementSibling.replaceChildren(...(box.checked ? [swatch(table)] : []), table.key);
  }

  const found = foundRows(view);
  byId("unit").replaceChildren(...unitsOf(view.name).map((u) => new Option(UNIT_NAMES[u], u)));
  byId("unit").value = view.unit;
  byId("argument").value = view.typed;
  byId("argument").setAttribute("aria-invalid", !found.length);
  const cards = found.map((each) => nearestCard(view, each));
  byId("nearest").replaceChildren(...(found.length ? cards : [element("p", "problem", problem())]));

  if (document.activeElement !== byId("digits")) {
    byId("digits").value = view.digits;
  }
  byId("digits").max = Math.max(...view.chosen.map((table) => table.digits));
  byId("lists").replaceChildren(...found.map((each) => rowList(view, each)));
  return window.Plotly ? drawCurves(view, byId("curves")) : null;
}

// Says why no row was found.
function problem() {
  if (Number.isNaN(typedNumber(view.typed))) {
    return "Type a number such as 4.37, 1e-5 or 1/3.";
  }
  const spans = searchedTables(view).map((table) => {
    const places = table.numbers(table.columnIn(view.unit));
    const [low, high] = [places[0], places.at(-1)].map((end) => Number(end.toPrecision(6)));
    return `${table.name} has ${low} to ${high}`;
  });
  const typed = `${titleOf(view.unit)} = ${view.typed.trim()}`;
  return `${typed} is outside the tables: ${spans.join(", ")}.`;
}

function change(changes) {
  view = { ...view, ...changes };
  saveView(view);
  show();
}

// The zoom means something else on another axis, and the typed number in another unit.
function choose(name, keys) {
  const chosen = tablesWith(name, keys);
  const isSameAxis = sharedAxis(chosen) === sharedAxis(view.chosen);
  const hasSameFirst = chosen[0] === view.chosen[0] || sharedAxis(chosen) === "offset";
  const unit = unitFor(name, view.unit);
  const typed = unit === view.unit ? view.typed : "";
  change({ name, chosen, unit, typed, span: isSameAxis && hasSameFirst ? view.span : null });
}

function goTo(table, row) {
  const own = table.argument === "l_over_lambda" ? table.argument : "L";
  const unit = table.columnIn(view.unit) ? view.unit : own;
  change({ unit, typed: allDigits(table.cell(row, table.columnIn(unit))) });
}

function step(rows) {
  const [found] = foundRows(view);
  if (found) {
    goTo(found.table, Math.max(0, Math.min(found.row + rows, found.table.rows.length - 1)));
  }
}

function zoomTo(span) {
  change({ span: isTooNarrow(view, span) ? view.span : shownSpan({ ...view, span }) });
}

// Zooms about the current row, if that is in the picture.
function zoom(factor) {
  const [scaled, back] = isLogarithmic(view) ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = shownSpan(view).map(scaled);
  const current = scaled(cursorPlace(view));
  const centre = current >= low && current <= high ? current : (low + high) / 2;
  zoomTo([low, high].map((end) => back(centre + (end - centre) * factor)));
}

function buildControls() {
  byId("release").textContent = about.release;
  byId("function").append(...functionNames().map((name) => new Option(name, name)));
  for (const table of tables) {
    const box = Object.assign(element("input", ""), { type: "checkbox" });
    box.id = `table-${table.index}`;
    byId("tables").append(element("label", "choice", box, element("span", "")));
  }
}

function listen() {
  const ticked = () => tables.filter((t) => byId(`table-${t.index}`).checked).map((t) => t.key);
  const on = (id, event, act) => byId(id).addEventListener(event, act);
  on("function", "change", (event) => choose(event.target.value, ticked()));
  on("tables", "change", () => (ticked().length ? choose(view.name, ticked()) : show()));
  on("unit", "change", (event) => change({ unit: event.target.value }));
  on("argument", "input", (event) => change({ typed: event.target.value }));
  on("argument", "keydown", (event) => {
    const rows = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (rows) {
      event.preventDefault();
      step(rows);
    }
  });
  on("digits", "input", ({ target }) => {
    const digits = Math.floor(target.valueAsNumber);
    if (digits >= 1) {
      change({ digits });
    }
  });

  on("previous", "click", () => step(-1));
  on("next", "click", () => step(1));
  on("earlier", "click", () => step(-LISTED_ROWS));
  on("later", "click", () => step(LISTED_ROWS));
  on("zoom-in", "click", () => zoom(0.5));
  on("zoom-out", "click", () => zoom(2));
  on("zoom-all", "click", () => change({ span: null }));
  DARK_MODE.addEventListener("change", show);
  addEventListener("hashchange", () => {
    view = readView();
    show();
  });
}

async function startCurves() {
  byId("curves").replaceChildren();
  await show();
  byId("curves").on("plotly_click", ({ points: [point] }) => {
    const table = tables[Number(point.data.name)];
    goTo(table, table.nearestRow(table.columnFor(sharedAxis(view.chosen)), point.x));
  });
  byId("curves").on("plotly_relayout", (moved) => {
    const ends = [moved["xaxis.range[0]"], moved["xaxis.range[1]"]];
    if (ends[0] < ends[1]) {
      zoomTo(isLogarithmic(view) ? ends.map((power) => 10 ** power) : ends);
    }
  });
}

buildControls();
listen();
show();
byId("curves").append(sketch(view));
addEventListener("DOMContentLoaded", startCurves);
