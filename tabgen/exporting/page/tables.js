// The tables that the page holds. Each is parsed when it is first needed.
// A row is known by its table and its index, which counts in the order of the arguments.

import { shortened } from "./digits.js";
import { parseExact, TWO_PI } from "./exact.js";

const TITLES = { l_over_lambda: "l/λ", offset: "l/λ − n", exact: "Exact" };
// An argument that is converted to another unit is shown with at least this many digits.
const CONVERTED_DIGITS = 6;

export const about = JSON.parse(document.getElementById("about").textContent);

// A unit is "l_over_lambda", "L" for radians, or "offset".
class Table {
  #rows = null;
  #numbers = new Map();

  constructor(description, index) {
    Object.assign(this, description);
    this.index = index;
    this.argument = this.columns[0];
    this.unit = this.argument === "l_over_lambda" ? this.argument : "L";
    // Two files may have one name, and the address must tell them apart.
    const isFirst = about.tables.findIndex((each) => each.name === this.name) === index;
    this.key = isFirst ? this.name : `${this.name} (${index + 1})`;
  }

  get rows() {
    if (!this.#rows) {
      const lines = document.getElementById(`rows-${this.index}`).textContent.trim().split("\n");
      const exact = (cells) => parseExact(this.#argumentIn(cells));
      this.#rows = lines.map((line) => line.split(","));
      this.#rows.sort((a, b) => Number(a[0]) - Number(b[0]) || exact(a).compare(exact(b)));
    }
    return this.#rows;
  }

  function(name) {
    return this.functions.find((each) => each.name === name);
  }

  // Empty at a pole.
  cell(index, column) {
    return this.rows[index][this.columns.indexOf(column)];
  }

  // For drawing only; NaN at a pole.
  numbers(column) {
    if (!this.#numbers.has(column)) {
      const place = this.columns.indexOf(column);
      const numbers = this.rows.map((cells) => Number.parseFloat(cells[place]));
      this.#numbers.set(column, numbers);
    }
    return this.#numbers.get(column);
  }

  // The arguments in this unit, for drawing only.
  places(unit) {
    if (unit === "offset" || unit === this.unit) {
      return this.numbers(unit === "offset" ? unit : this.argument);
    }
    const factor = unit === "L" ? 2 * Math.PI : 1 / (2 * Math.PI);
    return this.numbers(this.argument).map((place) => place * factor);
  }

  get isOnePeriod() {
    return this.columns.includes("n") && this.cell(0, "n") === this.cell(this.rows.length - 1, "n");
  }

  // Whether an argument in this unit can be looked up here.
  has(unit) {
    return unit === "offset" ? this.isOnePeriod : unit === "L" || unit === this.unit;
  }

  // A row's argument as a ratio, in a unit that the table has.
  exactPlace(index, unit) {
    if (unit === "offset") {
      return parseExact(this.cell(index, unit));
    }
    const own = parseExact(this.#argumentIn(this.rows[index]));
    return unit === this.unit ? own : own.times(TWO_PI);
  }

  // A row's argument as text. In another unit it is rounded, but differs from its neighbours'.
  placeText(index, unit) {
    if (unit === "offset") {
      return this.isOnePeriod ? this.cell(index, unit) : "";
    }
    if (unit === this.unit) {
      return this.#argumentIn(this.rows[index]);
    }
    const places = this.places(unit);
    const neighbours = [places[index - 1], places[index + 1]].filter((x) => x !== places[index]);
    const text = (place, digits) => place?.toExponential(digits - 1);
    const isShared = (n) => neighbours.some((x) => text(x, n) === text(places[index], n));
    let digits = CONVERTED_DIGITS;
    while (digits < 15 && isShared(digits)) {
      digits += 1;
    }
    const size = Math.abs(places[index]);
    const isZero = this.exactPlace(index, this.unit).numerator === 0n;
    // An argument beyond the range of doubles is not converted.
    const isConverted = isZero || (size > 1e-300 && size < Infinity);
    return isConverted ? shortened(text(places[index], digits), digits) : "";
  }

  // The index of the first row at or above the target, or else the number of rows.
  firstFrom(target, unit) {
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const isBelow = this.exactPlace(middle, unit).compare(target) < 0;
      [low, high] = isBelow ? [middle + 1, high] : [low, middle];
    }
    return low;
  }

  // A test vector is found by its decimal, and a grid of ratios by the ratio.
  #argumentIn(cells) {
    return cells[this.exactness && !this.isVectors ? this.columns.indexOf("exact") : 0];
  }
}

export const tables = about.tables.map((description, index) => new Table(description, index));

export function functionNames() {
  return [...new Set(tables.flatMap((table) => table.functions.map((each) => each.name)))];
}

export function tablesOf(name) {
  return tables.filter((table) => table.function(name));
}

// The heading of a column or a unit. Radians are L for an antenna's function, and else x.
export function titleOf(column, { isOfLength }) {
  if (column === "L" || column === "x") {
    return isOfLength ? "L" : "x";
  }
  const [, name, part] = /^(.*?)(?:_(re|im))?$/.exec(column);
  return TITLES[column] ?? (part ? `${part === "re" ? "Re" : "Im"} ${name}` : name);
}
