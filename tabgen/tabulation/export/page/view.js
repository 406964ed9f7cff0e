// What the reader has chosen. It is kept in the page's address.

import { typedNumber } from "./digits.js";
import { functionNames, tables } from "./tables.js";

const USUAL_TABLES = ["n04", "n06", "n08", "sici", "expint"];
const UNITS = ["l_over_lambda", "L", "offset"];
const USUAL_DIGITS = 10;

export function readView() {
  const given = new URLSearchParams(location.hash.slice(1));
  const names = functionNames();
  const name = [given.get("function"), "G0", names[0]].find((each) => names.includes(each));
  const span = ["from", "to"].map((end) => typedNumber(given.get(end) ?? ""));
  return {
    name,
    chosen: tablesWith(name, given.getAll("table")),
    unit: unitFor(name, given.get("unit")),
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
  saved.set("unit", view.unit);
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

// The units in which some table of this function can be looked up.
export function unitsOf(name) {
  return UNITS.filter((unit) => tables.some((t) => t.function(name) && t.columnIn(unit)));
}

export function unitFor(name, wanted) {
  return unitsOf(name).includes(wanted) ? wanted : unitsOf(name)[0];
}
