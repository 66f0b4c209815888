// Runs the program's commands one at a time, each in a worker of its own.

/** @typedef {{status: number, output: string, notes: string[], files: File[]}} Outcome */

// libsndfile can loop for ever on a damaged header.
const HEADER_LIMIT_MS = 20000;

// Ends a command that the user has stopped or overtaken.
class Stopped extends Error {}

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} text */
function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

async function compileProgram() {
  try {
    const packed = new Blob([fromBase64(element("program").textContent ?? "")]).stream();
    const unpacked = packed.pipeThrough(new DecompressionStream("gzip"));
    return await WebAssembly.compile(await new Response(unpacked).arrayBuffer());
  } catch {
    throw new Error("this browser cannot run the page's WebAssembly: update it, or open the page " +
                    "in a recent Chrome or Firefox");
  }
}

const compiledProgram = compileProgram();
const workerAddress =
    URL.createObjectURL(new Blob([element("worker").textContent ?? ""], {type: "text/javascript"}));
let stopCommand = () => {};

/**
 * Stops any command that is still running.
 * @param {string[]} words @param {File[]} files @param {(percent: number) => void} showProgress
 * @returns {Promise<Outcome>}
 */
function runProgram(words, files, showProgress) {
  stopCommand();
  const worker = new Worker(workerAddress);
  let watch = 0;
  /** @type {Promise<Outcome>} */
  const outcome = new Promise((resolve, reject) => {
    stopCommand = () => reject(new Stopped());
    worker.onerror = () => reject(new Error("the browser would not start the analysis: reload the page"));
    worker.onmessage = ({data}) => {
      clearTimeout(watch);
      if (data.isWatched) {
        watch = setTimeout(reject, HEADER_LIMIT_MS, new Error("a capture's header is damaged: copy it again"));
      }
      if ("percent" in data) showProgress(data.percent);
      if (data.failure) reject(new Error(data.failure));
      if (data.outcome) resolve(data.outcome);
    };
    compiledProgram.then(program => worker.postMessage({program, words, files})).catch(reject);
  });
  return outcome.finally(() => {
    clearTimeout(watch);
    worker.terminate();
  });
}
