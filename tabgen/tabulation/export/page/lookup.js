// Finds the rows that answer what was typed.

import { typedNumber } from "./digits.js";
import { tables } from "./tables.js";

// Before anything is typed, each table shows the row this far through it.
const FIRST_PLACE = 0.37;

// An argument has one answer, from any table that has the function. An offset has one for each
// ticked long antenna. There is none for what is no number, or lies outside every table.
export function foundRows(view) {
  if (view.typed.trim() === "") {
    const rowOf = (table) => Math.floor(table.rows.length * FIRST_PLACE);
    return view.chosen.map((table) => ({ table, row: rowOf(table), distance: 0 }));
  }

  const target = typedNumber(view.typed);
  const found = searchedTables(view).flatMap((table) => {
    const column = table.columnIn(view.unit);
    const row = table.nearestRow(column, target);
    if (row === undefined) {
      return [];
    }
    return [{ table, row, distance: Math.abs(table.numbers(column)[row] - target) }];
  });
  // The sort is stable, so a ticked table wins a tie.
  return view.unit === "offset" ? found : found.sort((a, b) => a.distance - b.distance).slice(0, 1);
}

// The ticked ones come first.
export function searchedTables(view) {
  const isAble = (table) => table.function(view.name) && table.columnIn(view.unit);
  const ticked = view.chosen.filter(isAble);
  const others = tables.filter((table) => isAble(table) && !ticked.includes(table));
  return view.unit === "offset" && ticked.length ? ticked : [...ticked, ...others];
}
