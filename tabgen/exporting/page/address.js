// Keeps the view in the page's address, so that a bookmark or a reload finds it again.

import { functionNames, tables } from "./tables.js";
import { View } from "./view.js";

// Safari refuses more than 100 rewrites in 30 seconds, which a held key would ask for. So at most
// 30 in that time are made at once, and any others half a second apart.
const WINDOW_MS = 30_000;
const PROMPT_REWRITES = 30;
const DELAY_MS = 500;

let rewrittenAt = [];
let waitingView = null;

export function readAddress() {
  waitingView = null;
  const given = new URLSearchParams(location.hash.slice(1));
  const earlier = given.getAll("earlier").map((text) => viewFrom(new URLSearchParams(text)));
  return viewFrom(given).with({ earlier });
}

export function writeAddress(view) {
  const isWaiting = waitingView !== null;
  waitingView = view;
  rewrittenAt = rewrittenAt.filter((time) => time > performance.now() - WINDOW_MS);
  if (isWaiting) {
    return;
  }
  if (rewrittenAt.length < PROMPT_REWRITES) {
    rewrite();
  } else {
    setTimeout(rewrite, DELAY_MS);
  }
}

function rewrite() {
  if (waitingView) {
    const saved = parametersOf(waitingView);
    for (const view of waitingView.earlier) {
      saved.append("earlier", parametersOf(view));
    }
    waitingView = null;
    rewrittenAt.push(performance.now());
    history.replaceState(null, "", `#${saved}`);
  }
}

function parametersOf({ name, ticked, unit, typed, digits, row, zoom }) {
  return new URLSearchParams([
    ["function", name],
    ...ticked.map((key) => ["table", key]),
    ...Object.entries({ unit, at: typed, digits }),
    ...Object.entries(row ? { in: row.table.key, row: row.index } : {}),
    ...Object.entries(zoom ? { axis: zoom.axis, from: zoom.span[0], to: zoom.span[1] } : {}),
  ]);
}

function viewFrom(given) {
  const names = functionNames();
  const digits = Number.parseInt(given.get("digits"), 10);
  const view = View.completed({
    name: [given.get("function"), "G0", names[0]].find((each) => names.includes(each)),
    ticked: given.getAll("table"),
    unit: given.get("unit"),
    typed: given.get("at") ?? "",
    ...(digits >= 1 && { digits }),
  });
  const span = ["from", "to"].map((end) => Number.parseFloat(given.get(end)));
  const zoom = span[0] < span[1] ? { axis: given.get("axis") ?? view.axis, span } : null;
  return view.with({ zoom, row: rowFrom(given, view) });
}

// The argument counts, if the address was edited by hand or is that of a page with other rows.
function rowFrom(given, { unit, typed }) {
  const table = tables.find((each) => each.key === given.get("in"));
  const index = Number.parseInt(given.get("row"), 10);
  return table?.rows[index] && table.placeText(index, unit) === typed ? { table, index } : null;
}
