const MAX_POINTS = 1024;
const FIRST_ERROR = 0.005;

/**
 * Percentiles in bounded memory. It is exact up to 1,024 distinct values. Past that it rounds each value to a
 * logarithmic scale, as DDSketch does, so that the relative error is known.
 */
export class Sketch {
  count = 0;
  sum = 0;
  max = -Infinity;
  /** The most that a percentile may be off by, as a share of it. */
  error = 0;
  private points = new Map<number, number>();

  get size(): number {
    return this.points.size;
  }

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.max = Math.max(this.max, value);
    this.addPoint(value, 1);
    while (this.points.size > MAX_POINTS) {
      const finer = this.points;
      this.points = new Map();
      this.error = this.error * 2 || FIRST_ERROR;
      for (const [point, count] of finer) this.addPoint(point, count);
    }
  }

  /** A point stands in the middle of its bucket, and each wider bucket is two narrower ones, so errors do not add up. */
  private addPoint(value: number, count: number): void {
    const width = this.error * 2;
    const middle = () => Math.exp((Math.floor(Math.log(Math.abs(value)) / width) + 0.5) * width);
    const point = width && value ? Math.sign(value) * middle() : value;
    this.points.set(point, (this.points.get(point) ?? 0) + count);
  }

  /** By nearest rank. */
  percentiles(percents: number[]): number[] {
    const sorted = [...this.points].sort(([a], [b]) => a - b);
    return percents.map((percent) => {
      let left = Math.ceil((percent * this.count) / 100);
      const [point = this.max] =
        sorted.find(([, count]) => {
          left -= count;
          return left <= 0;
        }) ?? [];
      return Math.min(point, this.max);
    });
  }
}
