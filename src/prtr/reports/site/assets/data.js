// Loading data files on demand. Each is a script that calls `provide`.
"use strict";

const KINDS = ["release", "transfer", "onsite"];

const register = {}; // what every view needs; filled by `loadRegister`
const requested = new Map();

function provide(content) {
  document.currentScript.content = content;
}

/** The tables of a data file, each as a list of rows. */
function load(name) {
  if (!requested.has(name)) {
    requested.set(name, new Promise((resolve, reject) => {
      const script = el("script", {
        src: `data/${name}.js?v=${document.body.dataset.stamp}`,
        charset: "utf-8",
        load: () => (script.content ? resolve(unpacked(script.content)) : fail()),
        error: () => fail(),
      });
      const fail = () => {
        requested.delete(name);
        reject(new Error(`data/${name}.js did not load`));
      };
      document.head.append(script);
    }));
  }
  return requested.get(name);
}

function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function unpacked(content) {
  const tables = typeof content === "string" ? await inflated(content) : content;
  return Object.fromEntries(Object.entries(tables).map(([name, columns]) => [name, rowsOf(columns)]));
}

async function loadRegister() {
  const tables = { years: [], substances: [], regions: [], industries: [], shards: [], gaps: [], ...(await load("register")) };
  const byKey = (rows, key) => new Map(rows.map((row) => [row[key], row]));
  Object.assign(register, tables.site[0], {
    years: tables.years.map((row) => row.year),
    pathways: tables.pathways.map((row) => row.pathway),
    kinds: new Map(tables.pathways.map((row) => [row.pathway, row.kind])),
    substances: byKey(tables.substances, "substance"),
    regions: byKey(tables.regions, "region"),
    industries: byKey(tables.industries, "industry_key"),
    places: byKey(tables.places, "region"),
    thaiNames: new Map(tables.thai_names.map((row) => [row.name, row.name_th])),
    shards: tables.shards,
    gaps: tables.gaps,
  });
}

async function loadTotals(region) {
  const area = region ? register.regions.get(region) : { file_key: "nation" };
  return area.file_key ? (await load(`area-${area.file_key}`)).totals : [];
}

/** The `ranks` or the `figures` of a substance in a year. A year with none has no file. */
async function loadYear(prefix, substance, year) {
  const { file_key, years, facility_years } = register.substances.get(substance);
  return (prefix === "figures" ? facility_years : years).includes(year) ? load(`${prefix}-${file_key}-${year}`) : {};
}

/** Facilities are filed in the order of their ids' bytes. */
async function loadFacility(id) {
  const bytes = Array.from(new TextEncoder().encode(id), (byte) => byte.toString(16).padStart(2, "0"));
  const hex = bytes.join("").toUpperCase();
  const shard = register.shards.filter((each) => each.first_hex <= hex).pop();
  const { details = [], history = [] } = shard ? await load(`facility-${shard.shard}`) : {};
  const own = (row) => row.facility_id === id;
  return { details: details.find(own), history: history.filter(own) };
}
