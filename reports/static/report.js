// Everything here is an extra: the page reads in full without it.
"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function sortable(table) {
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const headings = all("thead tr:last-child th", table);
  const compare = (a, b) => (isNaN(a) || isNaN(b) ? collator.compare(a, b) : a - b);
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    const key = ({ cells }) => cells[column]?.dataset.sort ?? cells[column]?.textContent.trim() ?? "";
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const rows = all("tbody tr", table).map((row) => [key(row), row]);
      rows.sort(([a], [b]) => (a === "") - (b === "") || sign * compare(a, b)); // blanks last, either way
      table.tBodies[0].replaceChildren(...rows.map(([, row]) => row));
    });
  });
}

function filtering(form) {
  const rows = all("tbody tr", document.getElementById(form.dataset.table));
  const update = () => {
    const text = form.elements.text.value.trim().toLowerCase();
    const tags = all("select", form).map((select) => select.value).filter(Boolean);
    for (const row of rows) {
      const own = row.dataset.tags.split(" ");
      row.hidden = !(row.dataset.words.toLowerCase().includes(text) && tags.every((tag) => own.includes(tag)));
    }
    form.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} / ${rows.length}`;
  };
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", update);
  form.hidden = false;
}

const DPI = 300;
const POINTS_PER_INCH = 72;

function svgFile(svg) {
  const copy = svg.cloneNode(true);
  const style = document.createElementNS(svg.namespaceURI, "style");
  style.textContent = document.getElementById("font").textContent;
  copy.prepend(style);
  copy.setAttribute("width", `${svg.viewBox.baseVal.width}pt`);
  copy.setAttribute("height", `${svg.viewBox.baseVal.height}pt`);
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
}

async function pngFile(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(svgFile(svg));
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = Math.round((svg.viewBox.baseVal.width * DPI) / POINTS_PER_INCH);
  canvas.height = Math.round((svg.viewBox.baseVal.height * DPI) / POINTS_PER_INCH);
  const brush = canvas.getContext("2d");
  brush.fillStyle = "white";
  brush.fillRect(0, 0, canvas.width, canvas.height);
  brush.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await new Promise((resolve) => canvas.toBlob(resolve));
  // A canvas cannot state its resolution, so add PNG's pHYs chunk (11,811 dots a metre) after the header.
  const resolution = [0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 46, 35, 0, 0, 46, 35, 1, 120, 165, 63, 118];
  const headerBytes = 33;
  return new Blob([png.slice(0, headerBytes), new Uint8Array(resolution), png.slice(headerBytes)], { type: png.type });
}

function saving(button) {
  const figure = button.closest("figure");
  const kind = button.dataset.save;
  button.addEventListener("click", async () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await { svg: svgFile, png: pngFile }[kind](figure.querySelector("svg")));
    link.download = `${figure.dataset.file}.${kind}`;
    link.click();
  });
  button.hidden = false;
}

all("table.sortable").forEach(sortable);
all("form.filters").forEach(filtering);
all("button[data-save]").forEach(saving);
