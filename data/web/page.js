// What the page's controls do.

const progressBar = /** @type {HTMLProgressElement} */ (element("progress"));
const chooser = /** @type {HTMLInputElement} */ (element("chooser"));

/** @param {string} text @param {boolean} isBusy */
function showStatus(text, isBusy) {
  element("status").textContent = text;
  element("work").hidden = !isBusy;
  progressBar.removeAttribute("value");
}

/** @param {number} percent */
function showProgress(percent) {
  progressBar.value = percent;
}

// Where the remedy is an option that has a field, the message stands at that field.
/** @param {Error} cause */
function showFailure(cause) {
  if (cause instanceof Stopped) return;
  const option = /(?:^|\s)--([a-z]+)/.exec(cause.message)?.[1];
  const field = fields().find(({name}) => name == option);
  const problem = element("problem");
  showStatus("", false);
  if (field) {
    /** @type {HTMLDetailsElement} */ (element("more")).open = true;
    field.parentElement?.before(problem);
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-describedby", "problem");
    field.focus();
  }
  problem.textContent = `${cause.message}.`;
  problem.scrollIntoView({block: "nearest"});
}

function clearFailure() {
  element("problem").textContent = "";
  element("status").after(element("problem"));
  for (const field of fields()) {
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-describedby");
  }
}

// The outcome of a command that succeeded.
/** @param {string} status @param {string[]} words @param {File[]} files */
async function run(status, words, files) {
  clearFailure();
  showStatus(status, true);
  const outcome = await runProgram(words, files, showProgress);
  if (outcome.status != 0) throw new Error(outcome.notes.at(-1) ?? "the analysis failed");
  return outcome;
}

async function makeReport() {
  stopCommand();
  clearFailure();
  clearResults();
  noteUnusedInputs();
  element("same").hidden = true;
  if (captures().length == 0) {
    showStatus(inputs.length ? "Add the capture that these files belong to." : "", false);
    return;
  }
  const words = reportCommand();
  element("line").textContent = ["pulselock", ...words].map(shellWord).join(" ");
  element("same").hidden = false;
  const {files, output} = await run("Making the report…", words, inputs.map(input => input.file));
  const page = files.find(file => file.name == "report.html");
  if (!page) {
    element("line").textContent += `\n\n${output}`; // as from --help
    showStatus("", false);
    return;
  }
  let isOvertaken = false;
  stopCommand = () => isOvertaken = true;
  const text = await page.text();
  if (isOvertaken) return;
  showResults(text, files, showFailure);
  showStatus("The report is ready below.", false);
}

function update() {
  makeReport().catch(showFailure);
}

// The program says what each is for.
/** @param {File[]} files @param {boolean} isSimulated */
async function addFiles(files, isSimulated) {
  const large = files.find(file => file.size > MOST_FILE_BYTES);
  if (large) {
    stopCommand();
    clearFailure();
    throw new Error(`${large.name} has ${Math.ceil(large.size / 1e6)} MB, and this page takes up to ` +
                    `${MOST_FILE_BYTES / 1e6} MB a file: save a shorter part, or use the program`);
  }
  const {output} = await run("Reading…", ["role", ...files.map(pathOf)], files);
  const roles = output.split("\n");
  const kept = inputs.filter(input =>
      !isSimulated && !input.isSimulated && !files.some(file => file.name == input.file.name));
  if (kept.length == 0) replaceInputs([], update);
  replaceInputs([...kept, ...files.map((file, i) => ({file, role: roles[i], isSimulated}))], update);
  await makeReport();
}

async function trySimulation() {
  const {files} = await run("Simulating…", ["simulate", "--scenario", "breath-hold", "-o", "hold.wav"], []);
  await addFiles(files, true);
}

/** @param {FileList | null | undefined} list */
function take(list) {
  if (list?.length) addFiles([...list], false).catch(showFailure);
}

element("choose").onclick = () => chooser.click();
chooser.onchange = () => {
  take(chooser.files);
  chooser.value = ""; // so that the same file can be chosen again
};
element("try").onclick = () => trySimulation().catch(showFailure);
element("stop").onclick = () => {
  stopCommand();
  showStatus("Stopped.", false);
  element("choose").focus();
};
element("settings").onsubmit = event => {
  event.preventDefault();
  update();
};
document.ondragover = event => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
};
document.ondrop = event => {
  if (event.dataTransfer?.files.length) event.preventDefault();
  take(event.dataTransfer?.files);
};
compiledProgram.catch(showFailure);
