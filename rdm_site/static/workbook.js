// Pointing with the mouse fills in the same fields that can be typed in.

let corner = null;

document.addEventListener("click", (event) => {
  const cell = event.target.closest(".cells :is(td, th)");
  if (!cell) return;
  const card = cell.closest("section");
  const letters = [...cell.closest("table").tHead.rows[0].cells].map((each) => each.textContent);
  const place = { card, column: cell.cellIndex, row: Number(cell.parentElement.cells[0].textContent) };
  if (cell.tagName === "TH") {
    if (place.row || place.column) toggle(card, place.row ? String(place.row) : letters[place.column], cell);
    return;
  }
  const first = corner?.card === card ? corner : place;
  corner = first === place ? place : null;
  const [left, right] = [first.column, place.column].sort((a, b) => a - b);
  const [top, bottom] = [first.row, place.row].sort((a, b) => a - b);
  if (!corner) card.querySelector("[name$='-cells']").value = `${letters[left]}${top}:${letters[right]}${bottom}`;
  for (const each of card.querySelectorAll(".cells td")) {
    const row = Number(each.parentElement.cells[0].textContent);
    each.classList.toggle("pointed", row >= top && row <= bottom && each.cellIndex >= left && each.cellIndex <= right);
  }
});

function toggle(card, name, heading) {
  const field = card.querySelector("[name$='-without']");
  const names = field.value.split(/[;,]/).map((each) => each.trim()).filter(Boolean);
  const others = names.filter((each) => each !== name);
  const isLeftOut = others.length === names.length;
  field.value = (isLeftOut ? [...names, name] : others).join(", ");
  heading.classList.toggle("pointed", isLeftOut);
}
