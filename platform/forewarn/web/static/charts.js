// Draws, with uPlot, the charts that charts.py describes.
import { font, forEvery, formats, tone } from "./common.js";

const HEIGHT = 205;
const WHOLE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 1e5, 1e6];

function look({ mark = "line", tone: name, dash, width = 2, values }) {
  const colour = tone(name);
  const few = values.filter((value) => value !== null).length === 1;
  const line = { stroke: colour, width, dash, class: "stroke", points: { show: few, size: 7, fill: colour } };
  const edge = { stroke: `${colour}55`, width: 1, class: "stroke", points: { show: few } };
  const bars = { fill: colour, stroke: colour, width: 0, points: { show: false } };
  return {
    line,
    area: { ...line, fill: `${colour}22` },
    rule: { ...line, width: 1, dash: [4, 4], points: { show: false } },
    low: edge,
    high: edge,
    stack: { ...bars, paths: uPlot.paths.bars({ size: [0.88, 72] }) },
  }[mark];
}

// Each stacked series becomes a running total. The tallest comes first, so that the others are drawn over it.
function layers(chart) {
  let total = chart.x.map(() => 0);
  const stacked = chart.series.filter(({ mark }) => mark === "stack").map((series) => {
    total = series.values.map((value, index) => (value === null ? null : value + total[index]));
    return { ...series, drawn: total };
  });
  const others = chart.series.filter(({ mark }) => mark !== "stack");
  return [...stacked.reverse(), ...others.map((series) => ({ ...series, drawn: series.values }))];
}

const byDate = ({ x, ticks }) => ({
  incrs: WHOLE_STEPS,
  space: 14 + 6 * Math.max(...ticks.map((tick) => tick.length)),
  values: (_, places) => places.map((place) => ticks[place - x[0]] ?? ""),
});

function draw(element) {
  const chart = JSON.parse(element.dataset.chart);
  const series = layers(chart);
  const height = chart.height ?? HEIGHT;
  const last = chart.x.length - 1;
  const bounded = chart.unit === "percent" || chart.unit === "score";
  const place = (mark) => series.findIndex((each) => each.mark === mark) + 1;
  const margin = !last ? 0.5 : place("stack") ? (chart.x[1] - chart.x[0]) / 2 : 0;
  const axis = { stroke: tone("muted"), font: `11px ${font()}`, ticks: { show: false }, gap: 4 };
  const title = (index) => (chart.dates ? chart.dates[index] : formats.figure(chart.x[index]));
  // With the pointer elsewhere, the legend reads the latest values.
  const reading = (text) => (_plot, _value, _series, index) =>
    index === null && chart.readout === false ? "" : text(index ?? last);
  const plot = new uPlot(
    {
      width: element.clientWidth || 400,
      height,
      padding: [8, 22, 0, 0],
      cursor: { y: false, points: { show: false }, drag: { x: false } },
      legend: { markers: { dash: (_, index) => (index && look(series[index - 1]).dash?.length ? "dashed" : "solid") } },
      scales: {
        x: { time: false, range: () => [chart.x[0] - margin, chart.x[last] + margin] },
        y: { range: (_plot, _low, high) => [0, bounded ? 1 : high * 1.08 || 1] },
      },
      axes: [
        { ...axis, size: 28, gap: 8, space: 32, grid: { show: false }, ...(chart.ticks && byDate(chart)) },
        {
          ...axis,
          size: 42,
          grid: { stroke: tone("faint"), width: 1 },
          ...(bounded && { splits: () => (height < HEIGHT ? [0, 0.5, 1] : [0, 0.25, 0.5, 0.75, 1]) }),
          ...(chart.unit === "percent" && { values: (_, ticks) => ticks.map((tick) => `${tick * 100}%`) }),
          ...(chart.unit === "count" && { incrs: WHOLE_STEPS }),
        },
      ],
      bands: place("low") ? [{ series: [place("high"), place("low")], fill: `${tone("accent")}22` }] : [],
      series: [
        { label: chart.axis, value: reading(title) },
        ...series.map((each) => ({
          label: each.label,
          value: reading((index) => (each.values[index] === null ? "–" : formats[chart.unit](each.values[index]))),
          ...look(each),
        })),
      ],
    },
    [chart.x, ...series.map(({ drawn }) => drawn)],
    element,
  );
  if (chart.height) element.classList.add("low");
  // Hiding one layer of a stack would misstate the others.
  if (place("stack")) element.addEventListener("click", (event) => event.stopPropagation(), true);
  new ResizeObserver(() => element.clientWidth && plot.setSize({ width: element.clientWidth, height })).observe(element);
}

forEvery("[data-chart]", draw);
