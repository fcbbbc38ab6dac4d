// The blocks that views are made of.
"use strict";

function card(id, title, download, ...body) {
  return el("section.card", { id, "aria-labelledby": `${id}-title` },
    el("div.card-head", {}, el("h2", { id: `${id}-title` }, title),
      download?.rows.length > 0 && downloadButton(id, title, download.columns, download.rows)),
    body);
}

const note = (...text) => el("p.note", {}, text);
const moreLabel = (left) => words().more(number(left));
const massColumn = () => ({ title: `${words().amount} (${words().kg})`, numeric: true, cell: mass });
const largestFirst = (rows) => [...rows].sort((a, b) => (b.kg ?? -1) - (a.kg ?? -1));

/** The rows of each kind that has any, so that releases and transfers never share a table. */
function byKind(rows) {
  const groups = KINDS.map((kind) => [kind, rows.filter((row) => register.kinds.get(row.pathway) === kind)]);
  return groups.filter(([, ofKind]) => ofKind.length);
}

function bar(share, sourceClass) {
  const part = el(`span.${sourceClass}`);
  part.style.width = `${100 * share}%`;
  return part;
}

/** Rows from the largest down, each with a bar: facilities in one colour, other sources in the other. */
function ranking(title, rows, name, first) {
  if (!rows.length) return note(words().notEstimated);
  const sorted = largestFirst(rows);
  const largest = sorted[0].kg || 1;
  const cell = (row) => [name(row), row.kg != null && el("div.bar", { "aria-hidden": "true" },
    bar((row.kg - (row.non_point_kg ?? 0)) / largest, "point"), bar((row.non_point_kg ?? 0) / largest, "non-point"))];
  return el("div.ranking", {},
    growing(sorted, first, 100, moreLabel, (shown) => table(title, [{ title, cell }, massColumn()], shown)));
}
