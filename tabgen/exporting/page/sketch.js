// The curves without their axes, for the second or two that Plotly takes to load.

import { figureOf } from "./curves.js";

function svgElement(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, value);
  }
  return made;
}

// Within a square of side 1. The pen lifts at a gap.
function pathOf({ x, y }, xaxis, yaxis) {
  const share = (value, [low, high]) => (value - low) / (high - low);
  const steps = y.map((height, i) => {
    const top = Math.max(-1, Math.min(1 - share(height, yaxis.range), 2));
    const pen = i === 0 || y[i - 1] === null ? "M" : "L";
    return height === null ? "" : `${pen}${share(x[i], xaxis.range)} ${top}`;
  });
  return steps.join("");
}

export function sketch(view) {
  const { data, layout } = figureOf(view);
  const picture = svgElement("svg", { class: "sketch" });
  for (const trace of data.filter((each) => each.mode !== "markers")) {
    const yaxis = layout[trace.yaxis.replace("y", "yaxis")];
    if (layout.xaxis.type === "linear") {
      const [bottom, top] = yaxis.domain.map((share) => 100 * share);
      const place = { y: `${100 - top}%`, height: `${top - bottom}%` };
      const panel = svgElement("svg", {
        ...place,
        viewBox: "0 0 1 1",
        preserveAspectRatio: "none",
      });
      const d = pathOf(trace, layout.xaxis, yaxis);
      const { color, dash } = trace.line;
      panel.append(svgElement("path", { d, stroke: color, "stroke-dasharray": dash }));
      picture.append(panel);
    }
  }
  return picture;
}
