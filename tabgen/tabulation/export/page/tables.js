// The tables that the page holds. Each is parsed when it is first needed.

const TITLES = { l_over_lambda: "l/λ", L: "L", x: "x", offset: "l/λ − n", exact: "Exact" };

export const about = JSON.parse(document.getElementById("about").textContent);

class Table {
  #rows = null;
  #numbers = new Map();

  constructor(description, index) {
    Object.assign(this, description);
    this.index = index;
    // Two files may have one name, and the address must tell them apart.
    const isFirst = about.tables.findIndex((each) => each.name === this.name) === index;
    this.key = isFirst ? this.name : `${this.name} (${index + 1})`;
  }

  get rows() {
    if (!this.#rows) {
      const lines = document.getElementById(`rows-${this.index}`).textContent.trim().split("\n");
      this.#rows = lines.map((line) => line.split(","));
      this.#rows.sort((a, b) => Number(a[0]) - Number(b[0]));
    }
    return this.#rows;
  }

  function(name) {
    return this.functions.find((each) => each.name === name);
  }

  // Empty at a pole.
  cell(row, column) {
    return this.rows[row][this.columns.indexOf(column)];
  }

  // For drawing and searching only; NaN at a pole.
  numbers(column) {
    if (!this.#numbers.has(column)) {
      const index = this.columns.indexOf(column);
      const numbers = this.rows.map((row) => Number.parseFloat(row[index]));
      this.#numbers.set(column, numbers);
    }
    return this.#numbers.get(column);
  }

  get isOnePeriod() {
    return this.columns.includes("n") && new Set(this.numbers("n")).size === 1;
  }

  // The column to draw against, where the axis is one that all the chosen tables share.
  columnFor(axis) {
    return this.columns.includes(axis) ? axis : this.argument;
  }

  get isVectors() {
    return this.argument === "x";
  }

  // The column that has the argument in one of the lookup's units, if any has.
  columnIn(unit) {
    if (unit === "offset") {
      return this.isOnePeriod ? unit : undefined;
    }
    return [unit, unit === "L" && "x"].find((column) => this.columns.includes(column));
  }

  // Undefined for a target outside the table.
  nearestRow(column, target) {
    const places = this.numbers(column);
    const above = places.findIndex((place) => place >= target);
    if (above < 0 || target < places[0]) {
      return undefined;
    }
    return above > 0 && target - places[above - 1] <= places[above] - target ? above - 1 : above;
  }
}

export const tables = about.tables.map((description, index) => new Table(description, index));

export function functionNames() {
  return [...new Set(tables.flatMap((table) => table.functions.map((each) => each.name)))];
}

// Several periods lie over each other against the offset. Mixed units meet in radians.
export function sharedAxis(chosen) {
  if (chosen.length > 1 && chosen.every((table) => table.isOnePeriod)) {
    return "offset";
  }
  const isShared = chosen.every((table) => table.argument === chosen[0].argument);
  return isShared ? chosen[0].argument : "L";
}

export function titleOf(column) {
  const [, name, part] = /^(.*?)(?:_(re|im))?$/.exec(column);
  return TITLES[column] ?? (part ? `${part === "re" ? "Re" : "Im"} ${name}` : name);
}
