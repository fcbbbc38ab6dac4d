// Bars by year, with their 95 % intervals.
"use strict";

const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

function intervalPlugin(rows) {
  return {
    id: "intervals",
    afterDatasetsDraw({ ctx, scales: { x, y } }) {
      ctx.save();
      Object.assign(ctx, { strokeStyle: colour("ink"), lineWidth: 1.5 });
      ctx.beginPath();
      rows.forEach((row, place) => {
        if (row.low_kg == null) return;
        const middle = x.getPixelForValue(place);
        const [low, high] = [row.low_kg, row.high_kg].map((kg) => y.getPixelForValue(kg));
        for (const [x1, y1, x2, y2] of [[0, low, 0, high], [-6, low, 6, low], [-6, high, 6, high]]) {
          ctx.moveTo(middle + x1, y1);
          ctx.lineTo(middle + x2, y2);
        }
      });
      ctx.stroke();
      ctx.restore();
    },
  };
}

/** One row for each of the register's years: a year with no figure has a row with no mass. */
function everyYear(rows, shared) {
  return register.years.map((year) => rows.find((row) => row.year === year) ?? { ...shared, year });
}

/** `series` are the stacked parts of a bar, each with a `label`, the `column` of its mass and its `colour`. */
function trendChart(rows, series) {
  const top = Math.max(0, ...rows.map((row) => row.high_kg ?? row.kg ?? 0));
  const { unit, write } = unitFor(top);
  const isShort = (row) => row.kg != null && caveats(row).length > 0;
  const label = (row) => {
    if (row.kg == null) return [shownYear(row.year), row.reason ? words().withheld : words().notEstimated];
    return `${shownYear(row.year)}${isShort(row) ? "*" : ""}`;
  };
  const canvas = el("canvas", { role: "img", "aria-label": words().chartLabel });
  const box = el("div.chart", {}, canvas);
  Object.assign(Chart.defaults.font, { family: getComputedStyle(document.body).fontFamily, size: 13 });
  Chart.defaults.color = colour("muted");
  new Chart(canvas, {
    type: "bar",
    plugins: [intervalPlugin(rows)],
    data: {
      labels: rows.map(label),
      datasets: series.map((each) => ({
        label: each.label,
        data: rows.map((row) => row[each.column] ?? null),
        backgroundColor: rows.map((row) => colour(each.colour) + (isShort(row) ? "80" : "")),
        maxBarThickness: 72,
      })),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      plugins: {
        legend: { display: false },
        tooltip: {
          filter: (item) => item.raw != null,
          callbacks: { label: (item) => `${item.dataset.label}: ${write(item.raw)} ${unit}` },
        },
      },
      scales: {
        x: { stacked: true, grid: { display: false } },
        y: {
          stacked: true,
          beginAtZero: true,
          suggestedMax: top,
          title: { display: true, text: unit },
          ticks: { callback: write, maxTicksLimit: 6 },
        },
      },
    },
  });
  const reasons = new Set(rows.filter(isShort).flatMap(caveats));
  return [box, reasons.size > 0 && note(`* ${[...reasons].join("; ")}`)];
}

function dropCharts() {
  for (const chart of Object.values(Chart.instances)) if (!chart.canvas.isConnected) chart.destroy();
}
