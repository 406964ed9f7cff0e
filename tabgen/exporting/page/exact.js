// Arguments as exact ratios. Two arguments that differ may share a double, so none is compared as one.

// The exponent is limited, so that nothing typed makes an enormous integer.
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,4}))?$/i;

class Ratio {
  // The denominator is positive.
  constructor(numerator, denominator) {
    this.numerator = numerator;
    this.denominator = denominator;
  }

  times(other) {
    return new Ratio(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  // Negative, zero or positive, as this is below, at or above the other.
  compare(other) {
    return Math.sign(Number(this.#minus(other).numerator));
  }

  distanceTo(other) {
    return this.compare(other) < 0 ? other.#minus(this) : this.#minus(other);
  }

  #minus(other) {
    const numerator = this.numerator * other.denominator - other.numerator * this.denominator;
    return new Ratio(numerator, this.denominator * other.denominator);
  }
}

function parseDecimal(text) {
  const match = DECIMAL.exec(text.trim());
  if (!match) {
    return null;
  }
  const [, sign, units, places, exponent = 0] = match;
  const power = Number(exponent) - places.length;
  const [figures, scale] = [BigInt(sign + units + places), 10n ** BigInt(Math.abs(power))];
  return power < 0 ? new Ratio(figures, scale) : new Ratio(figures * scale, 1n);
}

// Reads 4.37, 4,37, 1e-5 or 1/3, and gives null for anything else.
export function parseExact(text) {
  const terms = text.replace(",", ".").replaceAll("−", "-").split("/");
  const [above, below] = [terms[0], terms[1] ?? "1"].map(parseDecimal);
  if (terms.length > 2 || !above || !below || below.numerator <= 0n) {
    return null;
  }
  return above.times(new Ratio(below.denominator, below.numerator));
}

export const TWO_PI = parseExact("6.28318530717958647692528676655900576839433879875021");
