// Typing aids for a leaf's text. What they write can be typed by hand too.

// The whole text, which is what the form sends. While tables are grids it is hidden, and follows its parts.
const whole = document.querySelector("textarea[name='body']");
const parts = document.querySelector("#parts");
const asGrids = document.querySelector("#as-grids");
// Where the aids write.
let body = whole;

function wording(lines, name, changed) {
  // The blank lines that set a table apart are kept, and not shown.
  const [, before, text, after] = lines.join("\n").match(/^(\n*)(.*?)(\n*)$/s);
  const area = element("textarea", { value: text, ariaLabel: name, oninput: changed, onpaste: paste, onfocus: () => (body = area) });
  area.rows = text.split("\n").reduce((rows, line) => rows + 1 + Math.floor(line.length / 70), 0);
  return {
    element: area,
    get value() {
      return lines.length || area.value ? before + area.value + after : null;
    },
  };
}

function show() {
  const runs = [[]];
  for (const line of whole.value.split("\n")) {
    if (line.trim().startsWith("|") !== (runs.length % 2 === 0)) runs.push([]);
    runs.at(-1).push(line);
  }
  if (runs.length % 2 === 0) runs.push([]);
  const changed = () => {
    whole.value = shown.map((part) => part.value).filter((value) => value !== null).join("\n");
    whole.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const hasGrids = asGrids.checked && runs.length > 1;
  const shown = (hasGrids ? runs : []).map((lines, n) =>
    n % 2 ? new Grid(lines, `Table ${(n + 1) / 2}`, changed) : wording(lines, `Wording, part ${n / 2 + 1}`, changed),
  );
  parts.replaceChildren(...shown.map((part) => part.element));
  whole.hidden = hasGrids;
  body = shown.at(-1)?.element ?? whole;
}

function addTable(rows) {
  write(table(rows));
  show();
}

function write(text, start = body.selectionStart, end = body.selectionEnd) {
  body.focus();
  body.setSelectionRange(start, end);
  // Unlike setRangeText, this can be undone.
  document.execCommand("insertText", false, text);
}

// The whole lines that the selection touches.
function changeLines(change) {
  const start = body.selectionStart && body.value.lastIndexOf("\n", body.selectionStart - 1) + 1;
  const end = `${body.value}\n`.indexOf("\n", Math.max(body.selectionEnd - 1, body.selectionStart));
  const text = body.value.slice(start, end).split("\n").map(change).join("\n");
  write(text, start, end);
  body.setSelectionRange(start, start + text.length);
}

function table(rows) {
  const [head, ...rest] = rows;
  const rule = head.some((cell) => /^[\s$(-]*\d[\d.,)\s]*$/.test(cell)) ? [] : [head.map(() => "---")];
  return `\n${[head, ...rule, ...rest].map(lineOf).join("\n")}\n`;
}

const tools = {
  heading: () => changeLines((line) => (/^#+ /.test(line) ? line.replace(/^#+ /, "") : `# ${line.trim()}`)),
  bold: () => write(`**${body.value.slice(body.selectionStart, body.selectionEnd).trim() || "text"}**`),
  indent: () => changeLines((line) => line && `  ${line}`),
  outdent: () => changeLines((line) => line.replace(/^ {1,2}/, "")),
  table: () => addTable([["Charge", "Unit", "Rate"], ["Customer charge", "per month", "$0.00"]]),
};

document.addEventListener("click", (event) => tools[event.target.dataset.tool]?.());

function paste(event) {
  const rows = pastedRows(event);
  const areClauses = rows.every((row) => row.length === 2 && /^\(?\w{1,4}(\.\d+)*[.)]$/.test(row[0].trim()));
  if (rows.length < 2 || areClauses || !rows.every((row) => row.length > 1)) return;
  event.preventDefault();
  addTable(rows);
}

whole.onpaste = paste;

asGrids.addEventListener("input", (event) => {
  event.stopPropagation();
  show();
});
show();

let unsaved = "unsaved" in whole.form.dataset;
whole.form.addEventListener("input", () => (unsaved = true));
whole.form.addEventListener("submit", () => (unsaved = false));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
