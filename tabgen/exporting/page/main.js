// Joins the controls to the view.

import { readAddress, writeAddress } from "./address.js";
import {
  cursorPlace,
  drawCurves,
  isHalfTyped,
  isLogarithmic,
  isTooNarrow,
  rowAt,
  shownSpan,
  spanAboutCursor,
} from "./curves.js";
import { parseExact } from "./exact.js";
import { DARK_MODE } from "./lines.js";
import { coveredSpans, currentRow, foundRows, rowBeside } from "./lookup.js";
import { element, LISTED_ROWS, rowCard, rowList } from "./rows.js";
import { sketch } from "./sketch.js";
import { about, functionNames, tables } from "./tables.js";

const UNIT_NAMES = { l_over_lambda: "l/λ", L: "radians", offset: "offset" };
const DIRECTIONS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };
// Plotly zooms from this distance on.
const LEAST_DRAG_PX = 8;
const byId = (id) => document.getElementById(id);
let view = readAddress();

function show() {
  byId("function").value = view.name;
  byId("formula").textContent = view.function.formula;
  for (const table of tables) {
    const box = byId(`table-${table.index}`);
    box.checked = view.ticked.includes(table.key);
    box.parentElement.hidden = !table.function(view.name);
  }

  const found = foundRows(view);
  byId("unit").replaceChildren(...view.units.map((unit) => new Option(UNIT_NAMES[unit], unit)));
  byId("unit").value = view.unit;
  byId("argument").value = view.typed;
  byId("argument").setAttribute("aria-invalid", !found.length);
  const cards = found.map((row) => rowCard(view, row));
  refill(byId("nearest"), found.length ? cards : [element("p", "problem", problem())]);

  byId("digits").max = mostDigits();
  byId("digits").value = Math.min(view.digits, mostDigits());
  refill(
    byId("lists"),
    found.map((row) => rowList(view, row)),
  );
  return window.Plotly ? drawCurves(view, byId("curves")) : null;
}

function mostDigits() {
  const shown = foundRows(view).map((row) => row.table);
  return Math.max(...(shown.length ? shown : view.chosen).map((table) => table.digits));
}

// Replaces the content, and gives the focus to the control that takes the place of its holder.
function refill(box, content) {
  const controls = () => [...box.querySelectorAll("button, .list")];
  const hadFocus = box.contains(document.activeElement);
  const place = Math.max(controls().indexOf(document.activeElement), 0);
  box.replaceChildren(...content);
  if (hadFocus) {
    (controls()[place] ?? box).focus({ preventScroll: true });
  }
}

// Says why no row was found.
function problem() {
  if (!parseExact(view.typed)) {
    return "Type a number such as 4.37, 1e-5 or 1/3.";
  }
  const spans = coveredSpans(view).map(([low, high]) => `${low} to ${high}`);
  return `${view.typedAsEquation} is outside the tables, which cover ${spans.join(" and ")}.`;
}

function change(next) {
  view = next;
  writeAddress(view);
  show();
}

// Goes to another row, and the zoom follows it.
function move(next) {
  const span = spanAboutCursor(next);
  change(span ? next.with({ zoom: { axis: next.axis, span } }) : next);
}

// The cards above a button may change their height, but the button must stay under the finger.
function keepingInPlace(button, act) {
  const top = button.getBoundingClientRect().top;
  act();
  scrollBy(0, button.getBoundingClientRect().top - top);
}

// The last ticked table stays ticked.
function tick() {
  const ticked = tables.filter((t) => byId(`table-${t.index}`).checked).map((t) => t.key);
  const next = view.with({ ticked });
  change(next.chosen.length ? next : view);
}

function step(direction, count = 1) {
  let row = currentRow(view);
  if (row) {
    // From between two rows, the first step goes to the nearest one if that lies ahead.
    for (let done = row.side === direction ? 1 : 0; done < count; done++) {
      row = rowBeside(view, row, direction);
    }
    move(view.withRow({ table: row.table, index: row.index }));
  }
}

