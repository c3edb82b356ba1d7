// The cycle's lines on axes. The server gives them in the units to show.

import { el, svg } from "./dom.js";

const MARGIN = { left: 50, right: 18, top: 20, bottom: 20 };
// A rating beyond this many times the cycle's peak would squeeze the cycle into a corner.
const NEAR = 2.5;

/** Round ticks that take in the values and zero. With `exact`, the axis ends at the last value. */
function axis(values, count, exact) {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const rough = (most - least || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.floor(least / step + 0.05);
  const last = exact ? Math.floor(most / step + 1e-6) : Math.max(Math.ceil(most / step - 0.05), first + 1);
  const ticks = Array.from({ length: last - first + 1 }, (_, at) =>
    Number(((first + at) * step).toPrecision(12)),
  );
  const [low, high] = [Math.min(least, ticks[0]), Math.max(most, ticks.at(-1))];
  return { ticks, share: (value) => (value - low) / (high - low || 1) };
}

const labelOf = (series) => `${series.name} [${series.unit}]`;
const tickText = (tick) => String(tick).replace("-", "−");

/** Axes that take in both series. `draw(x, y, box)` gives what stands on them. */
function plot(across, up, { width, height, isTitled = true, overTime = true }, draw) {
  const [left, right, top] = [MARGIN.left, width - MARGIN.right, MARGIN.top];
  const bottom = height - MARGIN.bottom - (isTitled ? 14 : 0);
  const xs = axis(across.values, Math.round((right - left) / 50), overTime);
  const ys = axis(up.values, Math.round((bottom - top) / 17), false);
  const x = (value) => Number((left + xs.share(value) * (right - left)).toFixed(1));
  const y = (value) => Number((bottom - ys.share(value) * (bottom - top)).toFixed(1));
  const rule = (tick, ends) => svg("line", { class: tick ? "rule" : "zero", ...ends });
  return svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": `${labelOf(up)} over ${labelOf(across)}`,
    },
    xs.ticks.map((tick) => [
      rule(tick, { x1: x(tick), x2: x(tick), y1: top, y2: bottom }),
      svg("text", { x: x(tick), y: bottom + 14, "text-anchor": "middle" }, tickText(tick)),
    ]),
    ys.ticks.map((tick) => [
      rule(tick, { x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: left - 6, y: y(tick), dy: 4, "text-anchor": "end" }, tickText(tick)),
    ]),
    svg("text", { class: "title", x: left, y: 12 }, labelOf(up)),
    isTitled &&
      svg("text", { class: "title", x: right, y: height - 4, "text-anchor": "end" }, labelOf(across)),
    draw(x, y, { left, right, top, bottom }),
  );
}

const pointsOf = (across, up, x, y) => across.values.map((value, at) => `${x(value)},${y(up.values[at])}`);

function overTime(time, series, tone, size) {
  return plot(time, series, size, (x, y) =>
    svg("polyline", { class: tone, points: pointsOf(time, series, x, y).join(" ") }),
  );
}

/** The series with a margin, and with those ratings that are near enough to draw. */
function widened(series, ratings) {
  const most = Math.max(...series.values.map(Math.abs));
  const near = ratings.filter((rating) => rating && rating <= NEAR * most);
  const mirrored = Math.min(...series.values) < -0.05 * most ? near.map((rating) => -rating) : [];
  return { ...series, values: [...series.values, ...near, ...mirrored].map((value) => 1.1 * value) };
}

function inThePlane({ speed, torque, ratings, rated, isThinned }) {
  const limits =
    (x, y, { left, right, top, bottom }) =>
    (rating) => {
      const [levels, edges] = [
        [rating.torque, y],
        [rating.speed, x],
      ].map(([figure, place]) => (figure ? [place(figure), place(-figure)] : []));
      const line = (ends) => svg("line", { class: `rating ${rating.name}`, ...ends });
      return [
        levels
          .filter((at) => at >= top && at <= bottom)
          .map((at) => line({ x1: left, x2: right, y1: at, y2: at })),
        edges
          .filter((at) => at >= left && at <= right)
          .map((at) => line({ x1: at, x2: at, y1: top, y2: bottom })),
      ];
    };
  const draw = (x, y, box) => {
    const points = pointsOf(speed, torque, x, y);
    const d = isThinned ? points.map((point) => `M${point}h0`).join("") : `M${points.join("L")}Z`;
    return [ratings.map(limits(x, y, box)), svg("path", { class: isThinned ? "cycle dots" : "cycle", d })];
  };
  const spans = [
    widened(
      speed,
      ratings.map((r) => r.speed),
    ),
    widened(
      torque,
      ratings.map((r) => r.torque),
    ),
  ];
  const key = ratings.map(({ name }) => el("span", { class: name }, name));
  return el(
    "div",
    {},
    plot(...spans, { width: 280, height: rated ? 212 : 230, overTime: false }, draw),
    rated &&
      el(
        "p",
        { class: "key", title: `The ratings of ${rated} at its output, where they are in range` },
        "Best's ratings:",
        key.map((item) => [" ", item]),
      ),
  );
}

export function drawPlots(block) {
  const { time, speed, torque } = block;
  const lines = [
    overTime(time, speed, "speed", { width: 480, height: 108, isTitled: false }),
    overTime(time, torque, "torque", { width: 480, height: 122 }),
  ];
  return el("div", { class: "plots" }, el("div", {}, lines), inThePlane(block));
}
