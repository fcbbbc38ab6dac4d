// One facility: what it is, its figures in a year with their methods, and its history.
"use strict";

const FACILITY_COLUMNS = figureColumns(["facility_id", "facility"], ["accidental_kg", "methods"]);

function particulars(facility) {
  const w = words();
  const facts = [
    [w.facilityId, facility.facility_id],
    [w.industry, facility.industry ? describedIndustry(facility) : industryName(facility.industry_key)],
    [w.location, [facility.address, facility.subdistrict, inLanguage(facility.district, facility.district_th), regionName(facility.region)].filter(Boolean).join(", ")],
    [w.coordinates, facility.latitude != null && facility.longitude != null && `${facility.latitude}, ${facility.longitude}`],
  ];
  const otherName = [facility.name, facility.name_th].find((name) => name && name !== facilityName(facility));
  return el("section.card", {},
    el("h1", {}, facilityName(facility)),
    otherName && el("p.scope", {}, otherName),
    el("dl.facts", {}, facts.filter(([, value]) => value).map(([term, value]) =>
      el("div", {}, el("dt", {}, term), el("dd", {}, value)))));
}

function seriesColumns() {
  const link = (row) => el("a", { href: addressWith({ substance: row.substance, pathway: row.pathway }),
    click: () => document.getElementById("history").scrollIntoView() }, substanceName(row.substance));
  return [{ title: words().substance, cell: link }, { title: words().pathway, cell: (row) => words().pathways[row.pathway] }];
}

function figureColumnsShown() {
  const w = words();
  const amount = (row) => [mass(row), row.accidental_kg > 0 && el("small", {}, `${w.accidental}: ${number(row.accidental_kg)}`)];
  const method = (row) => [methodNames(row).join(", ") || "–", row.declared && el("small", {}, w.declared)];
  return [{ ...massColumn(), cell: amount }, { title: w.method, cell: method }];
}

function yearCards(rows) {
  const inYear = words().inYear(shownYear(state.year));
  if (!rows.length) return card("figures", joined(words().notEstimated, inYear), null, note(words().notZero));
  return byKind(largestFirst(rows)).map(([kind, ofKind]) =>
    card(`figures-${kind}`, joined(words().kinds[kind], inYear), { columns: FACILITY_COLUMNS, rows: ofKind },
      note(words().kindMeanings[kind]),
      table(words().kinds[kind], [...seriesColumns(), ...figureColumnsShown()], ofKind, { stacked: true })));
}

function historyCard(facility, history, pathways) {
  const w = words();
  const { substance, pathway } = state;
  const rows = everyYear(history.filter((row) => row.substance === substance && row.pathway === pathway),
    { ...facility, substance, pathway });
  const year = { title: w.yearWithEra, cell: (row) => shownYear(row.year) };
  return card("history", w.history, { columns: FACILITY_COLUMNS, rows },
    filters(substanceSelect(new Set(history.map((row) => row.substance))), pathwaySelect(pathways)),
    el("div.columns", {},
      rows.some((row) => row.kg != null) && el("div", {}, trendChart(rows, [{ label: w.amount, column: "kg", colour: "point" }])),
      table(w.history, [year, ...figureColumnsShown()], rows)));
}

async function facilityView() {
  const { details, history } = await loadFacility(state.facility);
  if (!details) return { content: () => card("missing", words().noFacility, null, note(state.facility)) };
  const title = facilityName(details);
  if (!history.length) {
    return { title, content: () => [particulars(details), card("figures", words().notEstimated, null, note(words().notZero))] };
  }
  const rows = history.map((row) => ({ ...details, ...row }));
  state.year ||= Math.max(...rows.map((row) => row.year));
  const pathways = chooseSeries(rows);
  return {
    title,
    content: () => [
      particulars(details),
      filters(yearSelect()),
      yearCards(rows.filter((row) => row.year === state.year)),
      historyCard(details, rows, pathways),
    ],
  };
}
