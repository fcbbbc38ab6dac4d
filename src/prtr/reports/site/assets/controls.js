// The lists that choose what is shown.
"use strict";

/** `choices` are [value, text] pairs; a pair whose second part is a list of pairs is a group. */
function select(name, label, choices) {
  const option = ([value, text]) =>
    Array.isArray(text)
      ? text.length > 0 && el("optgroup", { label: value }, text.map(option))
      : el("option", { value, selected: String(value) === String(state[name]) }, text);
  const change = (event) => go({ [name]: event.target.value });
  return el("div.field", {}, el("label", { for: name }, label), el("select", { id: name, change }, choices.map(option)));
}

function alphabetical(keys, nameOf) {
  const collator = new Intl.Collator(state.lang, { numeric: true });
  return [...keys].map((key) => [key, nameOf(key)]).sort((a, b) => collator.compare(a[1], b[1]));
}

const anyChoice = (optional) => (optional ? [["", words().all]] : []);

function substanceSelect(substances, optional) {
  const known = [...substances]; // an iterator can be read only once
  const isListed = (substance) => register.substances.get(substance).prtr_no != null;
  return select("substance", words().substance, [
    ...anyChoice(optional),
    [words().listed, alphabetical(known.filter(isListed), substanceName)],
    [words().offList, alphabetical(known.filter((each) => !isListed(each)), substanceName)],
  ]);
}

function pathwaySelect(pathways, optional) {
  const ofKind = (kind) => pathways.filter((pathway) => register.kinds.get(pathway) === kind);
  const groups = KINDS.map((kind) => [words().kinds[kind], ofKind(kind).map((each) => [each, words().pathways[each]])]);
  return select("pathway", words().pathway, [...anyChoice(optional), ...groups]);
}

function yearSelect(optional) {
  const name = (year) => shownYear(year) + (isOpenYear(year) ? ` (${words().partial})` : "");
  const years = register.years.map((year) => [year, name(year)]).reverse();
  return select("year", words().yearWithEra, [...years, ...(optional ? [["all", words().all]] : [])]);
}

function regionSelect() {
  return select("region", words().province, [["", words().nation], ...alphabetical(register.regions.keys(), regionName)]);
}

function filters(...fields) {
  return el("form.filters", { "aria-label": words().filters, submit: (event) => event.preventDefault() }, fields);
}
