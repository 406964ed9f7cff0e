// Finds the rows that the view stands on, and the rows beside them.

import { parseExact } from "./exact.js";
import { tablesOf } from "./tables.js";

// Before anything is typed, each table shows the row this far through it.
const FIRST_PLACE = 0.37;

// An argument has one answer, from any table that has the function. An offset has one for each
// ticked long antenna. There is none for what is no number, or lies outside every table.
export function foundRows(view) {
  const picked = view.pickedRow;
  if (picked) {
    const others = view.unit === "offset" ? nearestRows(view) : [];
    const rows = [picked, ...others.filter((row) => row.table !== picked.table)];
    return rows.sort((a, b) => a.table.index - b.table.index);
  }
  if (view.typed.trim() === "") {
    const indexIn = (table) => Math.floor(table.rows.length * FIRST_PLACE);
    return view.chosen.map((table) => ({ table, index: indexIn(table) }));
  }
  const rows = nearestRows(view);
  return view.unit === "offset" ? rows : closest(rows);
}

// The row from which the arrow keys step.
export function currentRow(view) {
  return view.pickedRow ?? foundRows(view)[0];
}

// The ticked ones come first.
function searchedTables(view, unit = view.unit) {
  const able = tablesOf(view.name).filter((table) => table.has(unit));
  const ticked = able.filter((table) => view.ticked.includes(table.key));
  const others = able.filter((table) => !ticked.includes(table));
  return unit === "offset" && ticked.length ? ticked : [...ticked, ...others];
}

// The stretches of the argument that the tables cover, in order, each as the texts of its two ends.
export function coveredSpans(view) {
  const endOf = (table, index) => ({
    place: table.exactPlace(index, view.unit),
    text: table.placeText(index, view.unit),
  });
  const spans = searchedTables(view)
    .map((table) => [endOf(table, 0), endOf(table, table.rows.length - 1)])
    .sort(([a], [b]) => a.place.compare(b.place));
  const joined = [];
  for (const [low, high] of spans) {
    const last = joined.at(-1);
    if (!last || low.place.compare(last[1].place) > 0) {
      joined.push([low, high]);
    } else if (high.place.compare(last[1].place) > 0) {
      last[1] = high;
    }
  }
  return joined.map((ends) => ends.map((end) => end.text));
}

// The row of the next argument (direction 1) or the previous one (−1). Where two periods or two
// tables meet, both have a row for one argument, and the second is passed over.
export function rowBeside(view, row, direction) {
  const next = adjacentRow(view, row, direction);
  const [from, to] = [row, next].map(({ table, index }) => table.exactPlace(index, table.unit));
  const isRepeated = next !== row && !row.table.isVectors && from.compare(to) === 0;
  return isRepeated ? rowBeside(view, next, direction) : next;
}

// At its end, a table hands over to the one that goes on from there, as n04 does to n05. An offset
// stays within its table.
function adjacentRow(view, row, direction) {
  const { table, index } = row;
  if (table.rows[index + direction]) {
    return { table, index: index + direction };
  }
  if (view.unit === "offset" || table.isVectors) {
    return row;
  }
  const end = table.exactPlace(index, table.unit);
  const goesOn = (other) => {
    const farEnd = other.exactPlace(direction > 0 ? other.rows.length - 1 : 0, table.unit);
    return other.unit === table.unit && !other.isVectors && farEnd.compare(end) === direction;
  };
  const entrances = searchedTables(view, table.unit)
    .filter(goesOn)
    .map((other) => rowsAround(other, end, table.unit).at(direction > 0 ? -1 : 0));
  return closest(entrances)[0] ?? row;
}

function nearestRows(view) {
  const target = parseExact(view.typed);
  const nearestIn = (table) => {
    const around = rowsAround(table, target, view.unit);
    return around.length === 2 || !around[0].isOnlyNear ? closest(around) : [];
  };
  return target ? searchedTables(view).flatMap(nearestIn) : [];
}

// The row at the target, or else those on either side of it, as far as the table has them.
// `side` is −1 for a row below the target, and 1 for one above it.
function rowsAround(table, target, unit) {
  const above = table.firstFrom(target, unit);
  const rows = [above - 1, above]
    .filter((index) => table.rows[index])
    .map((index) => {
      const place = table.exactPlace(index, unit);
      const side = place.compare(target);
      return { table, index, distance: place.distanceTo(target), side, isOnlyNear: side !== 0 };
    });
  return rows.at(-1).isOnlyNear ? rows : rows.slice(-1);
}

// A list of at most one row. The sort is stable, so a ticked table wins a tie.
function closest(rows) {
  return [...rows].sort((a, b) => a.distance.compare(b.distance)).slice(0, 1);
}
