// Shows the report that the program wrote, and offers its files.

const PNG_PIXELS_PER_INCH = 300;

// Says 300 pixels an inch, with its checksum, so that a word processor pastes the true size.
const PNG_DENSITY = "AAAACXBIWXMAAC4jAAAuIwF4pT92";
const PNG_HEADER_BYTES = 33;

/** @param {string} label @param {string} name For a screen reader. @param {() => unknown} act */
function button(label, name, act) {
  const made = document.createElement("button");
  made.type = "button";
  made.textContent = label;
  made.setAttribute("aria-label", name);
  made.onclick = act;
  return made;
}

/** @param {Blob} content @param {string} name */
function save(content, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], {type: "application/octet-stream"}));
  link.download = name;
  link.click();
  setTimeout(URL.revokeObjectURL, 60000, link.href);
}

/** @param {HTMLImageElement} figure */
async function toPng(figure) {
  const picture = new Image();
  picture.src = figure.src;
  await picture.decode();
  const canvas = document.createElement("canvas");
  canvas.width = Math.round(picture.naturalWidth * PNG_PIXELS_PER_INCH / 96);
  canvas.height = Math.round(picture.naturalHeight * PNG_PIXELS_PER_INCH / 96);
  canvas.getContext("2d")?.drawImage(picture, 0, 0, canvas.width, canvas.height);
  /** @type {Blob | null} */
  const png = await new Promise(resolve => canvas.toBlob(resolve));
  if (!png) throw new Error("the browser could not make a PNG this large: save the SVG");
  return new Blob([png.slice(0, PNG_HEADER_BYTES), fromBase64(PNG_DENSITY), png.slice(PNG_HEADER_BYTES)]);
}

/** @param {File} file @param {string} [label] */
function saveButton(file, label = file.name) {
  return button(label, `Save ${file.name}`, () => save(file, file.name));
}

/** @param {HTMLImageElement} figure @param {File[]} files @param {(cause: Error) => void} fail */
function offerFigure(figure, files, fail) {
  const svg = /** @type {File} */ (files.find(file => file.name == figure.dataset.file));
  const name = svg.name.replace(/svg$/, "png");
  const row = document.createElement("p");
  row.className = "buttons";
  row.append(saveButton(svg, "Save SVG"),
             button("Save PNG", `Save ${name}`, () => toPng(figure).then(png => save(png, name), fail)));
  figure.parentElement?.append(row);
}

function clearResults() {
  element("results").hidden = true;
  element("report").replaceChildren();
  element("downloads").replaceChildren();
}

/** @param {string} page The report's HTML. @param {File[]} files @param {(cause: Error) => void} fail */
function showResults(page, files, fail) {
  const report = new DOMParser().parseFromString(page, "text/html");
  report.querySelector("#command + p")?.remove(); // its links are to the files of a folder
  const alone = new File(["<!DOCTYPE html>\n", report.documentElement.outerHTML], "report.html");
  element("report").replaceChildren(...report.body.childNodes);
  for (const figure of element("report").querySelectorAll("img")) offerFigure(figure, files, fail);
  element("downloads").replaceChildren(
      saveButton(alone, "Save the report"), button("Print it", "Print it", () => print()),
      ...files.filter(file => /\.(csv|json)$/.test(file.name)).map(file => saveButton(file)));
  element("results").hidden = false;
}
