// The vertical axis of a panel: its scale, and the heights that it shows.

// A linear scale would flatten most of a curve whose greatest size is this many times a usual one.
const WIDE_RATIO = 1000;
// The signed logarithmic scale is linear below this size.
const LINEAR_BELOW = 0.01;
const MOST_TICKS = 7;
const PADDING = 0.12;

export function extremes(numbers) {
  return numbers.reduce(
    ([least, greatest], number) => [Math.min(least, number), Math.max(greatest, number)],
    [Infinity, -Infinity],
  );
}

// Some powers of ten, as exponents, evenly spread between these two exponents.
function powersBetween(low, high) {
  const least = (high - low) / MOST_TICKS;
  const step = [1, 2, 5, 10, 20, 50].find((each) => each >= least) ?? 100;
  const first = Math.ceil(low / step);
  const count = Math.max(0, Math.floor(high / step) - first + 1);
  return Array.from({ length: count }, (_, k) => step * (first + k));
}

const powerText = (power) => (power === 0 ? "1" : `1e${power}`.replace("-", "−"));

// A scale turns a value into a height. Its ticks are pairs of a height and a label.
const LINEAR = { heightOf: (value) => value };

const LOGARITHMIC = {
  name: "logarithmic",
  heightOf: (value) => Math.log10(Math.abs(value)),
  ticks: (low, high) => powersBetween(low, high).map((power) => [power, powerText(power)]),
};

const SIGNED_LOGARITHMIC = {
  name: "signed logarithmic",
  heightOf: (value) => Math.sign(value) * Math.log10(1 + Math.abs(value) / LINEAR_BELOW),
  ticks(low, high) {
    const farthest = Math.max(-low, high) + Math.log10(LINEAR_BELOW);
    const powers = powersBetween(0, low < 0 && high > 0 ? high - low : farthest);
    const onSide = (sign, prefix) =>
      powers.map((power) => [this.heightOf(sign * 10 ** power), prefix + powerText(power)]);
    return [[0, "0"], ...onSide(1, ""), ...onSide(-1, "−")];
  },
};

// Powers of the argument, and exponentials, need a logarithm unless the view is narrow.
export function scaleFor(values, { isAgainstLogarithm, isExponential }) {
  const sizes = values.map(Math.abs).sort((a, b) => a - b);
  const usual = isAgainstLogarithm ? sizes[0] : sizes[sizes.length >> 1];
  if (!(sizes.at(-1) > WIDE_RATIO * usual && (isAgainstLogarithm || isExponential))) {
    return LINEAR;
  }
  const isPositive = values.every((value) => value > 0);
  return isAgainstLogarithm || isPositive ? LOGARITHMIC : SIGNED_LOGARITHMIC;
}

// The heights of a curve within a span, with those at which its line crosses the span's ends.
// Rows that are not clear of a pole may leave the picture. `along` scales a place as the axis does.
export function heightsWithin({ x, y, isClear }, [low, high], along) {
  const counts = (i) => isClear[i] && y[i] !== null;
  const heights = y.filter((_, i) => counts(i) && x[i] >= low && x[i] <= high);
  for (const end of [low, high]) {
    const i = x.findIndex((place) => place > end);
    if (i > 0 && counts(i - 1) && counts(i)) {
      const share = (along(end) - along(x[i - 1])) / (along(x[i]) - along(x[i - 1]));
      heights.push(y[i - 1] + share * (y[i] - y[i - 1]));
    }
  }
  return heights;
}

// Plotly's description of an axis that shows these heights.
export function axisFor(title, scale, heights, hasNegatives) {
  const [least, greatest] = heights.length ? extremes(heights) : [-1, 1];
  const padding = PADDING * (greatest - least || Math.abs(greatest) || 1);
  const range = [least - padding, greatest + padding];
  if (scale === LINEAR) {
    return { title: { text: title }, range, tickmode: "auto" };
  }
  const ticks = scale.ticks(...range);
  const quantity = scale === LOGARITHMIC && hasNegatives ? `|${title}|` : title;
  return {
    title: { text: `${quantity}, ${scale.name}` },
    range,
    tickmode: "array",
    tickvals: ticks.map(([height]) => height),
    ticktext: ticks.map(([, label]) => label),
    zeroline: scale === SIGNED_LOGARITHMIC,
  };
}
