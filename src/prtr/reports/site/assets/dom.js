// Building elements. A string always becomes a text node, so no name is ever read as markup.
"use strict";

const joined = (...parts) => parts.filter(Boolean).join(" · ");

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** `el("p.note", { id: "x" }, "text")`. A function among the attributes listens for that event. */
function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  return filled(document.createElement(tag), { class: classes.join(" ") || null, ...attributes }, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(id, ...children) {
  const element = document.getElementById(id);
  element.replaceChildren();
  filled(element, {}, children);
}

/** Each column has a `title` and a `cell(row)`, and may be `numeric`. On a phone, a `stacked` table's rows are blocks. */
function table(label, columns, rows, { stacked = false } = {}) {
  const cell = (column, place, row) =>
    el(place ? "td" : "th", { scope: !place && "row", class: column.numeric && "number", "data-title": column.title },
      el("div", {}, column.cell(row)));
  return el("div.scroller", { tabindex: 0, role: "group", "aria-label": label },
    el(stacked ? "table.stacked" : "table", {},
      el("thead", {}, el("tr", {}, columns.map((column) =>
        el("th", { scope: "col", class: column.numeric && "number" }, column.title)))),
      el("tbody", {}, rows.map((row) => el("tr", {}, columns.map((column, place) => cell(column, place, row)))))));
}

/** The first rows, and a button with `label(left)` that adds more. `draw(rows)` makes their table. */
function growing(rows, first, step, label, draw) {
  const box = el("div", { tabindex: -1 });
  const show = (count) => {
    const more = () => {
      show(count + step);
      (box.querySelector(":scope > button") ?? box).focus({ preventScroll: true });
    };
    box.replaceChildren(draw(rows.slice(0, count)));
    if (rows.length > count) {
      box.append(el("button.more", { type: "button", click: more }, label(rows.length - count)));
    }
  };
  show(first);
  return box;
}

/** A table as the data files hold it, one list for each column, as a list of rows. */
function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, place) => {
    const row = {};
    for (const name of names) row[name] = columns[name][place];
    return row;
  });
}
