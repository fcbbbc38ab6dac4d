// Finding facilities, and with a substance chosen, their figures.
"use strict";

const PAGE = 50;

const searchable = (text) => text.normalize("NFKC").toLowerCase().replaceAll("\u200b", "");

let directory; // each facility by id, with the text that a search reads

async function loadDirectory() {
  const { facilities = [] } = await load("facilities");
  directory ??= new Map(facilities.map((row) => {
    row.text = searchable(`${row.facility_id} ${row.name ?? ""} ${row.name_th ?? ""}`);
    return [row.facility_id, row];
  }));
}

function matcher() {
  const terms = searchable(state.q).split(/\s+/).filter(Boolean);
  return (facility) => (!state.region || facility.region === state.region)
    && (!state.industry || facility.industry_key === state.industry)
    && terms.every((term) => facility.text.includes(term));
}

/** `reported` has a number for each of the register's years, with a bit set for each pathway. */
function yearsReported(facility) {
  const wanted = state.pathway ? 1 << register.pathways.indexOf(state.pathway) : -1;
  return register.years.filter((_, place) => facility.reported[place] & wanted);
}

function whoColumns() {
  const { substance, pathway } = state;
  const link = (row) => facilityLink(row, { substance, pathway, year: row.year });
  return [
    { title: words().facility, cell: (row) => [link(row), el("small", {}, row.facility_id)] },
    { title: words().province, cell: (row) => regionName(row.region) },
    { title: words().industry, cell: (row) => industryName(row.industry_key) },
  ];
}

function resultCard(id, title, columns, rows, downloaded) {
  return card(id, title, { columns: ["facility_id", "facility", "region", "industry", ...downloaded], rows },
    growing(rows, PAGE, PAGE, moreLabel, (shown) => table(title, [...whoColumns(), ...columns], shown, { stacked: true })));
}

function facilityResults() {
  const isReported = (facility) =>
    state.year === "all" ? !state.pathway || yearsReported(facility).length : yearsReported(facility).includes(state.year);
  const rows = [...directory.values()].filter(matcher()).filter(isReported);
  const years = (row) => yearsReported(row).map(shownYear).join(", ") || el("span.absent", {}, words().notEstimated);
  const title = words().facilityCount(number(rows.length));
  return rows.length ? [resultCard("results", title, [{ title: words().yearsReported, cell: years }], rows, ["years"])] : [];
}

function matchingFigures(byYear) {
  const { substance } = state;
  const matches = matcher();
  const rows = [];
  for (const { year, figures } of byYear) {
    for (const { facility_id, pathway, kg, partial, methods, reason } of figures) {
      const facility = directory.get(facility_id);
      if ((state.pathway && pathway !== state.pathway) || !matches(facility)) continue;
      // Spelt out, since spreading the two objects is slow for a whole country.
      const { name, name_th, region, industry_key } = facility;
      rows.push({ facility_id, name, name_th, region, industry_key, year, substance, pathway, kg, partial, methods, reason });
    }
  }
  return largestFirst(rows);
}

function figureResults(rows) {
  const w = words();
  const columns = [
    { title: w.yearWithEra, cell: (row) => shownYear(row.year) },
    { title: w.pathway, cell: (row) => w.pathways[row.pathway] },
    massColumn(),
  ];
  return byKind(rows).map(([kind, ofKind]) =>
    resultCard(`results-${kind}`, joined(substanceName(state.substance), w.kinds[kind], w.figureCount(number(ofKind.length))),
      columns, ofKind, figureColumns([], ["methods"])));
}

async function loadFigures(substance, years) {
  const ofYear = async (year) => ({ year, figures: (await loadYear("figures", substance, year)).figures ?? [] });
  return Promise.all(years.map(ofYear));
}

function queryField() {
  const input = (event) => {
    state.q = event.target.value;
    history.replaceState(null, "", addressWith({}));
    redraw();
  };
  return el("div.field.wide", {}, el("label", { for: "q" }, words().query),
    el("input", { id: "q", type: "search", value: state.q, autocomplete: "off", input }));
}

async function searchView() {
  state.year ||= "all";
  const { substance, year } = state;
  await loadDirectory();
  const figures = substance && (await loadFigures(substance, year === "all" ? register.years : [year]));
  return {
    title: words().views.search,
    controls: () => [
      el("h1", {}, words().views.search),
      el("p.lead", {}, words().searchLead),
      filters(queryField(), regionSelect(),
        select("industry", words().industry, [...anyChoice(true), ...alphabetical(register.industries.keys(), industryName)]),
        substanceSelect(register.substances.keys(), true), pathwaySelect(register.pathways, true), yearSelect(true)),
    ],
    content: () => {
      const cards = substance ? figureResults(matchingFigures(figures)) : facilityResults();
      return cards.length ? cards : card("results", words().noMatch, null, note(words().noMatchAdvice));
    },
  };
}