// Left and right step wherever they have no other use. Up and down otherwise scroll the page, so
// they step only at the curves and at the lookup.
function stepByKey(event) {
  const { key, target } = event;
  const isPlain = !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey);
  const isFree =
    key === "ArrowUp" || key === "ArrowDown"
      ? target.closest(".stepping") && !target.closest("select")
      : !target.closest("select, #argument, #digits, .list");
  if (DIRECTIONS[key] && isPlain && isFree) {
    event.preventDefault();
    step(DIRECTIONS[key]);
  }
}

function zoomTo(span) {
  const zoomed = (ends) => view.with({ zoom: { axis: view.axis, span: ends } });
  change(isTooNarrow(view, span) ? view : zoomed(shownSpan(zoomed(span))));
}

// Zooms about the current row, if that is in the picture.
function zoomBy(factor) {
  const [scaled, back] = isLogarithmic(view) ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = shownSpan(view).map(scaled);
  const current = scaled(cursorPlace(view));
  const centre = current >= low && current <= high ? current : (low + high) / 2;
  zoomTo([low, high].map((end) => back(centre + (end - centre) * factor)));
}

// Plotly cancels the press, which would leave the focus and the keys with the last control.
function pressCurves(press) {
  byId("curves").focus({ preventScroll: true });
  const release = ({ clientX, clientY }) => {
    const isClick = Math.hypot(clientX - press.clientX, clientY - press.clientY) < LEAST_DRAG_PX;
    const row = isClick && press.button === 0 && rowAt(view, byId("curves"), press);
    if (row) {
      pick(row);
    }
  };
  addEventListener("mouseup", release, { once: true });
}

function pick(row) {
  change(view.withRow(row));
  // On a phone the cards are below the curves.
  const place = foundRows(view).findIndex(({ table }) => table === row.table);
  byId("nearest").children[place].scrollIntoView({ block: "nearest" });
}

function buildControls() {
  byId("release").textContent = about.release;
  byId("function").append(...functionNames().map((name) => new Option(name, name)));
  for (const table of tables) {
    const box = Object.assign(element("input", ""), { type: "checkbox" });
    box.id = `table-${table.index}`;
    byId("tables").append(element("label", "choice", box, table.key));
  }
  byId("curves").tabIndex = 0;
  byId("nearest").tabIndex = -1;
}

function listen() {
  const on = (id, event, act) => byId(id).addEventListener(event, act, { capture: true });
  on("function", "change", ({ target }) => change(view.withFunction(target.value)));
  on("tables", "change", tick);
  on("unit", "change", ({ target }) => change(view.withUnit(target.value)));
  on("argument", "input", ({ target }) => {
    const next = view.with({ typed: target.value, row: null });
    (isHalfTyped(next) ? change : move)(next);
  });
  on("argument", "keydown", ({ key }) => key === "Enter" && move(view));
  on("digits", "input", ({ target }) => {
    if (target.value) {
      const digits = Math.max(Math.floor(target.valueAsNumber), 1);
      change(view.with({ digits: Math.min(digits, mostDigits()) }));
    }
  });
  // A box that is left empty gets its number back.
  on("digits", "blur", ({ target }) => {
    target.value = Math.min(view.digits, mostDigits());
  });

  on("previous", "click", () => step(-1));
  on("next", "click", () => step(1));
  on("earlier", "click", ({ target }) => keepingInPlace(target, () => step(-1, LISTED_ROWS)));
  on("later", "click", ({ target }) => keepingInPlace(target, () => step(1, LISTED_ROWS)));
  on("zoom-in", "click", () => zoomBy(0.5));
  on("zoom-out", "click", () => zoomBy(2));
  on("zoom-all", "click", () => change(view.with({ zoom: null })));
  document.addEventListener("keydown", stepByKey);

  on("curves", "mousedown", pressCurves);
  // Plotly would zoom on a swipe. Hidden from it, a swipe scrolls, and a tap arrives as a click.
  on("curves", "touchstart", (event) => event.stopPropagation());

  DARK_MODE.addEventListener("change", show);
  addEventListener("hashchange", () => {
    view = readAddress();
    show();
  });
}

async function startCurves() {
  byId("curves").replaceChildren();
  await show();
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
