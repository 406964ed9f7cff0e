// The nearest row with all its digits, and the list of rows around it.

import { colourOf } from "./curves.js";
import { allDigits, shortened } from "./digits.js";
import { titleOf } from "./tables.js";

export const LISTED_ROWS = 15;

// Text goes in as text, so that no table's name can be taken for markup.
export function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

export function swatch(table) {
  const mark = element("span", "swatch");
  mark.style.background = colourOf(table);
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

export function nearestCard(view, { table, row, distance }) {
  const exact = table.exactness ? ` (exactly ${table.cell(row, "exact")})` : "";
  const place = `${titleOf(table.argument)} = ${table.cell(row, table.argument)}${exact}`;
  const words = distance === 0 ? `the row at ${place}` : `the nearest row is at ${place}`;
  const title = element("h3", "", swatch(table), `${table.name}: ${words}`);
  const { parts } = table.function(view.name);
  const values = parts.map((part) => valueLine(table, row, part));
  return element("article", "card", title, ...values, ...notes(table));
}

function notes(table) {
  const resaved = "A spreadsheet has saved this table, and may have rounded its numbers.";
  const sentences = [table.exactness, table.isResaved && resaved].filter(Boolean);
  return sentences.map((sentence) => element("p", "hint", sentence));
}

export function rowList(view, { table, row: current }) {
  const places = table.exactness ? [table.argument, "exact"] : [table.argument];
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
    const placeTexts = places.map((column) => table.cell(row, column));
    const cells = [...placeTexts, ...texts].map((text) => element("td", "", text));
    body.append(element("tr", row === current ? "current" : "", ...cells));
  }

  const titles = [...places, ...parts].map((column) => element("th", "", titleOf(column)));
  const head = element("thead", "", element("tr", "", ...titles));
  const caption = element("caption", "", `${table.name}, to ${digits} digits`);
  const list = element("div", "list", element("table", "", caption, head, body));
  // It may scroll sideways, which a keyboard can do only if it takes the focus.
  list.tabIndex = 0;
  return list;
}
