// The files that were given and the settings, and the command line that they make.

/** @typedef {{file: File, role: string, isSimulated: boolean}} Input */

const MOST_FILE_BYTES = 1e9;

// By the words of the program's `role` command. A stage's word names a capture of that stage.
const ROLES = {
  capture: "Capture",
  drive: "Capture of the drive",
  amplifier: "Capture of the amplifier",
  led: "Capture of an LED's current",
  detector: "Capture of the detector",
  finger: "Capture of a finger",
  markers: "Markers",
  calibration: "Calibration",
  reference: "Reference log",
  description: "Description of a table",
};

/** @type {Input[]} */
let inputs = [];

/** @param {...string} roles */
function inputsOf(...roles) {
  return inputs.filter(input => roles.includes(input.role));
}

function captures() {
  return inputsOf("capture", "drive", "amplifier", "led", "detector", "finger");
}

function fields() {
  return [...element("settings").querySelectorAll("input")];
}

// So that no name is taken for an option.
/** @param {File} file */
function pathOf(file) {
  return file.name.startsWith("-") ? `./${file.name}` : file.name;
}

// Splits at blanks, except within quotation marks.
/** @param {string} text */
function splitWords(text) {
  const words = text.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  return words.map(word => word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"));
}

/** @param {string} word */
function shellWord(word) {
  return /^[\w.,:=+/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** @param {"calibration" | "reference"} role @param {string} option */
function optionFor(role, option) {
  const files = inputsOf(role).map(input => input.file);
  if (files.length > 1) {
    throw new Error(`a report takes one ${ROLES[role].toLowerCase()}: keep one of ` +
                    files.map(file => file.name).join(" and "));
  }
  return files.flatMap(file => [option, `./${file.name}`]);
}

// The words after the program's name.
function reportCommand() {
  const settings = fields().flatMap(({name, value}) =>
      name == "more" ? splitWords(value) : value.trim() ? [`--${name}`, value.trim()] : []);
  return ["report",
          ...captures().map(({file, role}) => pathOf(file) + (role == "capture" ? "" : `=${role}`)),
          ...optionFor("calibration", "--curve"), ...optionFor("reference", "--compare"),
          ...settings, "-o", "report"];
}

// The program finds markers and descriptions by their names. Returns the names that it looks for,
// if this is none of them.
/** @param {Input} input */
function expectedNames({file, role}) {
  const names = captures().map(capture => capture.file.name).flatMap(name =>
      role == "markers" ? [name.replace(/(.)\.[^.]*$/, "$1") + ".labels.txt"] :
      role == "description" ? [name + ".json"] : []);
  return names.includes(file.name) ? [] : names;
}

/** @param {Input} input @param {() => void} update */
function inputRow(input, update) {
  const row = document.createElement("li");
  const name = document.createElement("span");
  const role = document.createElement("select");
  const note = document.createElement("small");
  name.textContent = input.file.name + (input.isSimulated ? " (simulated)" : "");
  role.append(...Object.entries(ROLES).map(([word, label]) => new Option(label, word)));
  role.value = input.role;
  role.setAttribute("aria-label", `What ${input.file.name} is`);
  role.onchange = () => {
    input.role = role.value;
    update();
  };
  row.append(name, role, button("Remove", `Remove ${input.file.name}`, () => {
    replaceInputs(inputs.filter(other => other != input), update);
    element("choose").focus();
    update();
  }), note);
  return row;
}

function noteUnusedInputs() {
  for (const [i, note] of element("inputs").querySelectorAll("small").entries()) {
    const names = expectedNames(inputs[i]);
    note.textContent = names.length ? `Not used: rename it ${names.join(" or ")}, and add it again.` : "";
  }
}

// A rate or a hold that was typed for one capture would be wrong for the next.
/** @param {Input[]} next @param {() => void} update */
function replaceInputs(next, update) {
  const names = () => captures().map(input => input.file.name).join("/");
  const before = names();
  inputs = next;
  if (before != "" && before != names()) {
    for (const field of fields()) field.value = "kept" in field.dataset ? field.value : "";
  }
  element("inputs").replaceChildren(...inputs.map(input => inputRow(input, update)));
}
