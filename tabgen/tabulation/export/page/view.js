// What the reader has chosen. It is kept in the page's address.

import { typedNumber } from "./digits.js";
import { functionNames, sharedAxis, tables } from "./tables.js";

const USUAL_TABLES = ["n04", "n06", "n08"];
const USUAL_DIGITS = 10;

export function readView() {
  const given = new URLSearchParams(location.hash.slice(1));
  const names = functionNames();
  const name = [given.get("function"), "G0", names[0]].find((each) => names.includes(each));
  const span = ["from", "to"].map((end) => typedNumber(given.get(end) ?? ""));
  return {
    name,
    chosen: tablesWith(name, given.getAll("table")),
    typed: given.get("at") ?? "",
    digits: Math.max(1, Number.parseInt(given.get("digits"), 10) || USUAL_DIGITS),
    span: span[0] < span[1] ? span : null,
  };
}

export function saveView(view) {
  const saved = new URLSearchParams({ function: view.name });
  for (const table of view.chosen) {
    saved.append("table", table.key);
  }
  saved.set("at", view.typed);
  saved.set("digits", view.digits);
  if (view.span) {
    saved.set("from", view.span[0]);
    saved.set("to", view.span[1]);
  }
  history.replaceState(null, "", `#${saved}`);
}

// The wanted tables that have the function, or else some that do.
export function tablesWith(name, keys) {
  const able = tables.filter((table) => table.function(name));
  const choices = [keys, USUAL_TABLES].map((some) => able.filter((t) => some.includes(t.key)));
  return choices.find((choice) => choice.length) ?? [able[0]];
}

// The row of a table that is nearest to what was typed, and whether it is that very place.
export function currentRow(view, table) {
  const axis = sharedAxis(view.chosen);
  let column = table.columnFor(axis);
  let target = typedNumber(view.typed);
  if (Number.isNaN(target)) {
    return { row: Math.floor(table.rows.length * 0.37), column, isExact: true };
  }

  if (axis === "offset" && target > 1) {
    // A whole l/λ was typed, and its offset is meant in every table.
    target = Number((target % 1).toFixed(12));
  } else if (view.chosen.length === 1 && table.isOnePeriod && target >= 0 && target <= 1) {
    column = "offset";
  }
  const row = table.nearestRow(column, target);
  return { row, column, isExact: table.numbers(column)[row] === target };
}
