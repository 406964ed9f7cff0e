// The nearest row with all its digits, and the list of rows around it.

import { colourOf } from "./curves.js";
import { allDigits, shortened } from "./digits.js";
import { titleOf } from "./tables.js";
import { currentRow } from "./view.js";

export const LISTED_ROWS = 15;

// Text goes in as text, so that no table's name can be taken for markup.
export function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

export function swatch(index) {
  const mark = element("span", "swatch");
  mark.style.background = colourOf(index);
  return mark;
}

async function copy(button, digits) {
  // Where the clipboard is closed to the page, the digits are left selected for Ctrl-C.
  getSelection().selectAllChildren(digits);
  try {
    await navigator.clipboard.writeText(digits.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
}

function valueLine(table, row, column) {
  const cell = table.cell(row, column);
  const line = element("div", "value", element("span", "name", titleOf(column)));
  if (!cell) {
    line.append(element("span", "pole", "infinite: this row is on a pole"));
    return line;
  }

  const digits = element("code", "digits", allDigits(cell));
  digits.dataset.column = column;
  const button = element("button", "", "Copy");
  button.type = "button";
  button.setAttribute("aria-label", `Copy ${titleOf(column)} of ${table.name}`);
  button.addEventListener("click", () => copy(button, digits));
  line.append(digits, button);
  return line;
}

export function nearestCard(view, table, index) {
  const { row, isExact } = currentRow(view, table);
  const place = `${titleOf(table.argument)} = ${table.cell(row, table.argument)}`;
  const words = isExact ? `the row at ${place}` : `the nearest row is at ${place}`;
  const title = element("h3", "", swatch(index), `${table.name}: ${words}`);
  const { parts } = table.function(view.name);
  return element("article", "card", title, ...parts.map((part) => valueLine(table, row, part)));
}

export function rowList(view, table) {
  const { row: current } = currentRow(view, table);
  const { parts } = table.function(view.name);
  const digits = Math.min(view.digits, table.digits);
  const first = Math.max(
    0,
    Math.min(current - (LISTED_ROWS >> 1), table.rows.length - LISTED_ROWS),
  );

  const body = element("tbody", "");
  for (let row = first; row < Math.min(first + LISTED_ROWS, table.rows.length); row++) {
    const values = parts.map((part) => table.cell(row, part));
    const texts = values.map((cell) => (cell ? shortened(cell, digits) : "pole"));
    const cells = [table.cell(row, table.argument), ...texts].map((x) => element("td", "", x));
    body.append(element("tr", row === current ? "current" : "", ...cells));
  }

  const titles = [table.argument, ...parts].map((column) => element("th", "", titleOf(column)));
  const head = element("thead", "", element("tr", "", ...titles));
  const caption = element("caption", "", `${table.name}, to ${digits} digits`);
  const list = element("div", "list", element("table", "", caption, head, body));
  // It may scroll sideways, which a keyboard can do only if it takes the focus.
  list.tabIndex = 0;
  return list;
}
