// Typing aids for a leaf's text. What they write can be typed by hand too.

const body = document.querySelector("textarea[name='body']");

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
  const line = (cells) => `| ${cells.map((cell) => cell.trim().replaceAll("|", "\\|")).join(" | ")} |`;
  const [head, ...rest] = rows;
  const rule = head.some((cell) => /^[\s$(-]*\d[\d.,)\s]*$/.test(cell)) ? [] : [head.map(() => "---")];
  return `\n${[head, ...rule, ...rest].map(line).join("\n")}\n`;
}

const tools = {
  heading: () => changeLines((line) => (/^#+ /.test(line) ? line.replace(/^#+ /, "") : `# ${line.trim()}`)),
  bold: () => write(`**${body.value.slice(body.selectionStart, body.selectionEnd).trim() || "text"}**`),
  indent: () => changeLines((line) => line && `  ${line}`),
  outdent: () => changeLines((line) => line.replace(/^ {1,2}/, "")),
  table: () => write(table([["Charge", "Unit", "Rate"], ["Customer charge", "per month", "$0.00"]])),
};

document.addEventListener("click", (event) => tools[event.target.dataset.tool]?.());

// Cells copied from Excel or Word arrive with tabs between them.
body.addEventListener("paste", (event) => {
  const rows = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "").split(/\r?\n/).map((row) => row.split("\t"));
  const areClauses = rows.every((row) => row.length === 2 && /^\(?\w{1,4}(\.\d+)*[.)]$/.test(row[0].trim()));
  if (rows.length < 2 || areClauses || !rows.every((row) => row.length > 1)) return;
  event.preventDefault();
  write(table(rows));
});

let unsaved = "unsaved" in body.form.dataset;
body.form.addEventListener("input", () => (unsaved = true));
body.form.addEventListener("submit", () => (unsaved = false));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
