// All that the reader has chosen. Every control reads this one state, and none keeps its own.

import { tablesOf, titleOf } from "./tables.js";

const USUAL_TABLES = ["n04", "n06", "n08", "sici", "expint"];
const UNITS = ["l_over_lambda", "L", "offset"];

export class View {
  // The function's name, and the digits of the listed rows.
  name;
  digits = 10;
  // The keys of the ticked tables, some of which may lack this function.
  ticked = [];
  // The text in the box, and its unit.
  typed = "";
  unit;
  // The { table, index } that was clicked or stepped to. The box has its argument.
  row = null;
  // An { axis, span }, which applies while the curves have that axis.
  zoom = null;
  // The views that were left for a function of other tables, the latest first.
  earlier = [];

  constructor(fields) {
    Object.assign(this, fields);
  }

  // A view with these fields, and with the usual tables and unit where these do not suit.
  static completed(fields) {
    const view = new View(fields);
    const keys = tablesOf(view.name).map((table) => table.key);
    if (!view.chosen.length) {
      const usual = keys.filter((key) => USUAL_TABLES.includes(key));
      view.ticked = usual.length ? usual : [keys[0]];
    }
    return view.units.includes(view.unit) ? view : view.with({ unit: view.units[0] });
  }

  with(changes) {
    return new View({ ...this, ...changes });
  }

  // Functions of the same tables share their view. Any other finds its own as it was left, but an
  // antenna's length is carried from one of its functions to the next.
  withFunction(name) {
    const views = [this, ...this.earlier];
    const suits = (view) => view.with({ name }).#isComplete;
    const found = views.find((view) => view.name === name) ?? views.find(suits);
    const earlier = views.filter((view) => view !== found);
    if (found) {
      const next = found.with({ name, digits: this.digits, earlier });
      const { unit, typed } = this;
      const isOfLength = this.function.isOfLength && next.function.isOfLength;
      const isNew = typed !== "" && (typed !== next.typed || unit !== next.unit);
      const isCarried = isOfLength && isNew && next.units.includes(unit);
      return isCarried ? next.with({ unit, typed, row: null }) : next;
    }
    const first = View.completed({ name, digits: this.digits, unit: this.unit, earlier });
    return first.unit === this.unit ? first.with({ typed: this.typed }) : first;
  }

  withRow(row, unit = this.unit) {
    return this.with({ row, unit, typed: row.table.placeText(row.index, unit) });
  }

  // A row stays the same row, while a typed number is read again in the new unit.
  withUnit(unit) {
    return this.pickedRow ? this.withRow(this.row, unit) : this.with({ unit, row: null });
  }

  get #isComplete() {
    return this.chosen.length > 0 && this.units.includes(this.unit);
  }

  // The ticked tables that have the function.
  get chosen() {
    return tablesOf(this.name).filter((table) => this.ticked.includes(table.key));
  }

  get function() {
    return this.chosen[0].function(this.name);
  }

  // The units in which some table of this function can be looked up.
  get units() {
    return UNITS.filter((unit) => tablesOf(this.name).some((table) => table.has(unit)));
  }

  // Such as "l/λ = 4.37".
  get typedAsEquation() {
    return `${titleOf(this.unit, this.function)} = ${this.typed.trim()}`;
  }

  get pickedRow() {
    return this.row?.table.function(this.name) ? this.row : null;
  }

  // Several periods lie over each other against the offset. Mixed units meet in radians.
  get axis() {
    const { chosen } = this;
    if (chosen.length > 1 && chosen.every((table) => table.isOnePeriod)) {
      return "offset";
    }
    return chosen.every((table) => table.unit === chosen[0].unit) ? chosen[0].unit : "L";
  }

  get span() {
    return this.zoom?.axis === this.axis ? this.zoom.span : null;
  }
}
