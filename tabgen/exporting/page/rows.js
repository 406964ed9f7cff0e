// A row with all its digits, and the list of rows around it.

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

async function copy(button, digits) {
  for (const other of document.querySelectorAll(".value button")) {
    other.textContent = "Copy";
  }
  // Where the clipboard is closed to the page, the digits are left selected for Ctrl-C.
  getSelection().selectAllChildren(digits);
  try {
    await navigator.clipboard.writeText(digits.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
}

function valueLine(view, { table, index }, column) {
  const [cell, title] = [table.cell(index, column), titleOf(column, view.function)];
  const line = element("div", "value", element("span", "name", title));
  if (!cell) {
    line.append(element("span", "pole", "infinite: this row is on a pole"));
    return line;
  }

  const digits = element("code", "digits", allDigits(cell));
  digits.dataset.column = column;
  const button = element("button", "", "Copy");
  button.type = "button";
  button.setAttribute("aria-label", `Copy ${title} of ${table.name}`);
  button.addEventListener("click", () => copy(button, digits));
  line.append(digits, button);
  return line;
}

export function rowCard(view, row) {
  const { table, index, isOnlyNear } = row;
  const exact = table.exactness ? ` (exactly ${table.cell(index, "exact")})` : "";
  const argument = table.cell(index, table.argument);
  const place = `${titleOf(table.unit, view.function)} = ${argument}${exact}`;
  const words = isOnlyNear ? `the nearest row is at ${place}` : `the row at ${place}`;
  const title = element("h3", "", `${table.name}: ${words}`);
  const values = view.function.parts.map((part) => valueLine(view, row, part));
  const above = [title, ...(isOnlyNear ? [noSuchRow(view)] : []), ...otherUnits(view, row)];
  return element("article", "card", ...above, ...values, ...notes(view, table));
}

function noSuchRow(view) {
  const words = `There is no row at ${view.typedAsEquation}. These are not its values.`;
  return element("p", "no-such-row", words);
}

// An antenna's length in the other unit, and its period.
function otherUnits(view, { table, index }) {
  const unit = table.unit === "L" ? "l_over_lambda" : "L";
  const place = table.placeText(index, unit);
  const facts = [];
  if (place && (view.function.isOfLength || unit === "L")) {
    facts.push(`${titleOf(unit, view.function)} ≈ ${place}${unit === "L" ? " radians" : ""}`);
  }
  if (table.columns.includes("n")) {
    facts.push(`n = ${table.cell(index, "n")}`, `offset = ${table.cell(index, "offset")}`);
  }
  return facts.length ? [element("p", "hint", facts.join(", "))] : [];
}

function notes(view, table) {
  const resaved = "A spreadsheet has saved this table, and may have rounded its numbers.";
  const undrawn = `${table.key} is not drawn. Tick it above to see its curve.`;
  const sentences = [
    !view.chosen.includes(table) && undrawn,
    table.exactness,
    table.isResaved && resaved,
  ];
  return sentences.filter(Boolean).map((sentence) => element("p", "hint", sentence));
}

export function rowList(view, { table, index: current }) {
  // Where one period ends and the next begins, only n tells the two rows apart.
  const period = table.columns.includes("n") && !table.isOnePeriod ? ["n"] : [];
  const places = [table.argument, ...(table.exactness ? ["exact"] : []), ...period];
  const { parts } = view.function;
  const digits = Math.min(view.digits, table.digits);
  const first = Math.max(
    0,
    Math.min(current - (LISTED_ROWS >> 1), table.rows.length - LISTED_ROWS),
  );

  const body = element("tbody", "");
  for (let index = first; index < Math.min(first + LISTED_ROWS, table.rows.length); index++) {
    const values = parts.map((part) => table.cell(index, part));
    const texts = values.map((cell) => (cell ? shortened(cell, digits) : "pole"));
    const placeTexts = places.map((column) => table.cell(index, column));
    const cells = [...placeTexts, ...texts].map((text) => element("td", "", text));
    body.append(element("tr", index === current ? "current" : "", ...cells));
  }

  const titles = [...places, ...parts].map((column) =>
    element("th", "", titleOf(column, view.function)),
  );
  const head = element("thead", "", element("tr", "", ...titles));
  const count = digits === 1 ? "1 digit" : `${digits} digits`;
  const caption = element("caption", "", `${table.name}, to ${count}`);
  const list = element("div", "list", element("table", "", caption, head, body));
  // It may scroll sideways, which a keyboard can do only if it takes the focus.
  list.tabIndex = 0;
  return list;
}
