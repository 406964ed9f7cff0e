// Joins the controls to the view.

import { drawCurves, isLogarithmic, shownSpan } from "./curves.js";
import { allDigits, typedNumber } from "./digits.js";
import { element, LISTED_ROWS, nearestCard, rowList, swatch } from "./rows.js";
import { about, functionNames, sharedAxis, tables, titleOf } from "./tables.js";
import { currentRow, readView, saveView, tablesWith } from "./view.js";

const byId = (id) => document.getElementById(id);
let view = readView();

function show() {
  const shown = view.chosen[0].function(view.name);
  byId("function").value = view.name;
  byId("formula").textContent = shown.formula;
  for (const table of tables) {
    const box = byId(`table-${table.index}`);
    const index = view.chosen.indexOf(table);
    box.checked = index >= 0;
    box.parentElement.hidden = !table.function(view.name);
    box.nextElementSibling.replaceChildren(...(index >= 0 ? [swatch(index)] : []), table.key);
  }

  const isNumber = view.typed.trim() === "" || !Number.isNaN(typedNumber(view.typed));
  byId("axis").textContent = titleOf(sharedAxis(view.chosen));
  byId("argument").value = view.typed;
  byId("argument").setAttribute("aria-invalid", !isNumber);
  const cards = isNumber
    ? view.chosen.map((table, index) => nearestCard(view, table, index))
    : [element("p", "problem", "Type a number such as 0.37, 1e-5 or 1/3.")];
  byId("nearest").replaceChildren(...cards);

  if (document.activeElement !== byId("digits")) {
    byId("digits").value = view.digits;
  }
  byId("digits").max = Math.max(...view.chosen.map((table) => table.digits));
  byId("lists").replaceChildren(...view.chosen.map((table) => rowList(view, table)));
  return window.Plotly ? drawCurves(view, byId("curves")) : null;
}

function change(changes) {
  view = { ...view, ...changes };
  saveView(view);
  show();
}

// The place and the zoom mean something else on another axis.
function choose(name, keys) {
  const chosen = tablesWith(name, keys);
  const isSameAxis = sharedAxis(chosen) === sharedAxis(view.chosen);
  const hasSameFirst = chosen[0] === view.chosen[0] || sharedAxis(chosen) === "offset";
  change({ name, chosen, span: isSameAxis && hasSameFirst ? view.span : null });
}

function step(rows) {
  const [table] = view.chosen;
  const { row, column } = currentRow(view, table);
  const next = Math.max(0, Math.min(row + rows, table.rows.length - 1));
  change({ typed: allDigits(table.cell(next, column)) });
}

// About the current row, if that is in the picture.
function zoom(factor) {
  const [table] = view.chosen;
  const [scaled, back] = isLogarithmic(view) ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = shownSpan(view).map(scaled);
  const places = table.numbers(table.columnFor(sharedAxis(view.chosen)));
  const current = scaled(places[currentRow(view, table).row]);
  const centre = current >= low && current <= high ? current : (low + high) / 2;
  change({ span: [low, high].map((end) => back(centre + (end - centre) * factor)) });
}

function buildControls() {
  byId("release").textContent = about.release;
  byId("function").append(...functionNames().map((name) => new Option(name)));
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
  addEventListener("hashchange", () => {
    view = readView();
    show();
  });
}

async function startCurves() {
  await show();
  byId("curves").on("plotly_click", ({ points }) => change({ typed: String(points[0].x) }));
  byId("curves").on("plotly_relayout", (moved) => {
    const ends = [moved["xaxis.range[0]"], moved["xaxis.range[1]"]];
    if (ends[0] < ends[1]) {
      change({ span: isLogarithmic(view) ? ends.map((power) => 10 ** power) : ends });
    }
  });
}

buildControls();
listen();
show();
addEventListener("DOMContentLoaded", startCurves);
