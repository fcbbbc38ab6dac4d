// Findings and rejected rows by facility, the facility with the largest mass at stake first.
"use strict";

const PAGE = 100;
const ITEMS = rowsOf(JSON.parse(document.getElementById("data").textContent).items);
for (const item of ITEMS) item.text = Object.values(item).join(" ").toLowerCase();

const count = (rows) => rows.length.toLocaleString("en");
const more = (left) => `Show more (${left.toLocaleString("en")} left)`;
const place = (item) => (item.line == null ? item.file : `${item.file}, line ${item.line}`);

const FINDINGS = [
  { title: "Finding", cell: (item) => [item.code, el("small", {}, item.finding_id)] },
  { title: "About", cell: (item) => joined(item.year, item.source_id, item.region, item.substance, item.pathway) },
  { title: "kg at stake", numeric: true, cell: (item) => item.kg?.toLocaleString("en", { maximumSignificantDigits: 4 }) },
  {
    title: "What to check",
    cell: (item) => [item.message, el("small", {}, place(item)), item.accepted && el("b", {}, `Accepted: ${item.accepted_reason ?? ""}`)],
  },
];
const REJECTED = [
  { title: "Where", cell: place },
  { title: "Why", cell: (item) => [item.message, el("code", {}, item.row)] },
];

function parts(items) {
  return [
    ["Rejected rows", REJECTED, items.filter((item) => item.rejected)],
    ["Findings", FINDINGS, items.filter((item) => !item.rejected)],
  ];
}

const tally = (items) => joined(...parts(items).map(([title, , rows]) => `${title}: ${count(rows)}`));

function facility(items, position) {
  const [{ facility_id, name, name_th }] = items;
  const listed = ([title, columns, rows]) => rows.length > 0
    && [el("h2", {}, title), growing(rows, 10, PAGE, more, (shown) => table(title, columns, shown, { stacked: true }))];
  return el("details", { open: position === 0 },
    el("summary", {}, el("b", {}, joined(facility_id, name, name_th) || "No known facility"), " ", el("small", {}, tally(items))),
    parts(items).map(listed));
}

function draw() {
  const terms = document.getElementById("q").value.toLowerCase().split(/\s+/);
  const items = ITEMS.filter((item) => terms.every((term) => item.text.includes(term)));
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(item.facility_id)) groups.set(item.facility_id, []);
    groups.get(item.facility_id).push(item);
  }
  fill("status", tally(items));
  fill("content", growing([...groups.values()], PAGE, PAGE, more, (shown) => el("div", {}, shown.map(facility))));
}

document.getElementById("q").addEventListener("input", draw);
draw();
