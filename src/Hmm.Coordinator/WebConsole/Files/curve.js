// A line chart of one series.
import { svg } from './dom.js';

const height = 240;
const [left, top, bottom] = [70, 12, height - 30];

/** `points` are [x, y] pairs in order of x, which is a whole number of `unit`. */
export function curve(points, unit) {
  // About as wide as it will be shown, so that its labels keep their size on a phone.
  const width = Math.min(1040, innerWidth - 64);
  const right = width - 20;
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const [low, high] = [Math.min(...ys), Math.max(...ys)];
  const toX = scale(xs[0], xs.at(-1), left, right);
  const toY = scale(low, high, bottom, top);
  const path = points.map(([x, y]) => `${toX(x)},${toY(y)}`).join(' ');
  const label = y => y.toLocaleString('en', { maximumSignificantDigits: 5 });
  const description = `From ${label(ys[0])} in ${unit} ${xs[0]} to ${label(ys.at(-1))} in ${unit} ${xs.at(-1)}`;
  return svg('svg', { class: 'curve', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': description },
    ticks(low, high).map(y => [
      svg('line', { x1: left, x2: right, y1: toY(y), y2: toY(y) }),
      svg('text', { x: left - 10, y: toY(y) + 4, 'text-anchor': 'end' }, label(y)),
    ]),
    wholeTicks(xs[0], xs.at(-1)).map(x =>
      svg('text', { x: toX(x), y: height - 6, 'text-anchor': 'middle' }, x === xs[0] ? `${unit} ${x}` : x)),
    svg('polygon', { points: `${left},${bottom} ${path} ${right},${bottom}` }),
    svg('polyline', { points: path }),
    svg('circle', { cx: right, cy: toY(ys.at(-1)), r: 4 }));
}

const scale = (low, high, from, to) => value => from + (to - from) * (value - low) / (high - low || 1);

const ticks = (low, high) => [0, 1, 2, 3, 4].map(scale(0, 4, low, high));

/** At most six whole numbers, evenly spaced. */
function wholeTicks(low, high) {
  const step = Math.ceil((high - low) / 5) || 1;
  return Array.from({ length: 1 + Math.floor((high - low) / step) }, (_, i) => low + i * step);
}
