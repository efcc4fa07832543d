// A worksheet's cells behave as a spreadsheet's do.

const worksheet = document.querySelector("form.worksheet");
const cellsOf = (row) => [...row.querySelectorAll("input[type='text']")];

function markChanged(input) {
  input.closest(".unchanged")?.classList.remove("unchanged");
  document.querySelector("[data-unsaved]")?.removeAttribute("hidden");
  document.querySelector("[data-saved]")?.setAttribute("hidden", "");
}

worksheet.addEventListener("input", (event) => markChanged(event.target));

worksheet.addEventListener("keydown", (event) => {
  const row = event.target.closest("tbody tr");
  const column = row ? cellsOf(row).indexOf(event.target) : -1;
  if (column < 0 || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
  event.preventDefault();
  const next = event.key === "ArrowUp" ? row.previousElementSibling : row.nextElementSibling;
  const cell = next && cellsOf(next)[column];
  cell?.focus();
  cell?.select();
});

worksheet.addEventListener("paste", (event) => {
  let row = event.target.closest("tbody tr");
  const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
  if (!row || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const column = cellsOf(row).indexOf(event.target);
  const rows = row.parentElement;
  const lines = text.split(/\r?\n/);
  const overflow = worksheet.querySelector("[data-overflow]");
  if (overflow) {
    const tooWide = lines.some((line) => column + line.split("\t").length > cellsOf(row).length);
    overflow.hidden = !tooWide && row.sectionRowIndex + lines.length <= rows.children.length;
    if (!overflow.hidden) return;
  }
  for (const line of lines) {
    if (!row) {
      const add = rows.closest(".formset")?.querySelector("[data-add-row]");
      if (!add) return;
      add.click();
      row = rows.lastElementChild;
    }
    const values = line.split("\t");
    cellsOf(row).slice(column, column + values.length).forEach((cell, index) => {
      cell.value = values[index].trim();
      markChanged(cell);
    });
    row = row.nextElementSibling;
  }
});
