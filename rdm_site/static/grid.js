// A table of a leaf's text, edited cell by cell. Rows that are not touched keep their very characters.

const RULE = /^(?=.*(?:--|-:|:-))\|[ :|-]+$/;
const FIGURE = /^[$(). ,%¢*-]*\d[\d$(). ,%¢*]*$/;
const JOINED = "<";

function cellsOf(line) {
  const cells = [...line.trim().matchAll(/\|((?:\\.|[^|\\]|\\$)*)/g)].map((found) => found[1]);
  if (!cells.at(-1)) cells.pop();
  return cells.map((cell) => cell.trim().replaceAll("\\|", "|"));
}

const lineOf = (cells) => `| ${cells.map((cell) => cell.trim().replaceAll("|", "\\|")).join(" | ")} |`;

// Cells copied from Excel or Word arrive with tabs between them.
const pastedRows = (event) =>
  event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "").split(/\r?\n/).map((row) => row.split("\t"));

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

class Grid {
  constructor(lines, name, changed) {
    const rows = lines.map((typed) => ({ typed, cells: cellsOf(typed) }));
    // As in filings/printing/markup.py.
    const isRule = ({ typed, cells }, n) => n && RULE.test(typed.trim()) && (n === 1 || cells.every((cell) => cell.length > 2));
    const heads = Math.max(0, rows.findIndex(isRule));
    Object.assign(this, { rows, heads, name, changed, rule: heads ? rows.splice(heads, 1)[0].typed : null, at: [0, 0] });
    const width = Math.max(1, ...rows.map((row) => row.cells.length));
    for (const { cells } of rows) while (cells.length < width) cells.push("");

    this.table = element("table", { ariaLabel: name });
    const actions = {
      "Add row": ([down]) => this.addRow(down + 1),
      "Add column": ([, across]) => this.addColumn(across + 1),
      "Delete row": ([down]) => this.deleteRow(down),
      "Delete column": ([, across]) => this.deleteColumn(across),
      "Join to the right": (at) => this.join(...at),
      Split: (at) => this.split(...at),
    };
    const buttons = Object.entries(actions).map(([label, act]) =>
      element("button", { type: "button", className: "link", onclick: () => this.reshape(() => act(this.at)) }, label),
    );
    this.element = element("div", { className: "cells" }, element("div", {}, this.table), element("div", { className: "actions" }, ...buttons));
    this.draw();
  }

  get width() {
    return this.rows[0].cells.length;
  }

  get value() {
    const lines = this.rows.map((row) => row.typed ?? lineOf(row.cells));
    if (this.heads) lines.splice(this.heads, 0, this.rule ?? lineOf(Array(this.width).fill("---")));
    return lines.join("\n");
  }

  set(down, across, text) {
    this.rows[down].cells[across] = text;
    this.rows[down].typed = null;
  }

  span(down, across) {
    let count = 1;
    while (this.rows[down].cells[across + count] === JOINED) count += 1;
    return count;
  }

  addRow(down) {
    this.rows.splice(down, 0, { cells: Array(this.width).fill("") });
    if (down < this.heads) this.heads += 1;
    this.at = [down, 0];
  }

  addColumn(across) {
    this.rows.forEach(({ cells }) => cells.splice(across, 0, cells[across] === JOINED ? JOINED : ""));
    this.retype();
    this.at[1] = across;
  }

  deleteRow(down) {
    if (this.rows.length === 1) return;
    const [{ cells }] = this.rows.splice(down, 1);
    // A cell that reached into the row below stays there.
    this.rows[down]?.cells.forEach((cell, across) => cell === "^" && this.set(down, across, cells[across]));
    if (down < this.heads) this.heads -= 1;
  }

  deleteColumn(across) {
    if (this.width === 1) return;
    this.rows.forEach(({ cells }) => cells.splice(cells[across + 1] === JOINED ? across + 1 : across, 1));
    this.retype();
  }

  // Only an empty cell can be taken in, so that no figure is lost.
  join(down, across) {
    const next = across + this.span(down, across);
    if (this.rows[down].cells[next] === "") this.set(down, next, JOINED);
  }

  split(down, across) {
    for (let n = this.span(down, across) - 1; n; n -= 1) this.set(down, across + n, "");
  }

  retype() {
    for (const row of this.rows) row.typed = null;
    this.rule = null;
  }

  reshape(change) {
    change();
    this.draw();
    this.focus(Math.min(this.at[0], this.rows.length - 1), this.at[1]);
    this.changed();
  }

  focus(down, across) {
    const inputs = [...(this.table.rows[down]?.querySelectorAll("input") ?? [])];
    const input = inputs.findLast((each) => Number(each.dataset.across) <= across);
    input?.focus();
    input?.select();
  }

  paste(event, top, left) {
    const rows = pastedRows(event);
    if (rows.flat().length < 2) return;
    event.preventDefault();
    this.reshape(() => {
      rows.forEach((row, down) =>
        row.forEach((text, across) => {
          if (top + down === this.rows.length) this.addRow(top + down);
          if (left + across === this.width) this.addColumn(left + across);
          if (text.trim() || this.rows[top + down].cells[left + across] !== JOINED) this.set(top + down, left + across, text.trim());
        }),
      );
      this.at = [top, left];
    });
  }

  input(value, down, across) {
    const input = element("input", { value, size: Math.max(7, Math.min(value.length + 1, 34)), autocomplete: "off" });
    input.ariaLabel = `${this.name}, row ${down + 1}, column ${across + 1}`;
    input.dataset.across = across;
    input.classList.toggle("num", FIGURE.test(value));
    input.onfocus = () => (this.at = [down, across]);
    input.onpaste = (event) => this.paste(event, down, across);
    input.oninput = () => {
      this.set(down, across, input.value);
      this.changed();
    };
    input.onkeydown = (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      this.focus(down + step, across);
    };
    return input;
  }

  draw() {
    const drawn = this.rows.map(({ cells }, down) => {
      const shown = cells.flatMap((cell, across) =>
        across && cell === JOINED ? [] : element("td", { colSpan: this.span(down, across) }, this.input(cell, down, across)),
      );
      return element("tr", { className: down < this.heads ? "head" : "" }, ...shown);
    });
    this.table.replaceChildren(...drawn);
  }
}
