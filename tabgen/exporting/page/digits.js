// A table's digits as text. No value ever passes through a JavaScript number on its way to the eye.

// It follows digits that end in a 5 and zeros, if the true value is smaller in size than they are.
const BELOW_THE_TIE = "v";
const MOST_ZEROS = 4;

export function allDigits(cell) {
  return cell.replace(BELOW_THE_TIE, "");
}

// The true value, correctly rounded to this many significant digits.
export function shortened(cell, digits) {
  if (!cell.includes("e")) {
    // A test vector past the limit on digits has only its double, such as inf.
    return cell;
  }
  const [, sign, first, rest, power] = /^(-?)(\d)\.?(\d*)e([+-]\d+)/.exec(cell);
  const figures = first + rest;
  let kept = figures.slice(0, digits);
  let exponent = Number(power);

  const dropped = figures.slice(digits);
  const isTie = /^50*$/.test(dropped);
  if (isTie ? !cell.endsWith(BELOW_THE_TIE) : dropped[0] >= "5") {
    kept = String(BigInt(kept) + 1n);
    if (kept.length > digits) {
      kept = kept.slice(0, digits);
      exponent += 1;
    }
  }
  return sign + withPoint(kept, exponent);
}

// Without an exponent where that adds no zero that could be taken for a digit.
function withPoint(figures, exponent) {
  if (exponent < 0 && exponent >= -MOST_ZEROS) {
    return `0.${"0".repeat(-exponent - 1)}${figures}`;
  }
  const isPlain = exponent >= 0 && exponent < figures.length;
  const beforePoint = isPlain ? exponent + 1 : 1;
  const places = figures.length > beforePoint ? `.${figures.slice(beforePoint)}` : "";
  const ending = isPlain ? "" : `e${exponent < 0 ? "" : "+"}${exponent}`;
  return figures.slice(0, beforePoint) + places + ending;
}
